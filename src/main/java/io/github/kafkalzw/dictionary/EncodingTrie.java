package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.Huffman;
import java.util.Arrays;
import java.util.BitSet;

/** The trees laid out for the encoder. */
final class EncodingTrie {
  static final int CHAIN = Integer.getInteger("chain", 6);
  int[] slots = new int[1024];
  int[] codes = new int[1024];
  final int[] roots = new int[Tree.COUNT];
  final int[] controlCodes = new int[Tree.COUNT * 4];

  /** chain: [length][base after] then codes..; text separately */
  int[] chainCodes = new int[1024];

  byte[] chainText = new byte[1024];
  int chainEnd;
  private final BitSet taken = new BitSet(), bases = new BitSet();
  private int searchFrom = 256, top = 512;

  EncodingTrie(Forest forest) {
    for (int t = 0; t < Tree.COUNT; t++) {
      Tree tree = forest.trees().get(t);
      int[] c = Huffman.codes(tree.codeLengths());
      for (int s = 0; s < c.length; s++) c[s] = c[s] << 5 | tree.codeLengths()[s];
      System.arraycopy(c, 0, controlCodes, t * 4, 3);
      int n = tree.entries();
      int[] sibling = new int[n];
      int[] last = new int[257];
      for (int e = 0; e < n; e++) {
        int d = tree.depth(e);
        if (e > 0 && tree.depth(e - 1) >= d) sibling[last[d]] = e;
        last[d] = e;
      }
      roots[t] = n == 0 ? 0 : place(tree, c, sibling, 0);
    }
    slots = Arrays.copyOf(slots, top + 256);
    codes = Arrays.copyOf(codes, top + 256);
    chainCodes = Arrays.copyOf(chainCodes, chainEnd + 8);
    chainText = Arrays.copyOf(chainText, chainEnd + 16);
  }

  private int place(Tree tree, int[] c, int[] sibling, int first) {
    int low = tree.label(first);
    int base;
    search:
    for (int at = taken.nextClearBit(Math.max(searchFrom, top - 512));
        ;
        at = taken.nextClearBit(at + 1)) {
      base = at - low;
      if (bases.get(base)) continue;
      for (int e = sibling[first]; e != 0; e = sibling[e])
        if (taken.get(base + tree.label(e))) continue search;
      break;
    }
    bases.set(base);
    int e = first;
    do {
      taken.set(base + tree.label(e));
      top = Math.max(top, base + tree.label(e) + 1);
      e = sibling[e];
    } while (e != 0);
    if (top > slots.length) {
      slots = Arrays.copyOf(slots, 2 * top);
      codes = Arrays.copyOf(codes, 2 * top);
    }
    e = first;
    do {
      int run = 0;
      while (!tree.isLeaf(e + run) && sibling[e + run + 1] == 0) run++;
      int next;
      if (run >= CHAIN) {
        int at = chainEnd;
        chainEnd += run + 2;
        if (chainEnd > chainCodes.length) {
          chainCodes = Arrays.copyOf(chainCodes, 2 * chainEnd);
          chainText = Arrays.copyOf(chainText, 2 * chainEnd);
        }
        chainText[at] = (byte) run;
        for (int i = 0; i <= run; i++) {
          chainCodes[at + 1 + i] = c[3 + e + i];
          if (i > 0) chainText[at + i] = (byte) tree.label(e + i);
        }
        int after = tree.isLeaf(e + run) ? 0 : place(tree, c, sibling, e + run + 1);
        chainCodes[at] = after;
        next = at << 10 | 512;
      } else next = tree.isLeaf(e) ? 0 : place(tree, c, sibling, e + 1) << 10;
      slots[base + tree.label(e)] = next | 256 | tree.label(e);
      codes[base + tree.label(e)] = c[3 + e];
      e = sibling[e];
    } while (e != 0);
    return base;
  }

  long memoryBytes() {
    return 8L * slots.length + 5L * chainCodes.length;
  }
}
