package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Origin;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** What the reports of one job add up to, in bounded memory. Not thread-safe. */
final class JobHistory {
  private static final int KEPT_INSTANCES = 50;
  private static final int KEPT_ERRORS = 10;

  final Job job;
  final DictionaryHistory dictionaries = new DictionaryHistory();
  final RecentMap<Origin, Instance> instances = new RecentMap<>(KEPT_INSTANCES);

  /** The latest reports that counted an error. */
  final Deque<MetricsRecord> errors = new ArrayDeque<>();

  private final Map<Range, Timeline> timelines = new EnumMap<>(Range.class);
  private Counts total = Counts.ZERO;
  private long firstReport = Long.MAX_VALUE;
  private long lastReport;
  private long lastWindowMillis;

  /** All that one process did for a job. */
  record Instance(Origin origin, long lastReport, Counts total) {
    Instance plus(Instance other) {
      return new Instance(origin, Math.max(lastReport, other.lastReport), total.plus(other.total));
    }
  }

  JobHistory(Job job) {
    this.job = job;
    for (Range range : Range.values()) {
      timelines.put(range, new Timeline(range));
    }
  }

  /** Adds a report whose window is not empty. */
  void add(MetricsRecord record) {
    Counts counts = record.counts();
    total = total.plus(counts);
    firstReport = Math.min(firstReport, record.windowStart());
    lastReport = Math.max(lastReport, record.windowEnd());
    lastWindowMillis = record.windowEnd() - record.windowStart();
    timelines.values().forEach(line -> line.add(record.windowStart(), record.windowEnd(), counts));
    dictionaries.add(record);

    var instance = new Instance(record.origin(), record.windowEnd(), counts);
    instances.put(
        record.origin(), instances.get(record.origin()).map(instance::plus).orElse(instance));
    if (counts.errors() > 0) {
      errors.addLast(record);
      if (errors.size() > KEPT_ERRORS) {
        errors.removeFirst();
      }
    }
  }

  JobSummary summary(long now) {
    return new JobSummary(
        job, total, new Traffic(List.of(this), now).recordsPerSecond(), dictionaries.currentId());
  }

  Timeline timeline(Range range) {
    return Objects.requireNonNull(timelines.get(range));
  }

  Counts total() {
    return total;
  }

  long firstReport() {
    return firstReport;
  }

  long lastReport() {
    return lastReport;
  }

  long lastWindowMillis() {
    return lastWindowMillis;
  }
}
