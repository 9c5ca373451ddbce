package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.Lzw;
import io.github.kafkalzw.dictionary.ageing.Ageing;
import io.github.kafkalzw.dictionary.context.ContextChooser;
import io.github.kafkalzw.dictionary.context.ContextTrees;
import io.github.kafkalzw.dictionary.context.PhraseStarts;
import io.github.kafkalzw.dictionary.exclusion.SampleRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Grows a dictionary on sample records and freezes it. Thread-safe. */
public final class DictionaryTrainer {
  /** Training reads no more of a sample than this. */
  public static final int MAX_SAMPLE_BYTES = 4_000_000;

  private static final int GROWING_PASSES = 3;

  /** One record in this many is a probe: the first pass leaves it out, and is judged on it. */
  private static final int PROBE_STRIDE = 16;

  /** The newest records, one in this many, are held out to judge the two versions. */
  private static final int HELD_OUT_SHARE = 8;

  /** Older readers cannot read version 2, and it is a little slower, so it must save this share. */
  private static final double MIN_VERSION_2_SAVING = 0.03;

  /** More gain under 1%, and slow the decoder, whose tables then outgrow the processor's cache. */
  private static final int MAX_CONTEXT_TREES = 96;

  /** What a frame has before its codes. */
  private static final int HEADER_BYTES = 5;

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

  /**
   * The same, with all that the options exclude kept out in that way. Where they ask for version 2
   * and it gains under 3%, the result is the dictionary that version 1 gives.
   */
  public static Dictionary train(List<byte[]> records, TrainingOptions options) {
    int bits = options.bits();
    // Marked before ageing, which could change a text so that a pattern misses it.
    List<SampleRecord> sample = Ageing.ofMarked(options.exclusion().mark(sampleOf(records)));
    Contexts contexts = Contexts.of(sample);
    Optional<Dictionary> ofVersion2 =
        options.version() == 2 ? version2(sample, contexts, bits) : Optional.empty();
    return ofVersion2.orElseGet(() -> version1(sample, contexts, bits, null));
  }

  private static Dictionary version1(
      List<SampleRecord> sample, Contexts contexts, int bits, @Nullable PhraseStarts starts) {
    List<SampleRecord> probes = new ArrayList<>();
    List<SampleRecord> others = new ArrayList<>();
    for (int i = 0; i < sample.size(); i++) {
      (i % PROBE_STRIDE == 0 ? probes : others).add(sample.get(i));
    }
    var forest = new GrowingForest(bits, contexts, ContextTrees.none(contexts.trees()), false);
    forest.grow(others, 1);
    forest.judgeRepeats(probes);
    forest.grow(sample, GROWING_PASSES - 1);
    return forest.freeze(sample, starts);
  }

  /**
   * Trains both versions on the older records. If version 2 pays on the newest, it learns those
   * too. Version 1's phrases choose contexts for a draft, and the draft's phrases choose better
   * ones.
   */
  private static Optional<Dictionary> version2(
      List<SampleRecord> sample, Contexts contexts, int bits) {
    int split = sample.size() - sample.size() / HELD_OUT_SHARE;
    List<SampleRecord> older = sample.subList(0, split);
    List<SampleRecord> heldOut = sample.subList(split, sample.size());

    PhraseStarts starts = new PhraseStarts();
    Dictionary rival = version1(older, contexts, bits, starts);
    GrowingForest forest = forestFor(starts, contexts, rival);
    forest.grow(older, 1);
    forest = forestFor(forest.phraseStarts(older), contexts, rival);
    forest.grow(older, GROWING_PASSES - 1);
    long toBeat = (long) (frameBytes(rival, heldOut) * (1 - MIN_VERSION_2_SAVING));
    if (frameBytes(forest.freeze(older, null), heldOut) >= toBeat) {
      return Optional.empty();
    }
    forest.grow(sample, 1);
    return Optional.of(forest.freeze(sample, null));
  }

  private static GrowingForest forestFor(PhraseStarts starts, Contexts contexts, Dictionary last) {
    int maxTrees = Math.min(Contexts.MAX_TREES, contexts.trees() + MAX_CONTEXT_TREES);
    ContextTrees chosen = ContextChooser.choose(starts, contexts.trees(), maxTrees);
    return new GrowingForest(last.bits(), contexts, chosen, last.usesRepeats());
  }

  /** About what a writer would make of the records, in record mode where the dictionary fails. */
  private static long frameBytes(Dictionary dictionary, List<SampleRecord> records) {
    int longest = records.stream().mapToInt(record -> record.bytes().length).max().orElse(0);
    byte[] out = new byte[HEADER_BYTES + Lzw.maxEncodedLength(longest) + Dictionary.ENCODE_SLACK];
    long bytes = 0;
    for (SampleRecord marked : records) {
      byte[] record = marked.bytes();
      int end = dictionary.encode(record, out, HEADER_BYTES, record.length);
      bytes +=
          end < record.length
              ? end
              : Math.min(record.length, Lzw.encode(record, dictionary.bits(), out, HEADER_BYTES));
    }
    return bytes;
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
}
