package io.github.kafkalzw.dictionary;

import java.util.List;

/**
 * All that a dictionary holds.
 *
 * @param version that of the stored form. In version 1 an entry's next tree is its last byte's.
 * @param bits K: the trees have at most 2^K entries together
 * @param repeats whether writers should search for repeats; readers accept them either way
 * @param salt changes the dictionary's id and nothing else
 * @param contexts which of the trees follows each byte, where no entry says
 */
record Forest(
    int version, int bits, boolean repeats, int salt, Contexts contexts, List<Tree> trees) {
  /** Bounds {@link #leafBytes}, and with it the memory that a dictionary can ask of a reader. */
  static int maxLeafBytes(int bits) {
    return Math.min(32 << bits, 8 << 20);
  }

  Forest withSalt(int salt) {
    return new Forest(version, bits, repeats, salt, contexts, trees);
  }

  int entries() {
    return trees.stream().mapToInt(Tree::entries).sum();
  }

  int leafBytes() {
    return trees.stream().mapToInt(Tree::leafBytes).sum();
  }
}
