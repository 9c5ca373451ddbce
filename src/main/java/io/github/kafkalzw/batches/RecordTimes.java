package io.github.kafkalzw.batches;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.kafka.common.record.internal.SimpleRecord;

/**
 * The times of one partition's records, in the log's order. A producer may stamp a record as it
 * likes, so a timestamp that is far from all its neighbours is replaced by theirs. Immutable.
 */
final class RecordTimes {
  private static final long CLOCKS_DIFFER_MS = Duration.ofHours(1).toMillis();

  /** An earlier timestamp is a counter, is in seconds, or stands for none. */
  private static final long EARLIEST = Instant.parse("1980-01-01T00:00:00Z").toEpochMilli();

  private static final int NEIGHBOURS = 5;
  private static final double LEAST_STRAY_MS = 60_000;

  /** A stray is so many times further from its neighbours than they are from each other. */
  private static final int STRAY_FACTOR = 10;

  private final long[] offsets;
  private final long[] times;

  RecordTimes(List<StoredBatch> log) {
    offsets =
        log.stream()
            .flatMapToLong(each -> LongStream.range(each.offset(), each.offset() + each.records()))
            .toArray();
    long[] stamps =
        log.stream()
            .flatMap(each -> each.batch().records().stream())
            .mapToLong(SimpleRecord::timestamp)
            .toArray();
    times = stamps.clone();
    for (int i = 0; stamps.length >= NEIGHBOURS && i < stamps.length; i++) {
      int from = Math.max(0, Math.min(i - NEIGHBOURS / 2, stamps.length - NEIGHBOURS));
      long[] near = Arrays.copyOfRange(stamps, from, from + NEIGHBOURS);
      Arrays.sort(near);
      long median = near[NEIGHBOURS / 2];
      double spread = (double) near[NEIGHBOURS - 2] - near[1];
      if (Math.abs((double) stamps[i] - median) > Math.max(LEAST_STRAY_MS, STRAY_FACTOR * spread)) {
        times[i] = median;
      }
    }
  }

  /** Whether a clock can have shown that time by now. */
  static boolean isPossible(long time, long now) {
    return time >= EARLIEST && time <= now + CLOCKS_DIFFER_MS;
  }

  int size() {
    return times.length;
  }

  long time(int record) {
    return times[record];
  }

  /** Inside a batch that compaction has thinned, it may be too low. */
  long offset(int record) {
    return offsets[record];
  }

  LongStream times() {
    return LongStream.of(times);
  }
}
