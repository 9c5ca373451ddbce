package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.Coding;
import java.util.List;
import java.util.function.Supplier;

/** What the app does to each value. Thread-safe: all stream threads share one. */
sealed interface Conversion extends AutoCloseable permits Compression, Decompression {

  /** A converted value, how the compressed side of it is coded, and the codec's time. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
  record Result(byte[] value, Coding coding, long nanos) {}

  /** Blocks until the conversion is ready for the first record. */
  void prepare(Supplier<List<byte[]>> backlog);

  Result convert(byte[] value) throws BadRecordException;

  /** The coding under which tombstones and bad records are counted. */
  Coding defaultCoding();

  @Override
  void close();
}
