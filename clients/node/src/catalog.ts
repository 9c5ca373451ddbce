import { setTimeout as pause } from "node:timers/promises";

import { idOf } from "./checksums.js";
import { DictionaryUnavailableError, LzwError, messageOf, newerFormat } from "./errors.js";
import { type Log, type Span, within } from "./log.js";
import {
  fileOf,
  hasDictionaryKey,
  isSameRecord,
  listingOf,
  type TopicRecord,
  versionOf,
} from "./topic-record.js";

/** A writer uses no dictionary sooner after seeing it on the topic, so a look stands this long. */
const GRACE_MS = 500;
const RETRY_MS = 250;
/** A miss within this time of the last one is part of a flood, and is not waited for. */
const FLOOD_MS = 60_000;
const IDLE_MS = 5000;
const HINT_OFFSETS = 32;
const MAX_WARNINGS = 10;

/** What has been read of one partition. */
class Contents {
  /** By id, then by SHA-256: the offset. */
  readonly places = new Map<string, Map<string, number>>();
  readonly newerIds = new Set<string>();
  last: TopicRecord | undefined;

  /**
   * `coverage` says what is known of the records before the first one that was read: that there are
   * none, nothing so far, or what an index record says.
   */
  constructor(
    public span: Span,
    public coverage: "whole" | "tail" | "hinted",
  ) {}

  add(hash: string, offset: number): void {
    const sameId = this.places.get(idOf(hash)) ?? new Map<string, number>();
    this.places.set(idOf(hash), sameId.set(hash, offset));
  }
}

/** Knows where each dictionary lies on the dictionary topics, and holds none. */
export class Catalog {
  readonly #log: Log;
  readonly #waitMs: number;
  readonly #contents = new Map<string, Contents>();
  /** When the last whole look began, and the last thorough one. */
  #looked = -Infinity;
  #confirmed = -Infinity;
  #floodUntil = -Infinity;
  #passedOver = 0;
  #queue: Promise<unknown> = Promise.resolve();
  #idleTimer: NodeJS.Timeout | undefined;

  constructor(log: Log, waitMs: number) {
    this.#log = log;
    this.#waitMs = waitMs;
  }

  /** Waits for a dictionary that is not there yet: on a mirror, its frames can come first. */
  async find(id: string): Promise<Buffer> {
    const deadline = performance.now() + this.#waitMs;
    const unfinished = new Error("it is still being read");
    let cause: unknown = unfinished;
    let missing = false;
    for (;;) {
      try {
        // A look that outlasts the wait is finished all the same, for the sake of the next call.
        const finding = this.#findInTurn(id, deadline, unfinished);
        const file = await within(deadline - performance.now(), finding, unfinished);
        if (file !== undefined) return file;
        missing = true;
      } catch (error) {
        if (error instanceof LzwError) throw error;
        if (error !== unfinished) cause = error;
      }
      const now = performance.now();
      if (now + RETRY_MS >= deadline || (missing && now < this.#floodUntil)) break;
      await pause(RETRY_MS);
    }

    if (!missing) {
      const why = (cause === unfinished ? this.#log.hindrance : undefined) ?? messageOf(cause);
      const reason = `Could not read ${this.#log.name} within waitMs: ${why}.`;
      throw new DictionaryUnavailableError(reason, { cause });
    }
    this.#floodUntil = performance.now() + FLOOD_MS;
    throw new DictionaryUnavailableError(
      `It is not on ${this.#log.name}. Restore it with 'kafka-lzw dictionary import', or set topic or path to where it is.`,
    );
  }

  /** Also ends a look that has outlasted its call. */
  async disconnect(): Promise<void> {
    await this.#log.disconnect();
    await this.#inTurn(() => this.#log.disconnect());
  }

  #inTurn<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(task);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  #findInTurn(id: string, deadline: number, unfinished: Error): Promise<Buffer | undefined> {
    const freshSince = performance.now() - GRACE_MS;
    return this.#inTurn(async () => {
      if (performance.now() > deadline) throw unfinished;
      clearTimeout(this.#idleTimer);
      try {
        return await this.#find(id, freshSince);
      } catch (error) {
        if (!(error instanceof LzwError)) {
          this.#looked = this.#confirmed = -Infinity;
          await this.#log.disconnect();
        }
        throw error;
      } finally {
        this.#idleTimer = setTimeout(() => void this.disconnect(), IDLE_MS).unref();
      }
    });
  }

  /** Gives nothing only after a thorough look. */
  async #find(id: string, freshSince: number): Promise<Buffer | undefined> {
    if (this.#looked < freshSince) await this.#look(false);
    let file = await this.#fetch(id);
    if (file === undefined && this.#confirmed < freshSince) {
      await this.#look(true);
      file = await this.#fetch(id);
    }
    if (file !== undefined) return file;

    if (this.#hashCount(id) > 1) {
      throw new DictionaryUnavailableError(
        `Different dictionaries have that id on ${this.#log.name}. Export them, and set path to the right one.`,
      );
    }
    if ([...this.#contents.values()].some(({ newerIds }) => newerIds.has(id))) {
      throw newerFormat(`dictionary ${id}`);
    }
    return undefined;
  }

  #hashCount(id: string): number {
    const all = [...this.#contents.values()];
    return new Set(all.flatMap(({ places }) => [...(places.get(id)?.keys() ?? [])])).size;
  }

  async #fetch(id: string): Promise<Buffer | undefined> {
    if (this.#hashCount(id) !== 1) return undefined;
    for (const [name, { places, span }] of this.#contents) {
      for (const [hash, offset] of places.get(id) ?? []) {
        const start = Math.max(offset, span.start);
        const record = (await this.#collect({ ...span, start, end: offset + 1 })).at(0);
        const file = record?.key === hash ? fileOf(record) : undefined;
        if (file !== undefined) return file;
        this.#contents.delete(name);
        this.#looked = this.#confirmed = -Infinity;
      }
    }
    return undefined;
  }

  /** Reads each partition to its end. A thorough look trusts no hint and no one broker. */
  async #look(thorough: boolean): Promise<void> {
    const began = performance.now();
    this.#looked = this.#confirmed = -Infinity;
    const spans = await this.#log.spans(thorough);
    const byName = new Map(spans.map((span) => [`${span.topic}-${span.partition}`, span]));
    for (const [name, { coverage }] of this.#contents) {
      if (!byName.has(name) || (thorough && coverage !== "whole")) this.#contents.delete(name);
    }
    for (const [name, span] of byName) {
      let read = await this.#readOn(this.#contents.get(name), span);
      if (!read && !thorough && span.partition === 0 && span.end - span.start > HINT_OFFSETS) {
        await this.#readAfresh(name, new Contents(span, "tail"), span.end - HINT_OFFSETS);
        read = true;
      }
      if (!read || this.#contents.get(name)?.coverage === "tail") {
        await this.#readAfresh(name, new Contents(span, "whole"), span.start);
      }
    }
    this.#looked = began;
    if (thorough) this.#confirmed = began;
  }

  /** Goes on from the last record read, unless it has gone: offsets can be used again. */
  async #readOn(contents: Contents | undefined, span: Span): Promise<boolean> {
    if (contents?.last === undefined) return false;
    const { last } = contents;
    if (last.offset < span.start || last.offset >= span.end) return false;
    contents.span = span;
    let stillThere = false;
    await this.#log.read({ ...span, start: last.offset }, (record) =>
      stillThere ? this.#take(contents, record) : (stillThere = isSameRecord(record, last)),
    );
    return stillThere;
  }

  /** Keeps each record as it comes, so that a try that is cut short spares the next one work. */
  async #readAfresh(name: string, contents: Contents, start: number): Promise<void> {
    this.#contents.set(name, contents);
    await this.#log.read({ ...contents.span, start }, (record) => this.#take(contents, record));
  }

  async #collect(span: Span): Promise<TopicRecord[]> {
    const records: TopicRecord[] = [];
    await this.#log.read(span, (record) => records.push(record) > 0);
    return records;
  }

  #take(contents: Contents, record: TopicRecord): true {
    contents.last = record;
    const listing = contents.coverage === "whole" ? undefined : listingOf(record);
    if (listing !== undefined) contents.coverage = "hinted";
    for (const [hash, offset] of listing ?? []) contents.add(hash, offset);
    if (!hasDictionaryKey(record)) {
      if (!/^(index$|current:|mark:)/.test(record.key)) {
        this.#passOver(contents.span, record, "its key is of no known form");
      }
    } else if (fileOf(record) !== undefined) {
      contents.add(record.key, record.offset);
    } else if (versionOf(record) > 1) {
      contents.newerIds.add(idOf(record.key));
      this.#passOver(contents.span, record, "a later release wrote it");
    } else {
      this.#passOver(contents.span, record, "it lacks the dictionary that its key names");
    }
    return true;
  }

  #passOver({ topic, partition }: Span, { offset }: TopicRecord, reason: string): void {
    if (++this.#passedOver <= MAX_WARNINGS) {
      this.#log.warn(`Passing over offset ${offset} of ${topic}-${partition}: ${reason}`);
    }
  }
}
