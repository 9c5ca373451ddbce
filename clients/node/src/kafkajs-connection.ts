import { setTimeout as pause } from "node:timers/promises";

import type { Broker, BrokerMetadata, Cluster } from "kafkajs";

import type { Clusters } from "./kafkajs-clusters.js";
import { within } from "./log.js";

/** Little is fetched at a time, since most reads want one record. A longer batch comes whole. */
const FETCH_BYTES = 256 << 10;
const READ_UNCOMMITTED = 0;
/** Connecting takes several round trips, and kafkajs may try more than one address. */
const LEAST_CONNECT_MS = 2000;
const CLOSE_MS = 100;

export const EARLIEST = -2;
export const LATEST = -1;

/** A partition, and the broker that leads it. */
export interface Place {
  topic: string;
  partition: number;
  leader: number;
}

interface Fetched {
  highWatermark: string;
  messages: {
    offset: string;
    timestamp: string;
    key: Buffer | null;
    value: Buffer | null;
    isControlRecord?: boolean;
  }[];
}

// kafkajs's own types leave these out.
interface Answer<T> {
  responses: { partitions: T[] }[];
  clientSideThrottleTime?: number;
}
interface ListsOffsets {
  listOffsets(request: object): Promise<Answer<{ offset: string }>>;
}

/** Requests to brokers of our choice, with the user's addresses, TLS and login. */
export class Connection {
  readonly #clusters: Clusters;
  readonly #cluster: Cluster;
  /** Bounds one step, so that a silent broker leaves time for another try. */
  readonly #patienceMs: number;
  readonly #closing = new AbortController();

  constructor(clusters: Clusters, patienceMs: number) {
    this.#clusters = clusters;
    this.#cluster = clusters.next();
    this.#patienceMs = patienceMs;
  }

  /** Connects if need be, and gives the ids of the cluster's brokers. */
  async brokers(topics: string[]): Promise<number[]> {
    const cluster = this.#cluster;
    const known = () => cluster.getNodeIds().map(Number);
    await this.#inTime(cluster.connect(), Math.max(this.#patienceMs, LEAST_CONNECT_MS));
    // The brokers come with a topic's metadata. With no topic named, those of all are sent.
    for (const topic of topics) {
      if (known().length === 0) await this.#inTime(unlessAbsent(cluster.addTargetTopic(topic)));
    }
    if (known().length === 0) await this.#inTime(cluster.refreshMetadata());
    this.#clusters.hasAnswered(cluster);
    return known();
  }

  /** What that broker says of the topic, or nothing if it knows of none. */
  describe(nodeId: number, topic: string): Promise<BrokerMetadata | undefined> {
    return this.#ask(nodeId, (broker) => unlessAbsent(broker.metadata([topic])));
  }

  async offset({ topic, partition, leader }: Place, timestamp: number): Promise<number> {
    const topics = [{ topic, partitions: [{ partition, timestamp }] }];
    const answer = await this.#ask(leader, (broker) =>
      (broker as Broker & ListsOffsets).listOffsets({ isolationLevel: READ_UNCOMMITTED, topics }),
    );
    return Number(answer.responses[0].partitions[0].offset);
  }

  /**
   * Some whole batches, from the one that holds the offset on. Under a quota the broker answers
   * with a pause alone, of which `onQuota` is told before it is waited out.
   */
  async fetch(place: Place, offset: number, onQuota: (pauseMs: number) => void): Promise<Fetched> {
    const { topic, partition, leader } = place;
    const partitions = [{ partition, fetchOffset: String(offset), maxBytes: FETCH_BYTES }];
    for (;;) {
      const answer = await this.#ask<Answer<Fetched>>(leader, (broker) =>
        broker.fetch({
          isolationLevel: READ_UNCOMMITTED,
          maxWaitTime: 0,
          topics: [{ topic, partitions }],
        }),
      );
      const fetched = answer.responses.at(0)?.partitions.at(0);
      const pauseMs = answer.clientSideThrottleTime ?? 0;
      if (pauseMs > 0) {
        onQuota(pauseMs);
        await pause(pauseMs, undefined, { signal: this.#closing.signal });
      }
      if (fetched !== undefined) return fetched;
      if (pauseMs === 0) throw new Error("the leader gave no records");
    }
  }

  /** Never rejects. */
  async close(): Promise<void> {
    this.#closing.abort();
    // kafkajs first waits for its requests to be answered, which a silent broker's never are.
    const late = new Error("still closing");
    await within(CLOSE_MS, this.#cluster.disconnect(), late).catch(() => undefined);
  }

  #ask<T>(nodeId: number, request: (broker: Broker) => Promise<T>): Promise<T> {
    return this.#inTime(this.#cluster.findBroker({ nodeId: String(nodeId) }).then(request));
  }

  #inTime<T>(step: Promise<T>, ms = this.#patienceMs): Promise<T> {
    // kafkajs cannot be stopped, and a step that was given up may still open a socket.
    const tidied = step.finally(() => (this.#closing.signal.aborted ? this.close() : undefined));
    return within(ms, tidied, new Error("no broker answered"));
  }
}

/** The names and protocol error types of a kafkajs error and of its causes. */
export function kindsOf(error: unknown): unknown[] {
  if (!(error instanceof Error)) return [];
  return ["type" in error ? error.type : undefined, error.name, ...kindsOf(error.cause)];
}

async function unlessAbsent<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (kindsOf(error).includes("UNKNOWN_TOPIC_OR_PARTITION")) return undefined;
    throw error;
  }
}
