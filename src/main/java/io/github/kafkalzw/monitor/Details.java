package io.github.kafkalzw.monitor;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toCollection;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Origin;
import io.github.kafkalzw.monitor.DictionaryHistory.Change;
import io.github.kafkalzw.monitor.DictionaryHistory.Use;
import io.github.kafkalzw.monitor.JobHistory.Instance;
import io.github.kafkalzw.monitor.WriterStates.Writer;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the page shows of one job, or of all writers if {@code job} is null. Its lists have the
 * newest first. Immutable.
 *
 * @param inUse what the jobs have done with the dictionaries that they have now
 * @param errorCount with all writers, this and {@code errors} are the readers' too
 */
record Details(
    @Nullable Job job,
    Counts total,
    InUse inUse,
    long errorCount,
    double recordsPerSecond,
    long firstReport,
    long lastReport,
    boolean stale,
    List<Traffic.Point> chart,
    List<Change> changes,
    Rows<Use> dictionaries,
    Rows<MetricsRecord> errors,
    Rows<Reporter> instances) {

  private static final int LONGEST_LIST = 100;

  /**
   * The sum over the jobs that have a dictionary, their number, and its id if only one has. If none
   * has, the sum is of what they did without.
   */
  record InUse(Counts total, int dictionaries, @Nullable String dictionaryId) {
    static InUse of(List<JobHistory> jobs) {
      List<Use> uses = jobs.stream().flatMap(each -> each.dictionaries.current().stream()).toList();
      List<Use> named = uses.stream().filter(use -> use.coding().dictionaryId() != null).toList();
      return new InUse(
          (named.isEmpty() ? uses : named)
              .stream().map(Use::total).reduce(Counts.ZERO, Counts::plus),
          named.size(),
          named.size() == 1 ? named.get(0).coding().dictionaryId() : null);
    }
  }

  /** The rows of a table, and whether there were more. */
  record Rows<T>(List<T> rows, boolean cutShort) {
    static <T> Rows<T> newest(Stream<T> items, ToLongFunction<T> time, boolean someForgotten) {
      List<T> all = items.sorted(comparingLong(time).reversed()).toList();
      return new Rows<>(
          all.subList(0, Math.min(all.size(), LONGEST_LIST)),
          someForgotten || all.size() > LONGEST_LIST);
    }
  }

  /** One process, with the reasons that it last gave as a writer. */
  record Reporter(Origin origin, long lastReport, Counts total, Set<String> reasons) {}

  /** The jobs whose bytes are added up, and the jobs whose errors are, with their sums. */
  record Scope(
      @Nullable Job job,
      List<JobHistory> jobs,
      Counts total,
      List<JobHistory> failing,
      long errorCount) {

    static Scope of(JobHistory one) {
      return new Scope(one.job, List.of(one), one.total(), List.of(one), one.total().errors());
    }
  }

  static Details of(Scope scope, List<Writer> writers, Range range, long now) {
    List<JobHistory> jobs = scope.jobs();
    var traffic = new Traffic(jobs, now);
    Stream<Change> changes = jobs.stream().flatMap(each -> each.dictionaries.changes().stream());
    return new Details(
        scope.job(),
        scope.total(),
        InUse.of(jobs),
        scope.errorCount(),
        traffic.recordsPerSecond(),
        traffic.firstReport(),
        traffic.lastReport(),
        traffic.isStale(),
        traffic.chart(range),
        Rows.newest(changes, Change::time, false).rows(),
        Rows.newest(
            jobs.stream().flatMap(each -> each.dictionaries.uses().stream()),
            Use::lastUsed,
            jobs.stream().anyMatch(each -> each.dictionaries.hasForgotten())),
        Rows.newest(
            scope.failing().stream().flatMap(each -> each.errors.values().stream()),
            MetricsRecord::windowEnd,
            scope.failing().stream().anyMatch(each -> each.errors.hasForgotten())),
        Rows.newest(
            reporters(jobs, writers),
            Reporter::lastReport,
            jobs.stream().anyMatch(each -> each.instances.hasForgotten())));
  }

  private static Stream<Reporter> reporters(List<JobHistory> jobs, List<Writer> writers) {
    Set<String> topics = jobs.stream().map(each -> each.job.topic()).collect(toSet());
    Map<Origin, Set<String>> reasons =
        writers.stream()
            .filter(writer -> topics.contains(writer.topic()))
            .collect(
                groupingBy(Writer::origin, mapping(Writer::reason, toCollection(TreeSet::new))));
    Collection<Instance> instances =
        jobs.stream()
            .flatMap(history -> history.instances.values().stream())
            .collect(toMap(Instance::origin, instance -> instance, Instance::plus))
            .values();
    return instances.stream()
        .map(
            each ->
                new Reporter(
                    each.origin(),
                    each.lastReport(),
                    each.total(),
                    reasons.getOrDefault(each.origin(), Set.of())));
  }
}
