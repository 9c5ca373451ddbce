package io.github.kafkalzw.dictionary.context;

import java.util.ArrayList;
import java.util.List;

/**
 * The endings of contexts that have a tree of their own. These trees are numbered after the byte
 * trees. It never changes once chosen.
 */
public final class ContextTrees {
  /** A node of a trie that reads a context from its last byte back. */
  private static final class Node {
    final Node[] earlier = new Node[256];

    /** 0 for none. */
    int tree;
  }

  private final Node root = new Node();
  private final int byteTrees;
  private final List<Long> endings = new ArrayList<>();

  ContextTrees(int byteTrees) {
    this.byteTrees = byteTrees;
  }

  /** As in version 1. */
  public static ContextTrees none(int byteTrees) {
    return new ContextTrees(byteTrees);
  }

  void add(long context, int bytes) {
    Node node = root;
    for (int depth = 0; depth < bytes; depth++) {
      int value = Context.byteAt(context, depth);
      if (node.earlier[value] == null) {
        node.earlier[value] = new Node();
      }
      node = node.earlier[value];
    }
    node.tree = trees();
    endings.add(Context.ending(context, bytes));
  }

  public boolean isEmpty() {
    return endings.isEmpty();
  }

  /** How many trees there are of both kinds. */
  public int trees() {
    return byteTrees + endings.size();
  }

  /** The tree of the context's longest ending that has one, or else {@code byteTree}. */
  public int treeOf(long context, int byteTree) {
    int tree = byteTree;
    Node node = context == Context.UNKNOWN ? null : root;
    for (int depth = 0; node != null && depth < Context.BYTES; depth++) {
      node = node.earlier[Context.byteAt(context, depth)];
      tree = node == null || node.tree == 0 ? tree : node.tree;
    }
    return tree;
  }

  /** What is known of the context wherever this tree is used. */
  public long contextOf(int tree) {
    return tree < byteTrees ? Context.UNKNOWN : endings.get(tree - byteTrees);
  }
}
