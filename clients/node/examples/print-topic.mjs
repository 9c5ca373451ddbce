// Prints the first values of a topic, one a line: print-topic.mjs BROKER TOPIC COUNT

import { randomUUID } from "node:crypto";

import { Reader } from "kafka-lzw";
import kafkajs from "kafkajs";

const [broker, topic, count] = process.argv.slice(2);
// kafkajs would log to standard output.
const kafka = new kafkajs.Kafka({ brokers: [broker], logLevel: kafkajs.logLevel.NOTHING });
const reader = new Reader({ kafka });
const consumer = kafka.consumer({
  groupId: `example-${randomUUID()}`,
  readUncommitted: false,
  maxWaitTimeInMs: 500,
});

await consumer.connect();
await consumer.subscribe({ topic, fromBeginning: true });
await new Promise((resolve, reject) => {
  let left = Number(count);
  const eachMessage = async ({ message }) => {
    if (left === 0) return;
    process.stdout.write((await reader.decode(message.value)) ?? "");
    process.stdout.write("\n");
    if (--left === 0) resolve();
  };
  consumer.on(consumer.events.CRASH, ({ payload }) => payload.restart || reject(payload.error));
  consumer.run({ eachMessage }).catch(reject);
});
await Promise.all([consumer.disconnect(), reader.close()]);
