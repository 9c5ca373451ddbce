package io.github.kafkalzw.analysis;

import static io.github.kafkalzw.analysis.Advisor.words;

import io.github.kafkalzw.batches.BatchSample;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.settings.LzwConfig;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Function;

/**
 * What dictionary version 2 would add. It is never advised unasked, since old readers refuse it.
 */
final class Version2 {
  private static final String ADDS_NOTHING = "Dictionary version 2 would add nothing worth having.";

  /** Its training takes longer than all else that a survey does to a topic, so not all get one. */
  private static final int FIRST_TOPICS = 10;

  private static final int LARGEST_TOPICS = 3;

  /** The sizes of the largest topics so far, the least of them first. */
  private final PriorityQueue<Double> largest = new PriorityQueue<>();

  private int asked;

  /**
   * Not thread-safe.
   *
   * @param suited whether the topic uses kafka-lzw, or should
   */
  boolean isWorthTrying(BatchSample sample, TrainingOptions options, boolean suited) {
    double rate = suited && sample.recordsPerDay() > 0 ? sample.recordsPerDay() : 0;
    return options.version() == 2 || isEarlyOrLarge(sample.bytesPerRecord() * rate);
  }

  /** Whether it is among the first, or among the largest so far. */
  boolean isEarlyOrLarge(double bytesPerDay) {
    largest.add(bytesPerDay);
    boolean large = largest.size() <= LARGEST_TOPICS || largest.remove() < bytesPerDay;
    return ++asked <= FIRST_TOPICS || large;
  }

  /**
   * A dictionary of version 2, unless the trainer keeps version 1.
   *
   * @param trained what {@code trainer} gave for these options
   */
  static Optional<Dictionary> beside(
      Dictionary trained, TrainingOptions options, Function<TrainingOptions, Dictionary> trainer) {
    return Optional.of(options.version() == 2 ? trained : trainer.apply(options.withVersion(2)))
        .filter(dictionary -> dictionary.version() == 2);
  }

  /**
   * Of the bytes with the user's options, and with version 2; the latter NaN if there is none.
   *
   * @param lastStep what follows the setting, before the full stop; may be empty
   */
  static String describe(
      TrainingOptions options, double bytes, double withVersion2, String what, String lastStep) {
    double gain = 1 - withVersion2 / bytes;
    if (options.version() == 2 && !Double.isNaN(gain)) {
      return "The figures are for dictionary version 2, which readers before 1.2 refuse.";
    }
    return gain >= Choice.LEAST_GAIN
        ? words(
            "Dictionary version 2 would save %.0f%% more of %s: upgrade every reader, and then set %s=2%s.",
            100 * gain, what, LzwConfig.DICTIONARY_VERSION, lastStep)
        : ADDS_NOTHING;
  }
}
