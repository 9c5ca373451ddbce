package io.github.kafkalzw.streams.conversion;

import io.github.kafkalzw.metrics.Coding;

/** What the app does to each value of one input. Thread-safe: all stream threads share one. */
public interface ValueConverter {

  /**
   * A converted value, the record's size, how its compressed side is coded, and the codec's time.
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
  record Result(byte[] value, int originalBytes, Coding coding, long nanos) {}

  Result convert(byte[] value) throws BadRecordException;

  /** The coding under which tombstones and bad records are counted. */
  Coding defaultCoding();
}
