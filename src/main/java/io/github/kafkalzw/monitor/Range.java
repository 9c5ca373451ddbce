package io.github.kafkalzw.monitor;

import java.time.Duration;

/** The spans of time that the page can chart, each in buckets of one width. */
enum Range {
  MINUTES(Duration.ofMinutes(10), Duration.ofSeconds(1)),
  HOURS(Duration.ofHours(6), Duration.ofMinutes(1)),
  DAYS(Duration.ofDays(7), Duration.ofMinutes(30));

  final int buckets;
  final long bucketMillis;

  Range(Duration span, Duration bucket) {
    this.buckets = (int) span.dividedBy(bucket);
    this.bucketMillis = bucket.toMillis();
  }

  /** Returns the number, counted from the epoch, of the bucket that holds this instant. */
  long bucketAt(long epochMillis) {
    return Math.floorDiv(epochMillis, bucketMillis);
  }
}
