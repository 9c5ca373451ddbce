package io.github.kafkalzw.dictionary.exclusion;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** A record to train on, and which of its bytes are excluded text. Immutable. */
public final class SampleRecord {
  /** The most excluded bytes in a row that a phrase may cover. */
  public static final int PIECE_BYTES = 3;

  private static final int[] NONE = {};

  private final byte[] bytes;

  // The runs of excluded bytes that are longer than a piece, from left to right.
  private final int[] starts;
  private final int[] ends;

  /** Keeps {@code bytes}, which must not change. */
  public SampleRecord(byte[] bytes, BitSet excluded) {
    this.bytes = bytes;
    this.starts = excluded.isEmpty() ? NONE : startsOfLongRuns(excluded);
    this.ends =
        starts.length == 0 ? NONE : Arrays.stream(starts).map(excluded::nextClearBit).toArray();
  }

  /** Callers do not change it. */
  public byte[] bytes() {
    return bytes;
  }

  /**
   * How far a phrase that starts here may be learned: past {@code start}, and no further than the
   * record's end. Whatever adds entries, or decides which of them stay, stops there.
   */
  public int phraseLimit(int start) {
    if (ends.length == 0) {
      return bytes.length;
    }
    int run = firstRunEndingAfter(start + PIECE_BYTES);
    int limit = run == ends.length ? bytes.length : Math.max(start, starts[run]) + PIECE_BYTES;
    for (int at = start; at < Math.min(limit, start + PIECE_BYTES + 1); at++) {
      if (endsPiece(at)) {
        return at + 1;
      }
    }
    return limit;
  }

  /** Whether any of these bytes is part of an excluded text that is longer than a piece. */
  public boolean hasExcluded(int start, int end) {
    int run = firstRunEndingAfter(start);
    return run < ends.length && starts[run] < end;
  }

  /** From where the bytes before this position hold no excluded text. At most the position. */
  public int startAfterExcluded(int position) {
    int run = firstRunEndingAfter(position);
    if (run < ends.length && starts[run] < position) {
      return position;
    }
    return run == 0 ? 0 : ends[run - 1];
  }

  /**
   * Whether the byte parts two words after excluded text, as in a name or an address. Each word is
   * then cut into the same pieces wherever it stands, and starts in that byte's own tree.
   */
  private boolean endsPiece(int at) {
    return at > 0
        && hasExcluded(at - 1, at)
        && at + 1 < bytes.length
        && isWord(at - 1)
        && !isWord(at)
        && isWord(at + 1);
  }

  private boolean isWord(int at) {
    return bytes[at] < 0 || Character.isLetterOrDigit(bytes[at]);
  }

  private int firstRunEndingAfter(int position) {
    int found = Arrays.binarySearch(ends, position);
    return found >= 0 ? found + 1 : ~found;
  }

  private static int[] startsOfLongRuns(BitSet bits) {
    return IntStream.iterate(
            bits.nextSetBit(0), start -> start >= 0, at -> bits.nextSetBit(bits.nextClearBit(at)))
        .filter(start -> bits.nextClearBit(start) - start > PIECE_BYTES)
        .toArray();
  }
}
