import type { TopicRecord } from "./topic-record.js";

/** A partition of a dictionary topic, and its offsets from `start` up to, but without, `end`. */
export interface Span {
  topic: string;
  partition: number;
  start: number;
  end: number;
}

/**
 * The dictionary topics, for one call at a time. A failure that another try would meet again is a
 * DictionaryUnavailableError.
 */
export interface Log {
  readonly name: string;
  /** What has lately slowed the reading down, if that is known. */
  readonly hindrance?: string | undefined;
  /**
   * Looks up each partition's leader, and asks it what it holds. A leader that has lost the
   * controller goes on naming itself, so `secondOpinion` asks other brokers too.
   */
  spans(secondOpinion: boolean): Promise<Span[]>;
  /** Hands over the span's records in order, for as long as `take` returns true. */
  read(span: Span, take: (record: TopicRecord) => boolean): Promise<void>;
  warn(message: string): void;
  /** Never rejects. */
  disconnect(): Promise<void>;
}

/** Settles as the promise does, unless that takes longer than `ms`. */
export async function within<T>(ms: number, promise: Promise<T>, late: Error): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, Math.max(ms, 0), late);
  });
  try {
    return await Promise.race([promise, timeout]);
  } finally {
    clearTimeout(timer);
  }
}
