package io.github.kafkalzw.monitor;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingLong;

import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.metrics.Origin;
import io.github.kafkalzw.monitor.WriterStates.Writer;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that an operator should see first, whichever topic the page shows. Immutable.
 *
 * @param origin who reported it last
 * @param cause the error's cause or the writers' reason; null from an older release
 * @param count of errors, or of writers
 * @param current false for what is only history
 */
record Trouble(
    Kind kind,
    Job job,
    Origin origin,
    @Nullable String cause,
    long time,
    long count,
    @Nullable Integer partition,
    @Nullable Long offset,
    @Nullable String deadLetterTopic,
    boolean current) {

  static final Comparator<Trouble> WORST_FIRST =
      comparing(Trouble::current, Comparator.reverseOrder())
          .thenComparing(Trouble::kind)
          .thenComparing(Trouble::job, Job.WRITERS_FIRST);

  private static final Duration ERRORS_ARE_CURRENT = Duration.ofDays(1);

  enum Kind {
    STOPPED,
    NO_DICTIONARY,
    ERRORS
  }

  static Trouble ofStop(MetricsRecord stop) {
    return of(Kind.STOPPED, stop, 1, true);
  }

  static Trouble ofErrors(MetricsRecord last, long count, long now) {
    return of(Kind.ERRORS, last, count, now - last.windowEnd() < ERRORS_ARE_CURRENT.toMillis());
  }

  /** Takes writers of one topic that give one reason. */
  static Trouble ofWriters(List<Writer> writers, long now) {
    Writer last = Collections.max(writers, comparingLong(Writer::lastReport));
    return new Trouble(
        Kind.NO_DICTIONARY,
        new Job(Operation.COMPRESS, last.topic(), ""),
        last.origin(),
        last.reason(),
        last.lastReport(),
        writers.size(),
        null,
        null,
        null,
        last.isActive(now));
  }

  private static Trouble of(Kind kind, MetricsRecord report, long count, boolean current) {
    LastError error = report.lastError();
    return new Trouble(
        kind,
        Job.of(report),
        report.origin(),
        error == null ? null : error.cause(),
        report.windowEnd(),
        count,
        report.partition(),
        error == null ? null : error.offset(),
        error == null ? null : error.deadLetterTopic(),
        current);
  }
}
