package io.github.kafkalzw.monitor;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toCollection;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.monitor.Details.Scope;
import io.github.kafkalzw.monitor.DictionaryHistory.Use;
import io.github.kafkalzw.monitor.WriterStates.Writer;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What the records of a metrics topic add up to, in bounded memory. Thread-safe. */
public final class MetricsHistory {
  /** About 20 kB each. Beyond this, the job that has been silent longest is forgotten. */
  static final int KEPT_JOBS = 1000;

  private final InstantSource clock;
  private final RecentMap<Job, JobHistory> jobs = new RecentMap<>(KEPT_JOBS);
  private final WriterStates writers = new WriterStates();
  private final Stops stops = new Stops();

  // These hold the counts of forgotten jobs too.
  private Counts allWriters = Counts.ZERO;
  private Counts everyone = Counts.ZERO;

  public MetricsHistory(InstantSource clock) {
    this.clock = clock;
  }

  public synchronized void add(MetricsRecord record) {
    Job job = Job.of(record);
    JobHistory history = jobs.get(job).orElseGet(() -> new JobHistory(job));
    MetricsRecord chartable = withChartableWindow(record);
    history.add(chartable);
    jobs.put(job, history);
    stops.add(record);
    everyone = everyone.plus(record.counts());
    if (job.writes()) {
      writers.add(chartable);
      allWriters = allWriters.plus(record.counts());
    }
  }

  /**
   * Gives the window a length, and moves it back if it ends in the future: one reporter with a
   * wrong clock would else push all the others off the charts.
   */
  private MetricsRecord withChartableWindow(MetricsRecord record) {
    long end = Math.min(record.windowEnd(), clock.millis());
    long length = Math.max(1, record.windowEnd() - record.windowStart());
    return new MetricsRecord(
        record.origin(),
        record.topic(),
        record.partition(),
        end - length,
        end,
        record.coding(),
        record.counts(),
        record.lastError());
  }

  /** Returns a row for each job: writers first, then by topic. */
  public synchronized List<JobSummary> summaries() {
    long now = clock.millis();
    Map<String, Set<String>> reasons =
        writers.latest(now).stream()
            .filter(writer -> !writer.reason().equals(WriterStates.NONE))
            .collect(
                groupingBy(Writer::topic, mapping(Writer::reason, toCollection(TreeSet::new))));
    return sortedJobs().stream()
        .map(
            each ->
                each.summary(
                    each.job.writes() ? reasons.getOrDefault(each.job.topic(), Set.of()) : Set.of(),
                    now))
        .toList();
  }

  /** Returns whether there were more jobs than have a row. */
  synchronized boolean hasForgottenJobs() {
    return jobs.hasForgotten();
  }

  /**
   * Returns the details of the chosen job, if it is known. With no choice, they are those of all
   * writers, or else of the first reader. Writers and readers, or two readers, are never added up:
   * they count the same bytes.
   */
  synchronized Optional<Details> details(@Nullable Job chosen, Range range) {
    Optional<Scope> scope = chosen == null ? widestScope() : jobs.get(chosen).map(Scope::of);
    return scope.map(found -> Details.of(found, writers.all(), range, clock.millis()));
  }

  private Optional<Scope> widestScope() {
    List<JobHistory> all = sortedJobs();
    List<JobHistory> writing = all.stream().filter(history -> history.job.writes()).toList();
    return writing.isEmpty()
        ? all.stream().findFirst().map(Scope::of)
        : Optional.of(new Scope(null, writing, allWriters, all, everyone.errors()));
  }

  /** Returns every stopped app, every writer in trouble and every job with errors. */
  synchronized List<Trouble> troubles() {
    long now = clock.millis();
    List<Trouble> troubles = new ArrayList<>();
    stops.reports().forEach(stop -> troubles.add(Trouble.ofStop(stop)));
    writers.latest(now).stream()
        .filter(Writer::isInTrouble)
        .collect(groupingBy(writer -> List.of(writer.topic(), writer.reason())))
        .values()
        .forEach(alike -> troubles.add(Trouble.ofWriters(alike, now)));
    jobs.values().forEach(job -> job.trouble(now).ifPresent(troubles::add));
    troubles.sort(Trouble.WORST_FIRST);
    return troubles;
  }

  synchronized List<Writer> activeWriters() {
    long now = clock.millis();
    return writers.all().stream().filter(writer -> writer.isActive(now)).toList();
  }

  synchronized List<MetricsRecord> stops() {
    return stops.reports();
  }

  /** Returns the current dictionary of each topic whose writers have one. */
  synchronized List<Use> dictionariesInUse() {
    return jobs.values().stream()
        .filter(history -> history.job.writes() && history.dictionaries.currentId() != null)
        .flatMap(history -> history.dictionaries.current().stream())
        .toList();
  }

  private List<JobHistory> sortedJobs() {
    return jobs.values().stream()
        .sorted(Comparator.comparing(history -> history.job, Job.WRITERS_FIRST))
        .toList();
  }
}
