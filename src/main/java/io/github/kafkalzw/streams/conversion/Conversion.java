package io.github.kafkalzw.streams.conversion;

import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** One direction of the app, with the connection and the dictionaries that all inputs share. */
public sealed interface Conversion extends AutoCloseable
    permits Compression, Decompression, Recompression {

  /** Blocks until the first record of that input can be converted. */
  ValueConverter prepare(String input, String output, Supplier<List<byte[]>> backlog);

  /**
   * For one sample, on one thread: gives the record that an input's value stands for, or an empty
   * one if it cannot be read. Such a value is dealt with when its turn comes.
   */
  default UnaryOperator<byte[]> sampleReader() {
    return UnaryOperator.identity();
  }

  @Override
  void close();
}
