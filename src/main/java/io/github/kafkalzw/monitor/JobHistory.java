package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Origin;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the reports of one job add up to, in bounded memory. Not thread-safe. */
final class JobHistory {
  private static final int KEPT_INSTANCES = 50;
  private static final int KEPT_ERRORS = 10;

  final Job job;
  final DictionaryHistory dictionaries = new DictionaryHistory();
  final RecentMap<Origin, Instance> instances = new RecentMap<>(KEPT_INSTANCES);

  /** The latest reports that counted an error or told of a stop. */
  final RecentMap<MetricsRecord, MetricsRecord> errors = new RecentMap<>(KEPT_ERRORS);

  private final Map<Range, Timeline> timelines = new EnumMap<>(Range.class);
  private Counts total = Counts.ZERO;
  private long firstReport = Long.MAX_VALUE;
  private long lastReport;
  private long lastWindowMillis;
  private @Nullable MetricsRecord lastWithErrors;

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
    if (counts.errors() > 0 || record.tellsOfAStop()) {
      errors.put(record, record);
    }
    if (counts.errors() > 0) {
      lastWithErrors = record;
    }
  }

  JobSummary summary(Set<String> reasons, long now) {
    return new JobSummary(
        job,
        total,
        new Traffic(List.of(this), now).recordsPerSecond(),
        dictionaries.currentId(),
        reasons,
        lastReport);
  }

  Optional<Trouble> trouble(long now) {
    return Optional.ofNullable(lastWithErrors)
        .map(last -> Trouble.ofErrors(last, total.errors(), now));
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
