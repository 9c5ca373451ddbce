// The golden files, and dictionaries and records made from them.

import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import * as lzw from "kafka-lzw";

export const BROKER = process.env.KAFKA_LZW_BROKER;
export const FROM_JAVA = process.env.KAFKA_LZW_TABLES;
export const NEEDS_JAVA = { skip: BROKER ? false : "run this under clients/with-broker" };

export const REFUSALS = {
  MALFORMED: lzw.MalformedError,
  TOO_LARGE: lzw.TooLargeError,
  NEWER_FORMAT: lzw.NewerFormatError,
  NO_DICTIONARY: lzw.DictionaryUnavailableError,
};

function table(path) {
  const lines = readFileSync(path, "utf8").split("\n");
  return lines.filter((line) => line && !line.startsWith("#")).map((line) => line.split(" | "));
}

/** A later row with the same last cell takes the place of one that was of a newer format. */
export function golden(name) {
  const rows = table(new URL(`../../../src/test/resources/golden/${name}.txt`, import.meta.url));
  const latest = (row) => rows.findLast((other) => other.at(-1) === row.at(-1));
  return rows.filter((row) => row[1] !== "NEWER_FORMAT" || latest(row) === row);
}

export function fromJava(name) {
  return table(join(FROM_JAVA, `${name}.txt`));
}

export function spelled(cell) {
  if (cell === "null") return null;
  const pieces = [...cell.matchAll(/(?:"([^"]*)"|([0-9a-fA-F]+))(?:\*(\d+))?/g)];
  return Buffer.concat(
    pieces.map(([, text, hex, times = 1]) => {
      const piece = hex === undefined ? Buffer.from(text) : Buffer.from(hex, "hex");
      return Buffer.alloc(piece.length * times, piece.length > 0 ? piece : 0);
    }),
  );
}

export function expected(cell) {
  return cell in REFUSALS ? cell : spelled(cell);
}

/** The record, or the name of the refusal. Any other error goes through. */
export function outcome(reader, value) {
  return reader.decode(value).catch(refusalOf);
}

export function refusalOf(error) {
  const name = Object.keys(REFUSALS).find((name) => error instanceof REFUSALS[name]);
  if (name === undefined) throw error;
  return name;
}

export const VALID = golden("dictionaries")
  .filter(([, meaning]) => !(meaning in REFUSALS))
  .map(([, , file]) => spelled(file));

export const RECORD = Buffer.from("abc-ab!abc-ab!");

/** The bytes, and then their CRC32C. */
export function sealed(body) {
  let crc = -1;
  for (const byte of body) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  const whole = Buffer.concat([body], body.length + 4);
  whole.writeInt32BE(~crc, body.length);
  return whole;
}

/** The example of formats.md under a new id. */
export function salted(salt) {
  const body = Buffer.from(VALID[0].subarray(0, -4));
  body.writeUInt32BE(salt, 7);
  return sealed(body);
}

/** Two dictionaries with one id. */
export const TWINS = [salted(52147), salted(119622)];

export const hashOf = (file) => createHash("sha256").update(file).digest("hex");
export const idOf = (file) => hashOf(file).slice(0, 8);

/** RECORD, as the example dictionary writes it. */
export const frameFor = (file) => spelled(`81 ${idOf(file)} 5c21b50680`);

export function published(file) {
  return { key: hashOf(file), value: Buffer.concat([spelled('"LZWT" 01 00'), file]) };
}

const folders = [];
process.on("exit", () => folders.forEach((folder) => rmSync(folder, { recursive: true })));

/** A new folder with the files. */
export function saved(files) {
  const folder = mkdtempSync(join(tmpdir(), "kafka-lzw-"));
  folders.push(folder);
  for (const file of files) writeFileSync(join(folder, hashOf(file)), file);
  return folder;
}
