package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.Huffman;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Turns a counted training trie into trees with Huffman codes. */
final class TreeFreezer {
  /** The weight of one counted use. Smoothing adds fractions of it. */
  private static final long USE = 16;

  private final int version;
  private final TrainingTrie trie;
  private final TrainingPass counts;
  private final NextTrees next;

  // All by node. Siblings are linked by rising label.
  private final int[] firstChild;
  private final int[] nextSibling;
  private final int[] childCounts;
  private final int[] descendants;

  private TreeFreezer(int version, TrainingTrie trie, TrainingPass counts, NextTrees next) {
    this.version = version;
    this.next = next;
    this.trie = trie;
    this.counts = counts;
    firstChild = new int[trie.size()];
    nextSibling = new int[trie.size()];
    childCounts = new int[trie.size()];
    descendants = new int[trie.size()];

    long[] byFallingLabel = new long[trie.size() - trie.roots()];
    for (int node = trie.size() - 1; node >= trie.roots(); node--) {
      byFallingLabel[node - trie.roots()] = (long) -trie.label(node) << 32 | node;
      descendants[trie.parent(node)] += descendants[node] + 1;
    }
    Arrays.sort(byFallingLabel);
    for (long labelled : byFallingLabel) {
      int node = (int) labelled;
      int parent = trie.parent(node);
      nextSibling[node] = firstChild[parent];
      firstChild[parent] = node;
      childCounts[parent]++;
    }
  }

  /** {@code counts} is the only pass since the trie was last pruned. */
  static List<Tree> freeze(int version, TrainingTrie trie, TrainingPass counts, NextTrees next) {
    return IntStream.range(0, trie.roots())
        .mapToObj(new TreeFreezer(version, trie, counts, next)::tree)
        .toList();
  }

  private Tree tree(int root) {
    int entries = descendants[root];
    byte[] depths = new byte[entries];
    byte[] labels = new byte[entries];
    byte[] nextTrees = new byte[entries];
    long[] weights = new long[Tree.FIRST_ENTRY + entries];
    for (int symbol = 0; symbol < Tree.FIRST_ENTRY; symbol++) {
      weights[symbol] = USE * counts.controlCount(root, symbol) + USE / 4;
    }
    // A tree that has met many different bytes will meet more.
    weights[Tree.ESCAPE] += USE + USE / 4 * childCounts[root];

    int node = firstChild[root];
    int depth = 1;
    for (int entry = 0; entry < entries; entry++) {
      depths[entry] = (byte) depth;
      labels[entry] = (byte) trie.label(node);
      nextTrees[entry] = (byte) next.of(node);
      weights[Tree.FIRST_ENTRY + entry] = weight(node, depth);
      if (firstChild[node] != TrainingTrie.NONE) {
        node = firstChild[node];
        depth++;
        continue;
      }
      for (; depth > 1 && nextSibling[node] == TrainingTrie.NONE; depth--) {
        node = trie.parent(node);
      }
      node = nextSibling[node];
    }
    return new Tree(
        depths, labels, Huffman.codeLengths(weights, Tree.maxCodeLength(entries)), nextTrees);
  }

  /**
   * New records end their phrases early more often than the sample did: at forks, near roots, and
   * before digits. Version 2's trees have fewer counts each, which more smoothing would drown.
   */
  private long weight(int node, int depth) {
    int forks = childCounts[node] > 1 ? childCounts[node] : 0;
    if (version == 1) {
      return USE * trie.stops(node) + USE / 3 * (1 + forks) + USE / depth;
    }
    boolean beforeDigit = childCounts[node] > 0 && (char) (trie.label(firstChild[node]) - '0') < 10;
    return USE * trie.stops(node) + 1 + USE / 5 * (forks + (beforeDigit ? 1 : 0)) + USE / 2 / depth;
  }
}
