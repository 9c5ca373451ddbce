package io.github.kafkalzw.spec;

import java.io.ByteArrayOutputStream;

/** The bytes decoded so far, which may not pass a limit. */
final class PlainOutput extends ByteArrayOutputStream {
  private final long limit;
  private final Refusal.Kind pastLimit;

  PlainOutput(long limit, Refusal.Kind pastLimit) {
    this.limit = limit;
    this.pastLimit = pastLimit;
  }

  /** For a stream whose length is declared. */
  static PlainOutput ofLength(long length) {
    return new PlainOutput(length, Refusal.Kind.MALFORMED);
  }

  boolean isFull() {
    return count == limit;
  }

  void append(int value) {
    if (isFull()) {
      throw new Refusal(pastLimit, "more than " + limit + " bytes");
    }
    write(value);
  }

  void append(byte[] values) {
    for (byte value : values) {
      append(value);
    }
  }

  /** The byte that lies {@code distance} bytes before the end. */
  int back(int distance) {
    return buf[count - distance] & 0xFF;
  }
}
