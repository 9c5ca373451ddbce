package io.github.kafkalzw.dictionary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Estimates how often each entry is used. A dictionary stores no counts, but a code of n bits
 * stands for about 2^-n of its tree's uses, and each entry leads to its next tree.
 */
final class PhraseRanking {
  private static final int ROUNDS = 32;

  private PhraseRanking() {}

  static List<Dictionary.Phrase> mostUsed(Forest forest, int count) {
    Comparator<Dictionary.Phrase> byShare = Comparator.comparingDouble(Dictionary.Phrase::share);
    PriorityQueue<Dictionary.Phrase> best = new PriorityQueue<>(byShare);
    double[] treeShares = treeShares(forest);
    byte[] path = new byte[Tree.MAX_DEPTH];
    for (int context = 0; context < forest.trees().size(); context++) {
      Tree tree = forest.trees().get(context);
      for (int entry = 0; entry < tree.entries(); entry++) {
        path[tree.depth(entry) - 1] = (byte) tree.label(entry);
        double share = treeShares[context] * shareInTree(tree, Tree.FIRST_ENTRY + entry);
        best.add(new Dictionary.Phrase(Arrays.copyOf(path, tree.depth(entry)), share));
        if (best.size() > count) {
          best.remove();
        }
      }
    }
    List<Dictionary.Phrase> ranked = new ArrayList<>(best);
    ranked.sort(byShare.reversed());
    return ranked;
  }

  /** Follows the chain from tree to tree until its shares settle. */
  private static double[] treeShares(Forest forest) {
    double[] shares = new double[forest.trees().size()];
    shares[Contexts.START] = 1;
    for (int round = 0; round < ROUNDS; round++) {
      double[] next = new double[forest.trees().size()];
      for (int context = 0; context < forest.trees().size(); context++) {
        Tree tree = forest.trees().get(context);
        // Half stays put, so that a chain that cycles settles too.
        double moving = shares[context] / 2;
        next[context] += moving;
        for (int entry = 0; entry < tree.entries(); entry++) {
          next[tree.nextTree(entry)] += moving * shareInTree(tree, Tree.FIRST_ENTRY + entry);
        }
        next[Contexts.START] += moving * shareInTree(tree, Tree.END);
      }
      double sum = Arrays.stream(next).sum();
      Arrays.setAll(shares, context -> next[context] / sum);
    }
    return shares;
  }

  private static double shareInTree(Tree tree, int symbol) {
    return Math.scalb(1.0, -tree.codeLengths()[symbol]);
  }
}
