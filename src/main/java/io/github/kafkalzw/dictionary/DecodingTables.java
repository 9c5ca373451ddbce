package io.github.kafkalzw.dictionary;

import java.util.Arrays;

/**
 * The trees laid out for the decoder. They never change once built.
 *
 * <p>Every code takes the same two loads, so the decoder has no branch on a code's length. The
 * first GROUP_BITS bits pick a group of the tree, which says how many bits its longest code has;
 * those bits pick the symbol. Canonical codes of one group mostly have one length, so there are few
 * more slots than symbols, and the common symbols lie together.
 */
final class DecodingTables {
  /** Phrases are copied this many bytes at a time, and the text is padded for that. */
  static final int COPY_BYTES = 32;

  private static final int GROUP_BITS = 6;

  /**
   * By tree << GROUP_BITS | group: bias << 5 | (32 - longest code). A symbol's slot is the bias
   * plus that many leading bits of the stream. With codes of 26 bits the bias falls to nearly
   * -2^26, so it needs all its 27 bits.
   */
  private final int[] groups;

  /**
   * Next tree's first group << 48 | text offset << 16 | phrase length << 8 | code length. A control
   * symbol has phrase length 0, and its number in place of the offset.
   */
  private long[] symbols = new long[1024];

  private int slots;

  /** The leaves' phrases. An inner entry points at the start of its first leaf's. */
  private final byte[] text;

  private int textEnd;
  private final Contexts contexts;

  DecodingTables(Forest forest) {
    contexts = forest.contexts();
    groups = new int[forest.trees().size() << GROUP_BITS];
    text = new byte[forest.leafBytes() + COPY_BYTES];
    for (int index = 0; index < forest.trees().size(); index++) {
      Tree tree = forest.trees().get(index);
      int[] codes = tree.codes();
      addGroups(index << GROUP_BITS, codes, tree.codeLengths());
      addSymbols(index << GROUP_BITS, codes, tree);
    }
    symbols = Arrays.copyOf(symbols, slots);
  }

  /** The symbol that {@code window} starts with. A tree is given as its first group. */
  long symbol(int tree, long window) {
    return symbols[slot(groups[tree + (int) (window >>> -GROUP_BITS)], window)];
  }

  int treeAfter(byte previous) {
    return contexts.treeAfter(previous & 0xFF) << GROUP_BITS;
  }

  byte[] text() {
    return text;
  }

  static int codeLength(long symbol) {
    return (int) symbol & 0x3F;
  }

  static int phraseLength(long symbol) {
    return (int) symbol >>> 8 & 0xFF;
  }

  static int textOffset(long symbol) {
    return (int) (symbol >>> 16);
  }

  static int control(long symbol) {
    return textOffset(symbol);
  }

  static int nextTree(long symbol) {
    return (int) (symbol >>> 48);
  }

  private static int slot(int group, long window) {
    // An int's shift takes only the low five bits of its count.
    return (group >> 5) + ((int) (window >>> Integer.SIZE) >>> group);
  }

  private void addGroups(int firstGroup, int[] codes, byte[] lengths) {
    int[] longest = new int[1 << GROUP_BITS];
    Arrays.fill(longest, GROUP_BITS);
    for (int symbol = 0; symbol < codes.length; symbol++) {
      int group = (int) ((long) codes[symbol] << -lengths[symbol] >>> -GROUP_BITS);
      longest[group] = Math.max(longest[group], lengths[symbol]);
    }
    for (int group = 0; group < longest.length; group++) {
      int bias = slots - (group << (longest[group] - GROUP_BITS));
      groups[firstGroup + group] = bias << 5 | (Integer.SIZE - longest[group]);
      slots += 1 << (longest[group] - GROUP_BITS);
    }
    if (slots > symbols.length) {
      symbols = Arrays.copyOf(symbols, slots + slots / 2);
    }
  }

  private void addSymbols(int firstGroup, int[] codes, Tree tree) {
    byte[] lengths = tree.codeLengths();
    for (int control = 0; control < Tree.FIRST_ENTRY; control++) {
      put(firstGroup, codes[control], lengths[control], (long) control << 16);
    }
    byte[] path = new byte[Tree.MAX_DEPTH];
    for (int entry = 0; entry < tree.entries(); entry++) {
      int depth = tree.depth(entry);
      path[depth - 1] = (byte) tree.label(entry);
      long phrase = (long) treeAfter(path[depth - 1]) << 48 | (long) textEnd << 16 | depth << 8;
      put(firstGroup, codes[Tree.FIRST_ENTRY + entry], lengths[Tree.FIRST_ENTRY + entry], phrase);
      if (tree.isLeaf(entry)) {
        System.arraycopy(path, 0, text, textEnd, depth);
        textEnd += depth;
      }
    }
  }

  /** Fills the slots from that of the code followed by zeros to that of it followed by ones. */
  private void put(int firstGroup, int code, int length, long symbol) {
    long lowest = (long) code << -length;
    long highest = lowest | -1L >>> length;
    int from = slot(groups[firstGroup + (int) (lowest >>> -GROUP_BITS)], lowest);
    int to = slot(groups[firstGroup + (int) (highest >>> -GROUP_BITS)], highest);
    Arrays.fill(symbols, from, to + 1, symbol | length);
  }
}
