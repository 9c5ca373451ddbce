package io.github.kafkalzw.cli.demo;

import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * How long to pause before each record. The replay starts slowly, so that a few reports show the
 * ratio before the first dictionary. While that is trained it only trickles, which keeps the
 * reports coming that tell of its arrival. Then it goes as fast as it must to end soon. Not
 * thread-safe.
 */
final class Pace {
  private static final long SLOW_BYTES_PER_SECOND = 64 << 10;

  /** The sample on which the first dictionary is trained, and the most that a record adds to it. */
  private static final long FIRST_SAMPLE_BYTES = 256 << 10;

  private static final int MAX_SAMPLED_BYTES = 32 << 10;

  private static final long SECONDS_FOR_THE_REST = 14;
  private static final Duration SHORTEST_TRICKLE = Duration.ofMillis(500);

  /** Below the half minute after which the page calls its figures stale. */
  private static final Duration LONGEST_TRICKLE = Duration.ofSeconds(20);

  private final long laterBytesPerSecond;
  private final BooleanSupplier isLearning;
  private long sampledBytes;
  private Duration waited = Duration.ZERO;

  /** Takes whether the app may still come up with its first dictionary. */
  Pace(long totalBytes, BooleanSupplier isLearning) {
    this.laterBytesPerSecond = Math.max(SLOW_BYTES_PER_SECOND, totalBytes / SECONDS_FOR_THE_REST);
    this.isLearning = isLearning;
  }

  /** Returns the pause after a record of this size. A trickle slows down the longer it lasts. */
  Duration after(int bytes) {
    if (sampledBytes < FIRST_SAMPLE_BYTES) {
      int sampled = Math.min(bytes, MAX_SAMPLED_BYTES);
      sampledBytes += sampled;
      return Duration.ofSeconds(sampled).dividedBy(SLOW_BYTES_PER_SECOND);
    }
    if (!isLearning.getAsBoolean()) {
      return Duration.ofSeconds(bytes).dividedBy(laterBytesPerSecond);
    }
    Duration pause = SHORTEST_TRICKLE.plus(waited.dividedBy(20));
    pause = pause.compareTo(LONGEST_TRICKLE) < 0 ? pause : LONGEST_TRICKLE;
    waited = waited.plus(pause);
    return pause;
  }
}
