import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Reader } from "kafka-lzw";

import { Cache } from "../dist/cache.js";
import { parseDictionary } from "../dist/dictionary.js";
import {
  frameFor,
  hashOf,
  idOf,
  outcome,
  RECORD,
  salted,
  saved,
  sealed,
  spelled,
  TWINS,
} from "./samples.mjs";

const [A, B, C] = [1, 2, 3].map(salted);

test("null passes through, any Uint8Array is read, and text is refused", async () => {
  const reader = new Reader({ path: saved([A]) });
  assert.equal(await reader.decode(null), null);
  assert.equal(await reader.decode(undefined), null);
  assert.deepEqual(await reader.decode(Uint8Array.of(0, ...frameFor(A)).subarray(1)), RECORD);
  await assert.rejects(reader.decode("text"), TypeError);
});

test("a path may name one file", async () => {
  const reader = new Reader({ path: join(saved([A]), hashOf(A)) });
  assert.deepEqual(await reader.decode(frameFor(A)), RECORD);
  await assert.rejects(reader.decode(frameFor(B)), {
    name: "DictionaryUnavailableError",
    message: new RegExp(idOf(B)),
  });
});

test("a bad dictionary never makes its frames malformed", async () => {
  const [broken, newer] = [sealed(A.subarray(0, -5)), spelled('"LZWD" 03')];
  const reader = new Reader({ path: saved([broken, newer, spelled('"notes"')]) });
  assert.equal(await outcome(reader, frameFor(broken)), "NO_DICTIONARY");
  assert.equal(await outcome(reader, frameFor(newer)), "NEWER_FORMAT");
});

test("a bad option or a useless folder is named at once", () => {
  for (const [options, problem] of [
    [{ topics: "t" }, /Unknown option topics/],
    [{ topic: "a,,b" }, /topic names/],
    [{ waitMs: "soon" }, /whole number/],
    [{ maxRecordBytes: 2 ** 29 + 1 }, /whole number/],
    [{ kafka: {} }, /kafkajs/],
    // Confluent's client refuses kafkajs's settings outside a block of their own.
    [{ kafka: { consumer: () => assert.fail("use a kafkaJS block") } }, /install kafkajs/],
    [{ kafka: { consumer: () => ({}) } }, /install kafkajs/],
    [{ path: "no/such/file" }, /no\/such\/file/],
    [{ path: saved([]) }, /no dictionary/],
    [{ path: saved(TWINS) }, /the same id/],
  ]) {
    assert.throws(() => new Reader(options), problem);
  }
});

test("the cache keeps within its bound by dropping the least recently used", async () => {
  const path = saved([A, B, C]);
  const reader = new Reader({ path, cacheBytes: 2 * parseDictionary(A).memoryBytes });
  for (const file of [A, B, A, C]) assert.deepEqual(await reader.decode(frameFor(file)), RECORD);
  for (const file of [A, B, C]) rmSync(join(path, hashOf(file)));
  const results = await Promise.all([A, B, C].map((file) => outcome(reader, frameFor(file))));
  assert.deepEqual(results, [RECORD, "NO_DICTIONARY", RECORD]);
});

test("tasks share a reader whose cache is too small", async () => {
  const files = [0, 1, 2, 3].map(salted);
  const reader = new Reader({ path: saved(files), cacheBytes: 0 });
  const task = async (first) => {
    const records = [];
    for (let i = first; i < first + 100; i++) {
      records.push(await reader.decode(frameFor(files[i % 4])));
    }
    return records;
  };
  const records = await Promise.all([0, 1, 2, 3, 4, 5, 6, 7].map(task));
  assert.deepEqual(records.flat(), Array(800).fill(RECORD));
});

test("a slow load is shared, holds up no other, and is tried again after a failure", async () => {
  const cache = new Cache(1 << 20);
  const dictionary = parseDictionary(A);
  const failures = [];
  const slow = () => new Promise((_, reject) => failures.push(reject));
  const waiting = [cache.load(1, slow), cache.load(1, slow)];
  assert.equal(await cache.load(2, async () => dictionary), dictionary);
  assert.equal(failures.length, 1);

  failures[0](new Error("no leader"));
  await Promise.all(waiting.map((load) => assert.rejects(load, /no leader/)));
  assert.equal(await cache.load(1, async () => dictionary), dictionary);
});
