// With kafkajs, on the broker of clients/with-broker.

import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import { test } from "node:test";

import { Reader } from "kafka-lzw";
import kafkajs from "kafkajs";

import {
  BROKER,
  frameFor,
  fromJava,
  NEEDS_JAVA,
  published,
  RECORD,
  salted,
  spelled,
} from "./samples.mjs";

const A = salted(1);
const OPTIONS = { ...NEEDS_JAVA, timeout: 120_000 };

function login(username, { password = username, log = [], ...more } = {}) {
  return new kafkajs.Kafka({
    brokers: [BROKER],
    sasl: { mechanism: "plain", username, password },
    connectionTimeout: 10_000,
    logCreator: () => (entry) => log.push(entry.log.message),
    ...more,
  });
}

function readerFor(t, options) {
  const reader = new Reader(options);
  t.after(() => reader.close());
  return reader;
}

async function connected(t, client) {
  await client.connect();
  t.after(() => client.disconnect());
  return client;
}

// This login may use no group but those that start with "app-", so the reader needs none.
test("a consumer reads what Java wrote while it learned", OPTIONS, async (t) => {
  const sent = fromJava("orders").map((row) => row.map(spelled));
  const kafka = login("reader");
  const reader = readerFor(t, { kafka });
  const groupId = `app-${randomUUID()}`;
  const consumer = await connected(t, kafka.consumer({ groupId, maxWaitTimeInMs: 100 }));
  await consumer.subscribe({ topic: "orders", fromBeginning: true });
  const records = [];
  await new Promise((resolve, reject) => {
    const eachMessage = async ({ message: { key, value } }) => {
      records.push(await Promise.all([reader.decode(key), reader.decode(value)]).catch(reject));
      if (records.length === sent.length) resolve();
    };
    consumer.run({ eachMessage }).catch(reject);
  });
  assert.deepEqual(records, sent);
});

test("the index that Java wrote is used", OPTIONS, async (t) => {
  const log = [];
  const reader = readerFor(t, { kafka: login("reader", { log }), topic: ["absent", "crowded"] });
  const rows = fromJava("crowded");
  for (const [record, frame] of [rows[0], rows[40], rows.at(-1)]) {
    assert.deepEqual(await reader.decode(spelled(frame)), spelled(record));
  }
  assert.doesNotMatch(log.join(), /Passing over/);
});

test("a dictionary is waited for on a topic that does not exist yet", OPTIONS, async (t) => {
  const log = [];
  const topic = `late-${randomUUID()}`;
  const reader = readerFor(t, { kafka: login("reader", { log }), topic, waitMs: 60_000 });
  const record = reader.decode(frameFor(A));

  // As a mirror with exactly-once does, which leaves a marker as the last offset.
  const settings = { transactionalId: topic, retry: { retries: 20, maxRetryTime: 1000 } };
  const transaction = await (await connected(t, login("admin").producer(settings))).transaction();
  const messages = [{ key: null, value: null }, published(A)];
  await transaction.send({ topic, messages, compression: kafkajs.CompressionTypes.GZIP });
  await transaction.commit();
  assert.deepEqual(await record, RECORD);
  assert.match(log.join(), /Passing over offset 0/);
});

test("a missing dictionary is named, and no topic or group is created", OPTIONS, async (t) => {
  const topic = `absent-${randomUUID()}`;
  const kafka = login("admin");
  const reader = readerFor(t, { kafka, topic, groupPrefix: topic, waitMs: 3000 });
  await assert.rejects(reader.decode(frameFor(A)), new RegExp(`It is not on ${topic}`));
  const admin = await connected(t, kafka.admin());
  const names = JSON.stringify([await admin.listTopics(), await admin.listGroups()]);
  assert.ok(names.includes("orders") && !names.includes(topic));
});

test("a refusal is named", OPTIONS, async (t) => {
  for (const [kafka, message] of [
    [login("outsider"), /lacks the Read right/],
    [login("reader", { password: "wrong" }), /login failed/],
  ]) {
    const decoding = readerFor(t, { kafka }).decode(frameFor(A));
    await assert.rejects(decoding, { name: "DictionaryUnavailableError", message });
  }
});

test("under a fetch quota, a try names it and a later one succeeds", OPTIONS, async (t) => {
  const kafka = login("slow", { clientId: randomUUID() });
  const reader = readerFor(t, { kafka, topic: "heavy", waitMs: 3000 });
  const [record, frame] = fromJava("heavy")[0].map(spelled);
  const failures = [];
  let decoded;
  while (!decoded) decoded = await reader.decode(frame).catch((error) => void failures.push(error));
  assert.deepEqual(decoded, record);
  assert.match(failures.join(), /fetch quota/);
});

test("a silent first address is passed over, and not tried first again", OPTIONS, async (t) => {
  const { address, sockets } = await silentBroker(t);
  const kafka = login("reader", { brokers: [address, BROKER] });
  const reader = readerFor(t, { kafka, topic: "crowded" });
  for (const [record, frame] of fromJava("crowded").slice(0, 3)) {
    assert.deepEqual(await reader.decode(spelled(frame)), spelled(record));
    await reader.close();
  }
  assert.equal(sockets.length, 1);
});

async function silentBroker(t) {
  const sockets = [];
  const silent = createServer((socket) => sockets.push(socket)).listen(0, "127.0.0.1");
  await once(silent, "listening");
  t.after(() => {
    silent.close();
    sockets.forEach((socket) => socket.destroy());
  });
  return { address: `127.0.0.1:${silent.address().port}`, sockets };
}

test("a silent broker is given up", async (t) => {
  const kafka = new kafkajs.Kafka({
    brokers: [(await silentBroker(t)).address],
    logLevel: kafkajs.logLevel.NOTHING,
    retry: { retries: 0 },
  });
  await assert.rejects(readerFor(t, { kafka, waitMs: 500 }).decode(frameFor(A)), {
    name: "DictionaryUnavailableError",
    message: /Could not read _lzw_dictionaries/,
  });
});
