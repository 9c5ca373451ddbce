package io.github.kafkalzw.learning;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.Pointer;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sample that is due for training, and the rules that its candidate must pass.
 *
 * @param bytesPerSecond the topic's recent rate
 * @param basis the topic's pointer when it was planned
 */
public record TrainingPlan(
    Kind kind, List<byte[]> records, double bytesPerSecond, @Nullable Current basis) {
  private static final double FIRST_MARGIN = 0.03;

  /** Small, since there are at most three such steps, and the last dictionary stays for good. */
  private static final double GROWTH_MARGIN = 0.01;

  private static final double DRIFT_MARGIN = 0.10;

  /** After drift, a candidate must save its own size within this time, at the recent rate. */
  private static final Duration PAYBACK = Duration.ofDays(1);

  /** A sample this close to full leaves a full one nothing to add. */
  private static final int NEARLY_FULL = Reservoir.FULL / 10 * 9;

  public enum Kind {
    /** The sample is larger than the one that the current dictionary came from. */
    GROWTH,
    /** The sample is newer. */
    DRIFT
  }

  int sampleBytes() {
    return records.stream().mapToInt(Reservoir::weight).sum();
  }

  public Candidate train(TrainingOptions options, @Nullable Dictionary current) {
    return new Candidate(
        kind == Kind.DRIFT && current != null ? Candidate.sinceDrift(records, current) : records,
        options);
  }

  public boolean isWorthwhile(Candidate candidate, @Nullable Dictionary current) {
    Candidate.Saving saving = candidate.savingOver(current);
    if (kind == Kind.GROWTH) {
      return saving.ofFrames() >= (current == null ? FIRST_MARGIN : GROWTH_MARGIN);
    }
    double savedBytes = saving.ofRecords() * bytesPerSecond * (double) PAYBACK.toSeconds();
    return saving.ofFrames() >= DRIFT_MARGIN && savedBytes >= candidate.dictionary().fileBytes();
  }

  /** What the pointer says of growth after this training. */
  public int progress() {
    if (kind == Kind.DRIFT && basis != null) {
      return basis.pointer().sampleBytes();
    }
    // A full dictionary goes on too: a larger sample chooses its 2^K entries better.
    return sampleBytes() >= NEARLY_FULL ? Pointer.SETTLED : sampleBytes();
  }
}
