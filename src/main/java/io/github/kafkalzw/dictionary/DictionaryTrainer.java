package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.dictionary.ageing.Ageing;
import io.github.kafkalzw.dictionary.exclusion.SampleRecord;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Grows a dictionary on sample records and freezes it. Thread-safe. */
public final class DictionaryTrainer {
  /** Training reads no more of a sample than this. */
  public static final int MAX_SAMPLE_BYTES = 4_000_000;

  private static final int GROWING_PASSES = 3;

  /** Bounds the trainer's memory at a large K. */
  private static final int MAX_NEW_NODES = 1_000_000;

  /** One record in this many is a probe: the first pass leaves it out, and is judged on it. */
  private static final int PROBE_STRIDE = 16;

  /**
   * Searching for repeats costs about a tenth of the encoder's speed, so it must save this share.
   */
  private static final double MIN_REPEAT_SAVING = 0.03;

  private DictionaryTrainer() {}

  /**
   * A dictionary of at most 2^bits entries, each of which occurs in three records or more, once
   * {@link Ageing} has moved the dates in some. The same records always give the same dictionary.
   * Too few records give one with no entries, which still encodes any record. No entry is grown
   * over more than three bytes in a row of an e-mail address before its {@code @}.
   */
  public static Dictionary train(List<byte[]> records, int bits) {
    return train(records, TrainingOptions.of(bits));
  }

  /** The same, with all that the options exclude kept out in that way. */
  public static Dictionary train(List<byte[]> records, TrainingOptions options) {
    int bits = options.bits();
    // Marked before ageing, which could change a text so that a pattern misses it.
    List<SampleRecord> sample = Ageing.of(options.exclusion().mark(sampleOf(records)));
    List<SampleRecord> probes = new ArrayList<>();
    List<SampleRecord> others = new ArrayList<>();
    for (int i = 0; i < sample.size(); i++) {
      (i % PROBE_STRIDE == 0 ? probes : others).add(sample.get(i));
    }
    Contexts contexts = Contexts.of(sample);
    TrainingTrie trie = new TrainingTrie(contexts.trees());

    growAndPrune(trie, contexts, false, others, bits);
    boolean repeats = repeatsPay(trie, contexts, probes);
    for (int pass = 1; pass < GROWING_PASSES; pass++) {
      // Growth may run out part way, so the passes start from either end in turn.
      Collections.reverse(sample);
      growAndPrune(trie, contexts, repeats, sample, bits);
    }
    List<Tree> trees =
        TreeFreezer.freeze(trie, TrainingPass.count(trie, contexts, repeats, sample));

    return Dictionary.of(new Forest(1, bits, repeats, 0, contexts, trees));
  }

  private static void growAndPrune(
      TrainingTrie trie, Contexts contexts, boolean repeats, List<SampleRecord> records, int bits) {
    // A trie far larger than 2^K parses so differently that its counts mislead the pruning.
    TrainingPass.grow(trie, contexts, repeats, records, Math.min(4 << bits, MAX_NEW_NODES));
    trie.prune(1 << bits, Forest.maxLeafBytes(bits));
  }

  private static List<byte[]> sampleOf(List<byte[]> records) {
    List<byte[]> sample = new ArrayList<>();
    int room = MAX_SAMPLE_BYTES;
    for (byte[] record : records) {
      if (record.length == 0 || record.length > MAX_SAMPLE_BYTES) {
        continue;
      }
      room -= record.length;
      if (room < 0) {
        break;
      }
      sample.add(record);
    }
    return sample;
  }

  private static boolean repeatsPay(
      TrainingTrie trie, Contexts contexts, List<SampleRecord> probes) {
    long without = TrainingPass.count(trie, contexts, false, probes).cost();
    long with = TrainingPass.count(trie, contexts, true, probes).cost();
    trie.clearCounts();
    return with < without * (1 - MIN_REPEAT_SAVING);
  }
}
