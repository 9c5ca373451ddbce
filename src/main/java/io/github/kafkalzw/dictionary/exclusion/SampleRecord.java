package io.github.kafkalzw.dictionary.exclusion;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** A record to train on, and which of its bytes are excluded text. Immutable. */
public final class SampleRecord {
  /** The most excluded bytes in a row that a phrase may cover. */
  public static final int PIECE_BYTES = 3;

  /** About the text between two JSON values in a row. */
  private static final int NEAR_BYTES = 16;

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
   * How far a phrase that starts here may reach: past {@code start}, and no further than the
   * record's end. Whatever adds entries, or decides which of them stay, stops there.
   */
  public int phraseLimit(int start) {
    int own = firstRunEndingAfter(start);
    if (own < ends.length && starts[own] <= start && ends[own] - start <= PIECE_BYTES) {
      // A last piece would bring its own copy of whatever follows. That pays only where it leads
      // straight to the next text's first piece.
      if (own + 1 == ends.length || starts[own + 1] - ends[own] > NEAR_BYTES) {
        return Math.min(bytes.length, ends[own] + 1);
      }
    }
    int run = firstRunEndingAfter(start + PIECE_BYTES);
    return run == ends.length ? bytes.length : Math.max(start, starts[run]) + PIECE_BYTES;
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
