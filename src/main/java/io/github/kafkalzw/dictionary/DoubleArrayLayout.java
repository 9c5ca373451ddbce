package io.github.kafkalzw.dictionary;

import java.util.BitSet;

/**
 * Packs sets of sibling nodes into one array: each set gets a base of its own, at which the slots
 * base + label are all free. Not thread-safe.
 */
final class DoubleArrayLayout {
  /** The base of a node with no children. Its 256 slots stay empty. */
  static final int NO_CHILDREN = 0;

  private static final int LABELS = 256;

  private final int maxSlots;
  private final BitSet taken = new BitSet();
  private final BitSet bases = new BitSet();

  DoubleArrayLayout(int maxSlots) {
    this.maxSlots = maxSlots;
  }

  /**
   * The base for {@code first} and its later siblings. When the array is full it is {@link
   * #NO_CHILDREN}, so that those entries go unused; a trained dictionary is far from that.
   */
  int place(Tree tree, int[] nextSiblings, int first) {
    if (slots() + LABELS > maxSlots) {
      return NO_CHILDREN;
    }
    // Only the newest slots are searched for gaps, which keeps the time linear and kin close by.
    int slot = Math.max(LABELS, taken.length() - LABELS) - 1;
    int base;
    do {
      slot = taken.nextClearBit(slot + 1);
      base = slot - tree.label(first);
    } while (bases.get(base) || !laterSiblingsFit(tree, nextSiblings, first, base));
    bases.set(base);
    taken.set(slot);
    for (int entry = nextSiblings[first]; entry != 0; entry = nextSiblings[entry]) {
      taken.set(base + tree.label(entry));
    }
    return base;
  }

  /** The array's length, such that every base + byte lies inside. */
  int slots() {
    return bases.length() + LABELS;
  }

  private boolean laterSiblingsFit(Tree tree, int[] nextSiblings, int first, int base) {
    for (int entry = nextSiblings[first]; entry != 0; entry = nextSiblings[entry]) {
      if (taken.get(base + tree.label(entry))) {
        return false;
      }
    }
    return true;
  }
}
