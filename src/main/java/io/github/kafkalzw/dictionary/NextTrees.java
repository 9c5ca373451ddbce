package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.dictionary.context.Context;
import io.github.kafkalzw.dictionary.context.ContextTrees;

/**
 * The tree that is to follow each node of a trie that has stopped growing. At first it is the tree
 * of the node's own text. A short phrase does not show all of its context, so the places in the
 * sample at which it ends then vote. Not thread-safe.
 */
final class NextTrees {
  // By node.
  private final byte[] trees;
  private final int[] leads;

  NextTrees(TrainingTrie trie, Contexts contexts, ContextTrees contextTrees) {
    trees = new byte[trie.size()];
    leads = new int[trie.size()];
    long[] known = new long[trie.size()];
    for (int node = 0; node < trie.size(); node++) {
      if (node < trie.roots()) {
        known[node] = contextTrees.contextOf(node);
      } else {
        known[node] = Context.then(known[trie.parent(node)], trie.label(node));
        trees[node] = (byte) contextTrees.treeOf(known[node], contexts.treeAfter(trie.label(node)));
      }
    }
  }

  /** A tree with more than half of a node's votes wins, by Boyer and Moore's count. */
  void vote(int node, int tree) {
    if (leads[node] == 0) {
      trees[node] = (byte) tree;
    }
    leads[node] += of(node) == tree ? 1 : -1;
  }

  int of(int node) {
    return trees[node] & 0xFF;
  }
}
