import type { BrokerMetadata, Kafka } from "kafkajs";

import { DictionaryUnavailableError, messageOf } from "./errors.js";
import { Clusters } from "./kafkajs-clusters.js";
import { Connection, EARLIEST, kindsOf, LATEST } from "./kafkajs-connection.js";
import type { Log, Span } from "./log.js";
import type { TopicRecord } from "./topic-record.js";

/** A quota is named as the cause of a delay for this long after its last pause. */
const QUOTA_MEMORY_MS = 30_000;

interface Options {
  topics: string[];
  groupPrefix: string;
  waitMs: number;
}

/** The dictionary topics, through the user's kafkajs. It connects when first used. */
export class KafkaJsLog implements Log {
  readonly name: string;
  readonly #kafka: Kafka;
  readonly #clusters: Clusters;
  readonly #options: Options;
  /** By topic and partition. */
  readonly #leaders = new Map<string, number>();
  #connection: Connection | undefined;
  #throttledUntil = -Infinity;

  constructor(kafka: object, options: Options) {
    this.name = options.topics.join(" or ");
    this.#kafka = kafka as Kafka;
    this.#clusters = new Clusters(kafka, options.groupPrefix);
    this.#options = options;
  }

  get hindrance(): string | undefined {
    return performance.now() - this.#throttledUntil < QUOTA_MEMORY_MS
      ? "the broker's fetch quota (consumer_byte_rate) holds this client back. What was fetched is kept, so try again, or raise the quota"
      : undefined;
  }

  spans(secondOpinion: boolean): Promise<Span[]> {
    return this.#connected(async (connection) => {
      const witnesses = pickThree(await connection.brokers(this.#options.topics));
      const spans: Span[] = [];
      for (const topic of this.#options.topics) {
        const answers = witnesses.map((nodeId) => connection.describe(nodeId, topic));
        const view = await (secondOpinion ? bestInformed(witnesses, answers) : first(answers));
        for (const { partitionId, leader } of view?.topicMetadata[0].partitionMetadata ?? []) {
          const place = { topic, partition: partitionId, leader };
          this.#leaders.set(`${topic}-${partitionId}`, leader);
          const start = await connection.offset(place, EARLIEST);
          const end = await connection.offset(place, LATEST);
          spans.push({ topic, partition: partitionId, start, end });
        }
      }
      return spans;
    });
  }

  read(span: Span, take: (record: TopicRecord) => boolean): Promise<void> {
    const place = { ...span, leader: this.#leaders.get(`${span.topic}-${span.partition}`) ?? -1 };
    return this.#connected(async (connection) => {
      await connection.brokers(this.#options.topics);
      for (let position = span.start; position < span.end;) {
        const from = position;
        const { highWatermark, messages } = await connection.fetch(place, from, (pauseMs) => {
          this.#throttledUntil = performance.now() + pauseMs;
        });
        if (Number(highWatermark) <= from) throw new Error(`the leader lacks offset ${from}`);
        // Compaction can leave a batch with no record from here on.
        position++;
        for (const { timestamp, key, value, isControlRecord, ...message } of messages) {
          const offset = Number(message.offset);
          if (offset >= span.end) return;
          if (offset < from) continue;
          position = offset + 1;
          if (isControlRecord) continue;
          const text = key?.toString("latin1") ?? "";
          if (!take({ offset, timestamp, key: text, value: value ?? Buffer.alloc(0) })) return;
        }
      }
    });
  }

  warn(message: string): void {
    this.#kafka.logger().warn(`[kafka-lzw] ${message}`);
  }

  async disconnect(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    await connection?.close();
  }

  async #connected<T>(task: (connection: Connection) => Promise<T>): Promise<T> {
    const patienceMs = Math.max(this.#options.waitMs / 4, 1000);
    try {
      this.#connection ??= new Connection(this.#clusters, patienceMs);
      return await task(this.#connection);
    } catch (error) {
      const refusal = this.#refusal(error);
      if (refusal === undefined) throw error;
      await this.disconnect();
      throw new DictionaryUnavailableError(refusal, { cause: error });
    }
  }

  /** What to tell the user, if another try would meet the error again. */
  #refusal(error: unknown): string | undefined {
    const kinds = kindsOf(error);
    if (kinds.includes("TOPIC_AUTHORIZATION_FAILED")) {
      return `The login lacks the Read right on ${this.name}.`;
    }
    if (kinds.includes("KafkaJSSASLAuthenticationError")) {
      return `The login failed: ${messageOf(error)}.`;
    }
    if (kinds.includes("KafkaJSNotImplemented")) {
      return `${this.name} is compressed, and kafkajs needs a codec for it: ${messageOf(error)}.`;
    }
    return undefined;
  }
}

type Opinion = Promise<BrokerMetadata | undefined>;

/** Of two brokers, at least one is not a stale leader. A third stands in for a silent one. */
function pickThree(nodeIds: number[]): number[] {
  const start = Math.floor(Math.random() * nodeIds.length);
  return [...nodeIds.slice(start), ...nodeIds.slice(0, start)].slice(0, 3);
}

function first(answers: Opinion[]): Opinion {
  return Promise.any(answers).catch(() => answers[0]);
}

/**
 * kafkajs is told no leader epochs. But the controller strikes a broker that it has lost off every
 * list but that broker's own, so the word of one that all others list is taken. One
 * broker's word alone is not, where there are more.
 */
export async function bestInformed(nodeIds: number[], answers: Opinion[]): Opinion {
  const settled = await Promise.allSettled(answers);
  if (nodeIds.length > 1 && settled.filter(({ status }) => status === "fulfilled").length === 1) {
    throw new Error("only one of the brokers answered, and it may be out of date");
  }
  const views = settled.flatMap((answer, i) =>
    answer.status === "fulfilled" && answer.value ? [{ from: nodeIds[i], ...answer.value }] : [],
  );
  const listedByAll = ({ from }: { from: number }) =>
    views.every(({ brokers }) => brokers.some(({ nodeId }) => nodeId === from));
  return views.find(listedByAll) ?? views.at(0) ?? first(answers);
}
