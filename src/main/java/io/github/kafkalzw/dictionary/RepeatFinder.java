package io.github.kafkalzw.dictionary;

import java.util.Arrays;

/**
 * Finds text that occurred earlier in the same record. It looks only where phrases start, which
 * costs little and is densest where the dictionary fits worst. Not thread-safe.
 */
final class RepeatFinder {
  static final int MIN_LENGTH = 4;
  static final int LENGTH_ORDER = Integer.getInteger("lo", 3);
  static final int DISTANCE_ORDER = Integer.getInteger("do", 8);

  /** Both numbers of a repeat are below this. */
  static final int LIMIT = 1 << 16;

  private static final int HASH_BITS = Integer.getInteger("hb", 11);
  private static final int KEY_BYTES = Integer.getInteger("kb", 5);
  private static final int GAIN = Integer.getInteger("gain", 4);

  /** Holds {@code origin} plus a position, so that earlier records' marks need no clearing. */
  private final int[] marks = new int[1 << HASH_BITS];

  private int origin;
  private int nextOrigin = 1;
  private int distance;

  void startRecord(int length) {
    if (nextOrigin > Integer.MAX_VALUE - length) {
      Arrays.fill(marks, 0);
      nextOrigin = 1;
    }
    origin = nextOrigin;
    nextOrigin += length;
  }

  /**
   * Notes that a phrase starts at {@code position}. Returns the length of a repeat that is worth
   * more than that phrase, or 0.
   */
  int find(byte[] record, int position, int phraseLength) {
    int lastWord = record.length - Long.BYTES;
    if (position > lastWord) {
      return 0;
    }
    long text = Wide.text(record, position);
    int slot = (int) ((text << (64 - 8 * KEY_BYTES)) * 0x9E3779B97F4A7C15L >>> (64 - HASH_BITS));
    int earlier = marks[slot] - origin;
    marks[slot] = origin + position;
    // One test for both ways to fail: a mark of another record, and other text.
    long differing = (Wide.text(record, Math.max(earlier, 0)) ^ text) | (earlier >> 31);
    if (differing << (64 - 8 * KEY_BYTES) != 0 || position - earlier >= LIMIT) {
      return 0;
    }
    int most = Math.min(lastWord - position, LIMIT - 2 * Long.BYTES);
    int length = 0;
    int shared;
    do {
      shared =
          Wide.sharedBytes(
              Wide.text(record, earlier + length), Wide.text(record, position + length));
      length += shared;
    } while (shared == Long.BYTES && length <= most);
    distance = position - earlier;
    return length >= phraseLength + GAIN ? length : 0;
  }

  /** How far back the last repeat found starts. */
  int distance() {
    return distance;
  }
}
