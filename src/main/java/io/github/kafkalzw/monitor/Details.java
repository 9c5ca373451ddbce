package io.github.kafkalzw.monitor;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.toMap;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.monitor.DictionaryHistory.Change;
import io.github.kafkalzw.monitor.DictionaryHistory.Use;
import io.github.kafkalzw.monitor.JobHistory.Instance;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the page shows of one job, or of all writers if {@code job} is null. Its lists of changes,
 * dictionaries, errors and instances have the newest first. Immutable.
 */
record Details(
    @Nullable Job job,
    Counts total,
    @Nullable Double latestRatio,
    double recordsPerSecond,
    long firstReport,
    long lastReport,
    boolean stale,
    List<Traffic.Point> chart,
    List<Change> changes,
    List<Use> dictionaries,
    List<MetricsRecord> errors,
    List<Instance> instances) {

  private static final int LONGEST_LIST = 100;

  static Details of(@Nullable Job job, Counts total, List<JobHistory> jobs, Range range, long now) {
    var traffic = new Traffic(jobs, now);
    Stream<Instance> instances =
        jobs.stream()
            .flatMap(history -> history.instances.values().stream())
            .collect(toMap(Instance::origin, instance -> instance, Instance::plus))
            .values()
            .stream();
    return new Details(
        job,
        total,
        traffic.latestRatio(),
        traffic.recordsPerSecond(),
        traffic.firstReport(),
        traffic.lastReport(),
        traffic.isStale(),
        traffic.chart(range),
        newest(jobs.stream().flatMap(each -> each.dictionaries.changes().stream()), Change::time),
        newest(jobs.stream().flatMap(each -> each.dictionaries.uses().stream()), Use::lastUsed),
        newest(jobs.stream().flatMap(each -> each.errors.stream()), MetricsRecord::windowEnd),
        newest(instances, Instance::lastReport));
  }

  private static <T> List<T> newest(Stream<T> items, ToLongFunction<T> time) {
    return items.sorted(comparingLong(time).reversed()).limit(LONGEST_LIST).toList();
  }
}
