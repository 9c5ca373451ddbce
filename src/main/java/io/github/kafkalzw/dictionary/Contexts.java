package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.dictionary.exclusion.SampleRecord;
import java.util.Arrays;
import java.util.List;

/**
 * The map from a record's last byte to a tree. The trees that it names, and the first, are the byte
 * trees; any other is a context tree, which only an entry leads to. Immutable.
 */
final class Contexts {
  static final int BYTE_VALUES = 256;
  static final int MAX_TREES = 256;

  /** The tree of a record's first phrase. */
  static final int START = 0;

  private static final int RARE = 1;
  private static final int DIGIT = 2;
  private static final int CAPITAL = 3;
  private static final int SMALL_LETTER = 4;
  private static final int UTF8_CONTINUATION = 5;
  private static final int FIRST_OWN = 6;

  /** A byte that is rarer than this in the sample gets no tree of its own. */
  private static final int MIN_OCCURRENCES = 64;

  private final int[] treeAfter;
  private final boolean[] byteTrees = new boolean[MAX_TREES];

  Contexts(int[] treeAfter) {
    this.treeAfter = treeAfter;
    byteTrees[START] = true;
    for (int tree : treeAfter) {
      byteTrees[tree] = true;
    }
  }

  /**
   * Gives a tree to each frequent byte outside numbers and words. The same text follows a number or
   * a word whatever it ends in, so those bytes share trees by kind, which also keeps fewer copies
   * of a phrase in the processor's cache. Rare bytes share one, as each alone would teach little.
   */
  static Contexts of(List<SampleRecord> sample) {
    int[] occurrences = new int[BYTE_VALUES];
    for (SampleRecord record : sample) {
      for (byte value : record.bytes()) {
        occurrences[value & 0xFF]++;
      }
    }
    int[] treeAfter = new int[BYTE_VALUES];
    int trees = FIRST_OWN;
    for (int value = 0; value < BYTE_VALUES; value++) {
      int shared = sharedTree(value);
      treeAfter[value] = shared == RARE && occurrences[value] >= MIN_OCCURRENCES ? trees++ : shared;
    }
    return new Contexts(treeAfter);
  }

  private static int sharedTree(int value) {
    if (value >= '0' && value <= '9') {
      return DIGIT;
    }
    if (value >= 'A' && value <= 'Z') {
      return CAPITAL;
    }
    if (value >= 'a' && value <= 'z') {
      return SMALL_LETTER;
    }
    return value >= 0x80 && value < 0xC0 ? UTF8_CONTINUATION : RARE;
  }

  /** {@code value} is from 0 to 255. */
  int treeAfter(int value) {
    return treeAfter[value];
  }

  /** Whether the tree's ESCAPE falls back to the last byte's tree, and reads no byte itself. */
  boolean isContextTree(int tree) {
    return !byteTrees[tree];
  }

  /** One more than the last byte tree. */
  int trees() {
    return Arrays.stream(treeAfter).max().orElseThrow() + 1;
  }
}
