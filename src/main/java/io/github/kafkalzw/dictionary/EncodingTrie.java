package io.github.kafkalzw.dictionary;

import java.util.Arrays;

/**
 * The trees laid out for the encoder, as one double-array trie. It never changes once built.
 *
 * <p>Each node with children has a base of its own, and its child for a byte lies in slot base +
 * byte. So a step is one load, and the label in the slot shows whether the child exists. A run of
 * only children is a chain: one slot stands for the run, whose text is compared in two words.
 *
 * <p>A code is held as its bits << 5 | its length. A match is an entry as a long: its code << 32 |
 * its next tree << 8 | its phrase's length.
 */
final class EncodingTrie {
  static final long NO_MATCH = 0;

  private static final int PLAIN = 0x100;
  private static final int CHAIN = 0x200;
  private static final int BASE_SHIFT = 10;
  private static final int KIND_AND_LABEL = (1 << BASE_SHIFT) - 1;

  // A chain's run: how many nodes follow its first.
  private static final int MIN_RUN = 3;
  private static final int MAX_RUN = 2 * Long.BYTES;

  /**
   * Base << BASE_SHIFT | PLAIN or CHAIN | label, and 0 where empty. A chain's slot has its first
   * node's label and its last node's base.
   */
  private final int[] slots;

  /** By slot: a plain node's match, or a chain's index in the two arrays below << 8 | its run. */
  private final long[] slotMatches;

  /** The labels of each chain's nodes, and padding for wide reads. */
  private final byte[] chainText;

  private long[] chainMatches;
  private int chainNodes;

  private final Contexts contexts;

  // By tree.
  private final int[] rootBases = new int[Contexts.MAX_TREES];
  private final int[][] controlCodes = new int[Contexts.MAX_TREES][];

  EncodingTrie(Forest forest) {
    chainText = new byte[forest.entries() + MAX_RUN];
    chainMatches = new long[forest.entries()];
    contexts = forest.contexts();
    slots = new int[countSlots(forest)];
    slotMatches = new long[slots.length];
    DoubleArrayLayout layout = newLayout();
    for (int index = 0; index < forest.trees().size(); index++) {
      Tree tree = forest.trees().get(index);
      int[] codes = tree.codes();
      Arrays.setAll(
          codes, symbol -> codes[symbol] << SymbolWriter.LENGTH_BITS | tree.codeLengths()[symbol]);
      controlCodes[index] = Arrays.copyOf(codes, Tree.FIRST_ENTRY);
      if (tree.entries() > 0) {
        rootBases[index] = addSiblings(tree, tree.nextSiblings(), codes, 0, layout);
      }
    }
    chainMatches = Arrays.copyOf(chainMatches, chainNodes);
  }

  static int code(long match) {
    return (int) (match >>> Integer.SIZE);
  }

  static int nextTree(long match) {
    return (int) match >>> Byte.SIZE & 0xFF;
  }

  static int length(long match) {
    return (int) match & 0xFF;
  }

  int controlCode(int tree, int symbol) {
    return controlCodes[tree][symbol];
  }

  /** The byte tree at a position past the record's first byte. */
  int byteTreeAt(byte[] record, int position) {
    return contexts.treeAfter(record[position - 1] & 0xFF);
  }

  boolean isContextTree(int tree) {
    return contexts.isContextTree(tree);
  }

  /**
   * The longest phrase at {@code start}, or {@link #NO_MATCH} if the tree lacks the byte there.
   *
   * <p>The loop holds no inner loop on purpose: with one, the JIT runs out of registers, and the
   * encoder loses a fifth of its speed.
   *
   * @param record eight bytes or more
   */
  long longestMatch(byte[] record, int start, int tree) {
    int[] slots = this.slots;
    int position = start;
    int base = rootBases[tree];
    long match = NO_MATCH;
    while (position < record.length) {
      int label = record[position] & 0xFF;
      int slot = slots[base + label];
      int kind = (slot & KIND_AND_LABEL) ^ label;
      if (kind == PLAIN) {
        match = slotMatches[base + label];
        position++;
      } else if (kind == CHAIN) {
        int chain = (int) slotMatches[base + label] >>> 8;
        int run = (int) slotMatches[base + label] & 0xFF;
        int shared = sharedBytes(record, position + 1, chain + 1);
        if (shared < run) {
          return chainMatches[chain + shared];
        }
        match = chainMatches[chain + run];
        position += 1 + run;
      } else {
        break;
      }
      base = slot >>> BASE_SHIFT;
    }
    return match;
  }

  /** Puts every phrase at {@code start} in {@code matches}, and returns their number. */
  int allMatches(byte[] record, int start, int tree, long[] matches) {
    int count = 0;
    int base = rootBases[tree];
    while (start + count < record.length) {
      int label = record[start + count] & 0xFF;
      int slot = slots[base + label];
      int kind = (slot & KIND_AND_LABEL) ^ label;
      if (kind == PLAIN) {
        matches[count++] = slotMatches[base + label];
      } else if (kind == CHAIN) {
        int chain = (int) slotMatches[base + label] >>> 8;
        int run = (int) slotMatches[base + label] & 0xFF;
        int shared = Math.min(run, sharedBytes(record, start + count + 1, chain + 1));
        System.arraycopy(chainMatches, chain, matches, count, 1 + shared);
        count += 1 + shared;
        if (shared < run) {
          break;
        }
      } else {
        break;
      }
      base = slot >>> BASE_SHIFT;
    }
    return count;
  }

  /** How many bytes of the record, up to MAX_RUN, equal the chain text. */
  private int sharedBytes(byte[] record, int position, int textOffset) {
    int left = record.length - position;
    boolean inside = left >= MAX_RUN;
    long first = inside ? Wide.text(record, position) : Wide.clippedText(record, position);
    long second = inside ? Wide.text(record, position + 8) : Wide.clippedText(record, position + 8);
    int inFirst = Wide.sharedBytes(first, Wide.text(chainText, textOffset));
    int inSecond = Wide.sharedBytes(second, Wide.text(chainText, textOffset + 8));
    // The second word counts only if all eight bytes of the first are alike.
    return Math.min(left, inFirst + (inSecond & -(inFirst >>> 3)));
  }

  private static DoubleArrayLayout newLayout() {
    return new DoubleArrayLayout(1 << (Integer.SIZE - BASE_SHIFT));
  }

  /** By a trial layout: arrays that grew on the way would take three times their size at K=20. */
  private static int countSlots(Forest forest) {
    DoubleArrayLayout layout = newLayout();
    for (Tree tree : forest.trees()) {
      if (tree.entries() > 0) {
        placeSiblings(tree, tree.nextSiblings(), 0, layout);
      }
    }
    return layout.slots();
  }

  /** Places what {@link #addSiblings} adds, in the same order. */
  private static void placeSiblings(
      Tree tree, int[] nextSiblings, int first, DoubleArrayLayout layout) {
    if (layout.place(tree, nextSiblings, first) == DoubleArrayLayout.NO_CHILDREN) {
      return;
    }
    int entry = first;
    do {
      int last = entry + runAfter(tree, nextSiblings, entry);
      if (!tree.isLeaf(last)) {
        placeSiblings(tree, nextSiblings, last + 1, layout);
      }
      entry = nextSiblings[entry];
    } while (entry != 0);
  }

  /** Adds {@code first}, its later siblings and all below them, and returns their base. */
  private int addSiblings(
      Tree tree, int[] nextSiblings, int[] codes, int first, DoubleArrayLayout layout) {
    int base = layout.place(tree, nextSiblings, first);
    if (base == DoubleArrayLayout.NO_CHILDREN) {
      return base;
    }
    int entry = first;
    do {
      int run = runAfter(tree, nextSiblings, entry);
      int slot = base + tree.label(entry);
      slotMatches[slot] = run == 0 ? match(tree, codes, entry) : chainNodes << 8 | run;
      for (int node = entry; run > 0 && node <= entry + run; node++) {
        chainText[chainNodes] = (byte) tree.label(node);
        chainMatches[chainNodes++] = match(tree, codes, node);
      }
      int childBase =
          tree.isLeaf(entry + run)
              ? DoubleArrayLayout.NO_CHILDREN
              : addSiblings(tree, nextSiblings, codes, entry + run + 1, layout);
      slots[slot] = childBase << BASE_SHIFT | (run == 0 ? PLAIN : CHAIN) | tree.label(entry);
      entry = nextSiblings[entry];
    } while (entry != 0);
    return base;
  }

  private static long match(Tree tree, int[] codes, int entry) {
    long code = codes[Tree.FIRST_ENTRY + entry];
    return code << Integer.SIZE | tree.nextTree(entry) << Byte.SIZE | tree.depth(entry);
  }

  /** The run of the chain that starts at the entry, or 0 if it starts none. */
  private static int runAfter(Tree tree, int[] nextSiblings, int entry) {
    int run = 0;
    while (run < MAX_RUN && !tree.isLeaf(entry + run) && nextSiblings[entry + run + 1] == 0) {
      run++;
    }
    return run < MIN_RUN ? 0 : run;
  }
}
