package io.github.kafkalzw.dictionary;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Eight bytes of an array at a time, with the array's usual bounds check. */
final class Wide {
  private static final VarHandle TEXT =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle BITS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private Wide() {}

  /** Text has its first byte lowest. */
  static long text(byte[] array, int offset) {
    return (long) TEXT.get(array, offset);
  }

  /** Text whose bytes past the array's end are arbitrary. The array has eight bytes or more. */
  static long clippedText(byte[] array, int offset) {
    int inside = Math.min(offset, array.length - Long.BYTES);
    return text(array, inside) >>> (Byte.SIZE * (offset - inside));
  }

  static void putText(byte[] array, int offset, long text) {
    TEXT.set(array, offset, text);
  }

  /** A code stream has its first bit highest. */
  static long bits(byte[] array, int offset) {
    return (long) BITS.get(array, offset);
  }

  static void putBits(byte[] array, int offset, long bits) {
    BITS.set(array, offset, bits);
  }

  /** How many bytes two texts start with alike, 0 to 8. */
  static int sharedBytes(long text, long other) {
    return Long.numberOfTrailingZeros(text ^ other) >>> 3;
  }
}
