package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.dictionary.context.ContextTrees;
import io.github.kafkalzw.dictionary.context.PhraseStarts;
import io.github.kafkalzw.dictionary.exclusion.SampleRecord;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One dictionary, from no entries until it is frozen. Not thread-safe. */
final class GrowingForest {
  /** Bounds the trainer's memory at a large K. */
  private static final int MAX_NEW_NODES = 1_000_000;

  /**
   * Searching for repeats costs about a tenth of the encoder's speed, so it must save this share.
   */
  private static final double MIN_REPEAT_SAVING = 0.03;

  private final int version;
  private final int bits;
  private final Contexts contexts;
  private final ContextTrees contextTrees;
  private final TrainingTrie trie;
  private boolean repeats;

  /** With no context trees, it is of version 1. */
  GrowingForest(int bits, Contexts contexts, ContextTrees contextTrees, boolean repeats) {
    this.version = contextTrees.isEmpty() ? 1 : 2;
    this.bits = bits;
    this.contexts = contexts;
    this.contextTrees = contextTrees;
    this.trie = new TrainingTrie(contextTrees.trees());
    this.repeats = repeats;
  }

  /**
   * Growth may run out part way, so the passes start from either end in turn. Version 2's trees are
   * narrower and fit later records worse, so its last pass favours the newest.
   */
  void grow(List<SampleRecord> records, int passes) {
    List<SampleRecord> reversed = new ArrayList<>(records);
    Collections.reverse(reversed);
    for (int left = passes; left > 0; left--) {
      boolean newestFirst = (left % 2 == 1) == (version == 2);
      // A trie far larger than 2^K parses so differently that its counts mislead the pruning.
      pass(repeats).grow(newestFirst ? reversed : records, Math.min(4 << bits, MAX_NEW_NODES));
      trie.prune(DictionaryFile.maxEntries(version, bits), Forest.maxLeafBytes(bits));
    }
  }

  /** Turns the search for repeats on if it pays on these records, which growth has not seen. */
  void judgeRepeats(List<SampleRecord> probes) {
    long without = pass(false).count(probes, null, null).cost();
    long with = pass(true).count(probes, null, null).cost();
    trie.clearCounts();
    repeats = with < without * (1 - MIN_REPEAT_SAVING);
  }

  PhraseStarts phraseStarts(List<SampleRecord> records) {
    PhraseStarts starts = new PhraseStarts();
    pass(repeats).count(records, null, starts);
    trie.clearCounts();
    return starts;
  }

  /** Fits the codes to the records, and tells {@code starts} of their phrases. */
  Dictionary freeze(List<SampleRecord> records, @Nullable PhraseStarts starts) {
    NextTrees next = new NextTrees(trie, contexts, contextTrees);
    TrainingPass counts = pass(repeats).count(records, next, starts);
    List<Tree> trees = TreeFreezer.freeze(version, trie, counts, next);
    trie.clearCounts();
    return Dictionary.of(new Forest(version, bits, repeats, 0, contexts, trees));
  }

  private TrainingPass pass(boolean withRepeats) {
    return new TrainingPass(trie, contexts, contextTrees, withRepeats);
  }
}
