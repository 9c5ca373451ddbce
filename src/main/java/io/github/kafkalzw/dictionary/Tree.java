package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.Huffman;

/**
 * The phrases that may follow a certain text, their code lengths, and the tree that follows each.
 * Its arrays never change.
 *
 * <p>Entries stand in preorder with siblings by rising label, so an entry's phrase is the phrase of
 * the last entry before it that is one level up, and then its label. A tree's symbols are the three
 * control symbols and then its entries.
 */
final class Tree {
  static final int MAX_DEPTH = 255;

  static final int END = 0;
  static final int ESCAPE = 1;
  static final int REPEAT = 2;
  static final int FIRST_ENTRY = 3;

  private final byte[] depths;
  private final byte[] labels;
  private final byte[] codeLengths;
  private final byte[] nextTrees;

  /** Code lengths are by symbol, and the others by entry. */
  Tree(byte[] depths, byte[] labels, byte[] codeLengths, byte[] nextTrees) {
    this.depths = depths;
    this.labels = labels;
    this.codeLengths = codeLengths;
    this.nextTrees = nextTrees;
  }

  /**
   * The longest code that a tree of this size may have. The limit keeps the decoder's tables in
   * proportion to the entries.
   */
  static int maxCodeLength(int entries) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(entries + FIRST_ENTRY) + 5;
  }

  int entries() {
    return depths.length;
  }

  /** The length of the entry's phrase; 0 just past the last entry. */
  int depth(int entry) {
    return entry < depths.length ? depths[entry] & 0xFF : 0;
  }

  /** The last byte of the entry's phrase. */
  int label(int entry) {
    return labels[entry] & 0xFF;
  }

  /** The tree of the symbol after this entry. */
  int nextTree(int entry) {
    return nextTrees[entry] & 0xFF;
  }

  boolean isLeaf(int entry) {
    return depth(entry + 1) <= depth(entry);
  }

  /** For each entry its next sibling, or 0 for none. */
  int[] nextSiblings() {
    int[] next = new int[entries()];
    int[] latestAtDepth = new int[MAX_DEPTH + 1];
    for (int entry = 0; entry < entries(); entry++) {
      if (entry > 0 && isLeaf(entry - 1)) {
        next[latestAtDepth[depth(entry)]] = entry;
      }
      latestAtDepth[depth(entry)] = entry;
    }
    return next;
  }

  /** By symbol. Callers do not change it. */
  byte[] codeLengths() {
    return codeLengths;
  }

  /** The canonical Huffman codes, by symbol. */
  int[] codes() {
    return Huffman.codes(codeLengths);
  }

  /** The leaves' phrases added up. Every other phrase is a prefix of one of them. */
  int leafBytes() {
    int bytes = 0;
    for (int entry = 0; entry < entries(); entry++) {
      bytes += isLeaf(entry) ? depth(entry) : 0;
    }
    return bytes;
  }
}
