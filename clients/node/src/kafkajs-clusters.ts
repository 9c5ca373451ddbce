import { randomUUID } from "node:crypto";

import type { Cluster, Kafka, PartitionAssigner } from "kafkajs";

// The insides of kafkajs 2 that are borrowed here, and that its own types leave out.
interface Address {
  host: string;
  port: number;
}
interface PoolBuilder {
  /** With no address, it takes the next of the user's. */
  build(address?: Address): Promise<unknown>;
}
interface Insides {
  brokerPool: { connectionPoolBuilder: PoolBuilder; seedBroker?: { connectionPool: Address } };
}

/**
 * Makes kafkajs clusters with the user's addresses, TLS and login. A consumer hands its cluster to
 * its partition assigner. It is never run, so its group is never joined, and nothing is committed.
 *
 * A cluster of its own accord starts from the first address, and stays there if that one accepts
 * and never answers. Ours start from the last that answered, and otherwise take them in turn.
 */
export class Clusters {
  readonly #kafka: Kafka;
  readonly #groupPrefix: string;
  readonly #builder: PoolBuilder;
  #lastGood: Address | undefined;

  /** Throws unless it is given kafkajs 2. It connects to nothing. */
  constructor(kafka: object, groupPrefix: string) {
    this.#kafka = kafka as Kafka;
    this.#groupPrefix = groupPrefix;
    try {
      this.#builder = this.#borrow().brokerPool.connectionPoolBuilder;
    } catch (cause) {
      throw new TypeError(
        "kafka must be an instance of the Kafka class of kafkajs 2. Beside another client, such as Confluent's, install kafkajs and give new Kafka({ brokers, ssl, sasl }), or give a path.",
        { cause },
      );
    }
  }

  next(): Cluster {
    const cluster = this.#borrow();
    let first = this.#lastGood;
    this.#lastGood = undefined;
    cluster.brokerPool.connectionPoolBuilder = {
      build: (address = first) => {
        first = undefined;
        return this.#builder.build(address);
      },
    };
    return cluster;
  }

  hasAnswered(cluster: Cluster): void {
    const seed = (cluster as Cluster & Insides).brokerPool.seedBroker?.connectionPool;
    this.#lastGood = seed && { host: seed.host, port: seed.port };
  }

  #borrow(): Cluster & Insides {
    const clusters: Cluster[] = [];
    const assigner: PartitionAssigner = ({ cluster }) => {
      clusters.push(cluster);
      return {
        name: "kafka-lzw",
        version: 0,
        assign: () => Promise.resolve([]),
        protocol: () => ({ name: "kafka-lzw", metadata: Buffer.alloc(0) }),
      };
    };
    this.#kafka.consumer({
      groupId: this.#groupPrefix + randomUUID(),
      allowAutoTopicCreation: false,
      partitionAssigners: [assigner],
    });
    if (typeof clusters.at(0)?.getNodeIds !== "function") {
      throw new Error("Its consumer has no cluster of kafkajs 2.");
    }
    return clusters[0] as Cluster & Insides;
  }
}
