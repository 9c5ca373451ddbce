package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Refusal.require;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Whole bytes, read from the front. To read past the end is to refuse the input. */
final class PlainInput {
  private final byte[] bytes;
  private int position;

  PlainInput(byte[] bytes) {
    this.bytes = bytes;
  }

  int remaining() {
    return bytes.length - position;
  }

  int next() {
    require(remaining() > 0, "the input does not end early");
    return bytes[position++] & 0xFF;
  }

  byte[] next(long count) {
    require(count >= 0 && count <= remaining(), "the input does not end early");
    position += (int) count;
    return Arrays.copyOfRange(bytes, position - (int) count, position);
  }

  byte[] rest() {
    return next(remaining());
  }

  long bigEndian(int count) {
    long number = 0;
    for (int i = 0; i < count; i++) {
      number = number * 256 + next();
    }
    return number;
  }

  long littleEndian(int count) {
    long number = 0;
    for (int i = 0; i < count; i++) {
      number += (long) next() << (8 * i);
    }
    return number;
  }

  void magic(String ascii) {
    require(Arrays.equals(next(4), ascii.getBytes(StandardCharsets.US_ASCII)), "magic " + ascii);
  }

  /** Reads the version byte that follows a magic. */
  int version(int latest) {
    int version = next();
    if (version > latest) {
      throw new Refusal(Refusal.Kind.NEWER_FORMAT, "version " + version);
    }
    require(version > 0, "the version is not 0");
    return version;
  }

  void versionOne() {
    version(1);
  }
}
