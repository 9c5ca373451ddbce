package io.github.kafkalzw.dictionary.context;

import io.github.kafkalzw.dictionary.exclusion.SampleRecord;

/**
 * The text before a position, in a long: eight bytes, the last of them highest, with each run of
 * digits as one {@code 0}. So a context outlasts a number, and needs no knowledge of JSON or CSV.
 * Zero bytes stand for what is not known.
 */
public final class Context {
  public static final long UNKNOWN = 0;

  static final int BYTES = Long.BYTES;

  /** No more of a record is read, so that the time stays linear in a long run of digits. */
  private static final int REACH = 64;

  private Context() {}

  /**
   * Holds nothing of an excluded text or of what came before it. Else the way from tree to tree
   * could spell a name of which each entry holds only a piece.
   */
  public static long at(SampleRecord record, int position) {
    byte[] bytes = record.bytes();
    int first = Math.max(position - REACH, record.startAfterExcluded(position));
    long context = UNKNOWN;
    int later = -1;
    for (int at = position - 1, depth = 0; at >= first && depth < BYTES; at--) {
      int value = folded(bytes[at] & 0xFF);
      if (value != '0' || later != '0') {
        context |= (long) value << shift(depth++);
      }
      later = value;
    }
    return context;
  }

  /** The context after one more byte, from 0 to 255. */
  public static long then(long context, int value) {
    boolean withinNumber = folded(value) == '0' && byteAt(context, 0) == '0';
    return withinNumber ? context : (long) folded(value) << shift(0) | context >>> Byte.SIZE;
  }

  /** Depth 0 is the last byte. */
  static int byteAt(long context, int depth) {
    return (int) (context >>> shift(depth)) & 0xFF;
  }

  /** Its last bytes alone, 1 to 8 of them. */
  static long ending(long context, int bytes) {
    return context & -1L << shift(bytes - 1);
  }

  private static int shift(int depth) {
    return Byte.SIZE * (BYTES - 1 - depth);
  }

  private static int folded(int value) {
    return (char) (value - '0') < 10 ? '0' : value;
  }
}
