package io.github.kafkalzw.codec;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Eight bytes of an array at a time, little-endian. */
final class Words {
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Words() {}

  static void put(byte[] bytes, int offset, long word) {
    LONG.set(bytes, offset, word);
  }

  /** Writes as much of the word as the array has room for. */
  static void putClipped(byte[] bytes, int offset, long word) {
    if (offset <= bytes.length - Long.BYTES) {
      put(bytes, offset, word);
      return;
    }
    for (int i = 0; i < bytes.length - offset; i++) {
      bytes[offset + i] = (byte) (word >>> (8 * i));
    }
  }

  /** Reads a word in which the bytes past the array's end are zero. */
  static long getClipped(byte[] bytes, int offset) {
    if (offset <= bytes.length - Long.BYTES) {
      return (long) LONG.get(bytes, offset);
    }
    long word = 0;
    for (int i = 0; i < bytes.length - offset; i++) {
      word |= (bytes[offset + i] & 0xFFL) << (8 * i);
    }
    return word;
  }
}
