package io.github.kafkalzw.batches;

import java.time.Duration;
import java.util.Optional;

/**
 * How fast a topic is written to, by its records' timestamps.
 *
 * @param offsetsPerDay NaN where they cannot tell
 * @param period the time over which the rate was taken: a day, or less where the log reaches back
 *     less far
 */
public record Activity(double offsetsPerDay, Duration period) {
  static final Duration DAY = Duration.ofDays(1);
  static final Activity UNKNOWN = new Activity(Double.NaN, Duration.ZERO);

  /** Why there is no rate, as a sentence. */
  public Optional<String> doubt() {
    return Double.isNaN(offsetsPerDay)
        ? Optional.of(
            "It has no rate, since its latest timestamps are missing or lie in the future.")
        : Optional.empty();
  }
}
