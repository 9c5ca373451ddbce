export interface ReaderOptions {
  /** The application's kafkajs `Kafka`, through which the dictionary topic is read. */
  kafka?: { consumer(config: { groupId: string }): unknown };
  /** A dictionary file, or a folder of them. It is tried before the topic. */
  path?: string;
  /** One or more dictionary topics, all of which are read. Default: `_lzw_dictionaries`. */
  topic?: string | readonly string[];
  /** Starts the name of the throwaway group that kafkajs insists on. Default: `kafka-lzw-`. */
  groupPrefix?: string;
  /** The longest wait for a dictionary. Default: 20,000. */
  waitMs?: number;
  /** The largest record that is read, up to 512 MiB. Default: 16 MiB. */
  maxRecordBytes?: number;
  /** A bound on the memory that parsed dictionaries hold. Default: 256 MiB. */
  cacheBytes?: number;
}

/** Fills in the defaults, and throws for an unknown name or a bad value. */
export function checkOptions(options: ReaderOptions) {
  const {
    kafka,
    path,
    topic = "_lzw_dictionaries",
    groupPrefix = "kafka-lzw-",
    waitMs = 20_000,
    maxRecordBytes = 16 << 20,
    cacheBytes = 256 << 20,
    ...unknown
  } = options;
  const unknownNames = Object.keys(unknown);
  if (unknownNames.length > 0) throw new TypeError(`Unknown option ${unknownNames.join(", ")}.`);
  if (path === "") throw new TypeError("path must name a file or a folder.");
  const names = typeof topic === "string" ? topic.split(",") : topic;
  const topics = [...new Set(names.map((name) => name.trim()))];
  if (topics.length === 0 || !topics.every((name) => /^(?!\.\.?$)[\w.-]{1,249}$/.test(name))) {
    throw new TypeError(`topic must be one or more topic names, but is ${JSON.stringify(topic)}.`);
  }
  checkRange("waitMs", waitMs, 100, 2 ** 31 - 1);
  checkRange("maxRecordBytes", maxRecordBytes, 1, 512 << 20);
  checkRange("cacheBytes", cacheBytes, 0, Number.MAX_SAFE_INTEGER);
  return { kafka, path, topics, groupPrefix, waitMs, maxRecordBytes, cacheBytes };
}

function checkRange(name: string, value: number, low: number, high: number): void {
  if (!Number.isInteger(value) || value < low || value > high) {
    throw new RangeError(`${name} must be a whole number from ${low} to ${high}, but is ${value}.`);
  }
}
