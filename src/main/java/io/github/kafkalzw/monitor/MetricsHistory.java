package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the records of a metrics topic add up to, in bounded memory. Thread-safe. */
public final class MetricsHistory {
  /** About 20 kB each. Beyond this, the job that has been silent longest is forgotten. */
  static final int KEPT_JOBS = 1000;

  private static final Comparator<Job> WRITERS_FIRST =
      Comparator.comparing(Job::operation).thenComparing(Job::topic).thenComparing(Job::reader);

  private final InstantSource clock;
  private final RecentMap<Job, JobHistory> jobs = new RecentMap<>(KEPT_JOBS);

  /** Holds the counts of forgotten jobs too. */
  private Counts allWriters = Counts.ZERO;

  public MetricsHistory(InstantSource clock) {
    this.clock = clock;
  }

  public synchronized void add(MetricsRecord record) {
    Job job = Job.of(record);
    JobHistory history = jobs.get(job).orElseGet(() -> new JobHistory(job));
    history.add(withChartableWindow(record));
    jobs.put(job, history);
    if (job.writes()) {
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
        record.counts());
  }

  /** Returns a row for each job: writers first, then by topic. */
  public synchronized List<JobSummary> summaries() {
    long now = clock.millis();
    return sortedJobs().stream().map(job -> job.summary(now)).toList();
  }

  /**
   * Returns the details of the chosen job, or else of all writers, or else of the first reader.
   * Writers and readers, or two readers, are never added up: they count the same bytes.
   */
  synchronized Optional<Details> details(@Nullable Job chosen, Range range) {
    List<JobHistory> sorted = sortedJobs();
    List<JobHistory> writers = sorted.stream().filter(history -> history.job.writes()).toList();
    Optional<JobHistory> single =
        Optional.ofNullable(chosen)
            .flatMap(jobs::get)
            .or(() -> writers.isEmpty() ? sorted.stream().findFirst() : Optional.empty());
    if (single.isPresent()) {
      JobHistory one = single.get();
      return Optional.of(Details.of(one.job, one.total(), List.of(one), range, clock.millis()));
    }
    return writers.isEmpty()
        ? Optional.empty()
        : Optional.of(Details.of(null, allWriters, writers, range, clock.millis()));
  }

  private List<JobHistory> sortedJobs() {
    return jobs.values().stream()
        .sorted(Comparator.comparing(history -> history.job, WRITERS_FIRST))
        .toList();
  }
}
