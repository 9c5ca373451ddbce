import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";

import { DictionaryUnavailableError, NewerFormatError } from "kafka-lzw";

import { Catalog } from "../dist/catalog.js";
import { bestInformed } from "../dist/kafkajs-log.js";
import { listingOf } from "../dist/topic-record.js";
import { golden, hashOf, idOf, published, salted, spelled, TWINS, VALID } from "./samples.mjs";

const [PATIENT, HASTY] = [60_000, 240];
const [A, B] = [1000, 1001].map(salted);
const CROWD = Array.from({ length: 200 }, (_, salt) => salted(salt));
const PLACES = CROWD.map((file, offset) => [file, offset]);

/** Partition 0 of "main" and 3 of "west": keys and values, or null where compaction left a gap. */
class MemoryLog {
  name = "main or west";
  looks = 0;
  recordsRead = 0;
  beforeLook = () => {};

  constructor(main = [], west = []) {
    this.main = main;
    this.west = west;
  }

  async spans() {
    this.looks++;
    this.beforeLook();
    return [
      { topic: "main", partition: 0, start: 0, end: this.main.length },
      { topic: "west", partition: 3, start: 0, end: this.west.length },
    ];
  }

  async read({ topic, start, end }, take) {
    await nextTurn();
    for (let offset = start; offset < end; offset++) {
      const record = this[topic][offset];
      if (!record) continue;
      this.recordsRead++;
      if (!take({ offset, timestamp: "0", ...record })) return;
    }
  }

  warn() {}
  async disconnect() {}
}

const find = (log, file, waitMs = PATIENT) => new Catalog(log, waitMs).find(idOf(file));
const crowded = (...tail) => new MemoryLog([...CROWD.map(published), ...tail]);

function index(offset, places) {
  const hex = (number, bytes) => number.toString(16).padStart(2 * bytes, "0");
  const rows = places.map(([file, at]) => `${hashOf(file)} ${hex(at, 8)} 00`).join(" ");
  const value = spelled(`"LZWT" 01 ${hex(offset, 8)} ${hex(places.length, 4)} ${rows}`);
  return { key: "index", value };
}

test("golden topic records", async () => {
  for (const [name, meaning, key, value] of golden("topic-records")) {
    const log = new MemoryLog([
      { key: spelled(key)?.toString("latin1") ?? "", value: spelled(value) ?? Buffer.alloc(0) },
    ]);
    const [kind, hash] = meaning.split(" ");
    if (kind === "dictionary") {
      assert.equal(hashOf(await new Catalog(log, PATIENT).find(hash.slice(0, 8))), hash, name);
    } else if (kind === "newer") {
      await assert.rejects(find(log, VALID[0]), NewerFormatError, name);
    } else {
      await assert.rejects(find(log, VALID[0], HASTY), DictionaryUnavailableError, name);
    }
  }
});

test("golden index records", () => {
  for (const [name, meaning, offset, value] of golden("index-records")) {
    const listing = listingOf({ offset: Number(offset), key: "index", value: spelled(value) });
    const places = [...meaning.matchAll(/(\w{64})@(\d+)/g)].map(([, hash, at]) => [hash, +at]);
    const counts = meaning !== "ignored" || name.startsWith("pointers:");
    assert.deepEqual(listing, counts ? places : undefined, name);
  }
});

test("every partition of every topic is read, and a copy is no clash", async () => {
  const log = new MemoryLog([published(A)], [published(A), published(B)]);
  assert.deepEqual([await find(log, A), await find(log, B)], [A, B]);
});

test("two dictionaries with one id are not guessed between", async () => {
  const [one, other] = TWINS.map(published);
  for (const log of [
    new MemoryLog([one], [other]),
    crowded(one, index(201, [[TWINS[0], 200]]), other),
  ]) {
    await assert.rejects(find(log, TWINS[0]), /Different dictionaries/);
  }
});

test("a dictionary that arrives after its frame is waited for", async () => {
  const log = new MemoryLog([published(B)]);
  log.beforeLook = () => log.looks === 3 && log.main.push(published(A));
  assert.deepEqual(await find(log, A), A);
});

test("a flood of unknown ids is not waited for, and hides no new dictionary", async () => {
  const log = new MemoryLog();
  const catalog = new Catalog(log, 800);
  for (const file of CROWD) await assert.rejects(catalog.find(idOf(file)), /It is not on/);
  assert.ok(log.looks < 50);

  log.main.push(published(A));
  const { looks } = log;
  let file;
  while (log.looks === looks) file = await catalog.find(idOf(A)).catch(() => undefined);
  assert.deepEqual(file, A);
});

test("a failure is tried again, and named if it lasts", async () => {
  const log = new MemoryLog([published(A)]);
  log.beforeLook = () => assert.ok(log.looks >= 3, "no leader");
  await assert.rejects(find(log, A, HASTY), /no leader/);
  assert.deepEqual(await find(log, A), A);
});

test("offsets that are used again, and a dictionary that has moved, are read again", async () => {
  for (const [later, wanted] of [
    [[CROWD[0], CROWD[1], CROWD[2]].map(published), CROWD[0]],
    [[null, published(B), published(A)], A],
  ]) {
    const log = new MemoryLog([published(A), published(B)]);
    const catalog = new Catalog(log, PATIENT);
    assert.deepEqual(await catalog.find(idOf(B)), B);
    log.main = later;
    assert.deepEqual(await catalog.find(idOf(wanted)), wanted);
  }
});

test("a right index spares the reading of a crowded topic", async () => {
  const log = crowded(index(200, PLACES), published(A));
  const catalog = new Catalog(log, PATIENT);
  for (const file of [CROWD[7], A]) assert.deepEqual(await catalog.find(idOf(file)), file);
  assert.ok(log.recordsRead < 40);
});

const pointers = Array(32).fill({ key: "current:t", value: Buffer.alloc(0) });
for (const [flaw, tail] of Object.entries({
  missing: [],
  "wrong about a place": [index(200, PLACES.with(7, [CROWD[7], 8]))],
  incomplete: [index(200, [PLACES[8]])],
  overtaken: [index(199, PLACES)],
  "too far back": [index(200, PLACES), ...pointers],
})) {
  test(`a crowded topic is read once if its index is ${flaw}`, async () => {
    const log = crowded(...tail);
    const catalog = new Catalog(log, PATIENT);
    for (const file of CROWD.slice(7, 10)) assert.deepEqual(await catalog.find(idOf(file)), file);
    assert.ok(log.recordsRead >= 200 && log.recordsRead < 300);
  });
}

test("tasks share a catalog", async () => {
  const catalog = new Catalog(crowded(index(200, PLACES)), PATIENT);
  assert.deepEqual(await Promise.all(CROWD.map((file) => catalog.find(idOf(file)))), CROWD);
});

test("a broker that the others have struck off is not believed", async () => {
  const listing = async (...ids) => ({ brokers: ids.map((nodeId) => ({ nodeId })) });
  const answers = [listing(1, 2, 3), Promise.reject(new Error("silent")), listing(2, 3)];
  assert.equal((await bestInformed([1, 2, 3], answers)).from, 3);
});

test("one broker's word is not enough where the others fail to answer", async () => {
  const listing = async () => ({ brokers: [{ nodeId: 1 }] });
  const silent = () => Promise.reject(new Error("silent"));
  await assert.rejects(bestInformed([1, 2, 3], [listing(), silent(), silent()]), /only one/);
  assert.equal((await bestInformed([1], [listing()])).from, 1);
});

test("tries that are all cut short add up", async () => {
  for (const log of [crowded(index(200, PLACES)), crowded()]) {
    const read = log.read.bind(log);
    log.read = async (span, take) => {
      const end = Math.min(span.end, span.start + 25);
      await read({ ...span, end }, take);
      if (end < span.end) throw new Error("cut short");
    };
    assert.deepEqual(await find(log, CROWD[7]), CROWD[7]);
  }
});
