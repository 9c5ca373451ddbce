package io.github.kafkalzw.cli.demo;

import java.time.Duration;

/**
 * When each record is due. The replay starts slowly, so that a few reports show the ratio before
 * the first dictionary, and then speeds up as far as it must to end in time.
 */
record Pace(long totalBytes) {
  private static final long SLOW_BYTES_PER_SECOND = 64 << 10;

  /** Past the 256 KiB at which the first dictionary is trained, with time for the training. */
  private static final long SLOW_BYTES = 6 * SLOW_BYTES_PER_SECOND;

  private static final long SECONDS_FOR_THE_REST = 14;

  /** The time from the start to the record that follows {@code sentBytes}. */
  Duration due(long sentBytes) {
    long slow = Math.min(sentBytes, SLOW_BYTES);
    long laterBytesPerSecond =
        Math.max(SLOW_BYTES_PER_SECOND, (totalBytes - SLOW_BYTES) / SECONDS_FOR_THE_REST);
    return Duration.ofMillis(
        slow * 1000 / SLOW_BYTES_PER_SECOND + (sentBytes - slow) * 1000 / laterBytesPerSecond);
  }
}
