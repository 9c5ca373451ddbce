package io.github.kafkalzw.dictionary;

import java.util.Arrays;
import java.util.List;

/** Says which tree codes a phrase, given the byte before it. Immutable. */
final class Contexts {
  static final int BYTE_VALUES = 256;
  static final int MAX_TREES = 256;

  /** The tree of a record's first phrase. */
  static final int START = 0;

  private static final int RARE = 1;
  private static final int DIGIT = 2;

  /** A byte that is rarer than this in the sample gets no tree of its own. */
  private static final int MIN_OCCURRENCES = 64;

  private final int[] treeAfter;

  Contexts(int[] treeAfter) {
    this.treeAfter = treeAfter;
  }

  /**
   * Gives each byte its own tree, with two exceptions. Rare bytes share one, as each alone would
   * teach little. Digits share one, as the same text follows a number whatever digit it ends in.
   */
  static Contexts of(List<byte[]> sample) {
    int[] occurrences = new int[BYTE_VALUES];
    for (byte[] record : sample) {
      for (byte value : record) {
        occurrences[value & 0xFF]++;
      }
    }
    int[] treeAfter = new int[BYTE_VALUES];
    int trees = DIGIT + 1;
    for (int value = 0; value < BYTE_VALUES; value++) {
      if (isDigit(value)) {
        treeAfter[value] = DIGIT;
      } else {
        treeAfter[value] = occurrences[value] < MIN_OCCURRENCES ? RARE : trees++;
      }
    }
    return new Contexts(treeAfter);
  }

  private static boolean isDigit(int value) {
    return value >= '0' && value <= '9';
  }

  /** {@code value} is from 0 to 255. */
  int treeAfter(int value) {
    return treeAfter[value];
  }

  int trees() {
    return Arrays.stream(treeAfter).max().orElseThrow() + 1;
  }
}
