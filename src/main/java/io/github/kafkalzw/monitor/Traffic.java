package io.github.kafkalzw.monitor;

import io.github.kafkalzw.monitor.Timeline.Volume;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Rates and ratios over time, of one or more jobs added up, as they stand at one moment. */
final class Traffic {
  /** Rates are the mean of this many of the finest buckets. */
  private static final int RECENT_BUCKETS = 10;

  /** The time that a report may take to be committed and read. */
  private static final long DELIVERY_MILLIS = 2000;

  /** A longer window comes from a reporter that was cut off, and says nothing of the next. */
  private static final long LONGEST_USUAL_WINDOW_MILLIS = 300_000;

  private static final long MIN_STALE_MILLIS = 30_000;

  private final List<JobHistory> jobs;
  private final long now;
  private final long firstReport;
  private final long lastReport;
  private final long windowMillis;

  /** Every report on the time before this has come. Later rates would read too low. */
  private final long settled;

  /** A point of the charts. The ratio is null where no bytes went, the rates where unsettled. */
  record Point(
      long time,
      @Nullable Double ratio,
      @Nullable Double originalPerSecond,
      @Nullable Double compressedPerSecond) {}

  /** Takes one job or more. */
  Traffic(List<JobHistory> jobs, long now) {
    this.jobs = jobs;
    this.now = now;
    firstReport = jobs.stream().mapToLong(JobHistory::firstReport).min().orElseThrow();
    lastReport = jobs.stream().mapToLong(JobHistory::lastReport).max().orElseThrow();
    windowMillis =
        jobs.stream()
            .filter(job -> job.lastReport() >= lastReport - job.lastWindowMillis())
            .mapToLong(job -> Math.min(job.lastWindowMillis(), LONGEST_USUAL_WINDOW_MILLIS))
            .max()
            .orElseThrow();
    settled = now - windowMillis - DELIVERY_MILLIS;
  }

  long firstReport() {
    return firstReport;
  }

  long lastReport() {
    return lastReport;
  }

  boolean isStale() {
    return now - lastReport > Math.max(MIN_STALE_MILLIS, 3 * windowMillis);
  }

  /** Falls to zero when reports stop. */
  double recordsPerSecond() {
    Range range = Range.MINUTES;
    long last = range.bucketAt(settled) - 1;
    long end = (last + 1) * range.bucketMillis;
    if (end <= firstReport) {
      last = range.bucketAt(lastReport - 1);
      end = lastReport;
    }
    long start = Math.max(firstReport, (last + 1 - RECENT_BUCKETS) * range.bucketMillis);
    return perSecond(recentVolume(last).records(), end - start);
  }

  /** The chart ends at the last report, so that it still has something to show when stale. */
  List<Point> chart(Range range) {
    long last = range.bucketAt(lastReport - 1);
    long first = Math.max(range.bucketAt(firstReport), last - range.buckets + 1);
    List<Point> points = new ArrayList<>();
    for (long bucket = first; bucket <= last; bucket++) {
      Volume volume = volume(range, bucket);
      long start = Math.max(firstReport, bucket * range.bucketMillis);
      long millis = Math.min(lastReport, (bucket + 1) * range.bucketMillis) - start;
      points.add(
          start < settled
              ? new Point(
                  start,
                  ratio(volume),
                  perSecond(volume.originalBytes(), millis),
                  perSecond(volume.compressedBytes(), millis))
              : new Point(start, ratio(volume), null, null));
    }
    return points;
  }

  private Volume recentVolume(long lastBucket) {
    Volume sum = Volume.NONE;
    for (int back = 0; back < RECENT_BUCKETS; back++) {
      sum = sum.plus(volume(Range.MINUTES, lastBucket - back));
    }
    return sum;
  }

  private Volume volume(Range range, long bucket) {
    Volume sum = Volume.NONE;
    for (JobHistory job : jobs) {
      sum = sum.plus(job.timeline(range).at(bucket));
    }
    return sum;
  }

  private static double perSecond(double amount, long millis) {
    return amount * 1000 / (double) millis;
  }

  private static @Nullable Double ratio(Volume volume) {
    return volume.compressedBytes() > 0 ? volume.originalBytes() / volume.compressedBytes() : null;
  }
}
