// Prints, for each corpus, the records a second of kafka-lzw and of zstd-napi.
// clients/benchmark makes the inputs and runs this.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";

import { Reader } from "../dist/index.js";

// It comes from NODE_PATH, so that the tests need no native code.
const zstd = createRequire(import.meta.url)("zstd-napi");

const ROUNDS = 9;
const ROUND_MS = 50;

function readValues(path) {
  const data = readFileSync(path);
  const values = [];
  for (let end = 0; end < data.length;) {
    const start = end + 4;
    end = start + data.readUInt32BE(end);
    values.push(data.subarray(start, end));
  }
  return values;
}

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function rate(pass, count) {
  const start = cpuMs();
  let passes = 0;
  for (; cpuMs() - start < ROUND_MS; passes++) await pass();
  return (1000 * passes * count) / (cpuMs() - start);
}

async function measure(folder) {
  const [records, frames, zstdFrames] = ["records", "lzw", "zstd"].map((name) =>
    readValues(join(folder, name)),
  );
  const reader = new Reader({ path: join(folder, "lzw.dictionary") });
  const decompressor = new zstd.Decompressor();
  decompressor.loadDictionary(readFileSync(join(folder, "zstd.dictionary")));
  assert.deepEqual(await Promise.all(frames.map((frame) => reader.decode(frame))), records);
  assert.deepEqual(zstdFrames.map(decompressor.decompress, decompressor), records);

  // Each is called as its users do: ours is awaited for every record, and zstd is not.
  const passes = [
    async () => {
      for (const frame of frames) await reader.decode(frame);
    },
    () => {
      for (const frame of zstdFrames) decompressor.decompress(frame);
    },
  ];
  const rates = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    for (const side of [0, 1]) rates[side].push(await rate(passes[side], records.length));
  }
  return rates.map((all) => Math.round(Math.max(...all)));
}

for (const folder of process.argv.slice(2)) {
  console.log([basename(folder), ...(await measure(folder))].join("\t"));
}
