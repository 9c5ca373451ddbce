package io.github.kafkalzw.dictionary;

import java.util.List;

/**
 * All that a dictionary holds.
 *
 * @param bits K: the trees have at most 2^K entries together
 * @param repeats whether writers should search for repeats; readers accept them either way
 * @param usualSize what 256 bytes of the training sample compressed to, at most 255
 * @param salt changes the dictionary's id and nothing else
 * @param trees {@link Tree#COUNT} trees, by preceding byte
 */
record Forest(int bits, boolean repeats, int usualSize, int salt, List<Tree> trees) {
  /** Bounds {@link #leafBytes}, and with it the memory that a dictionary can ask of a reader. */
  static int maxLeafBytes(int bits) {
    return 32 << bits;
  }

  int entries() {
    return trees.stream().mapToInt(Tree::entries).sum();
  }

  int leafBytes() {
    return trees.stream().mapToInt(Tree::leafBytes).sum();
  }
}
