package io.github.kafkalzw.streams.counting;

import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Origin;
import io.github.kafkalzw.streams.setup.Route;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * Counts the records of one input partition, and reports each window once. Belongs to one task.
 *
 * <p>A window spans many transactions. Its counts are in a {@link TallyStore}, which writes them to
 * the changelog in the transaction of the records that they count. A report and the clearing of the
 * store also share a transaction. Whoever gets the partition after a crash, an abort or a rebalance
 * finds exactly the counts that are committed and not yet reported.
 */
public final class MetricsWindow implements AutoCloseable {
  /** How often an open window looks at the clock. Each look costs a commit, so none runs idle. */
  private static final Duration LONGEST_TICK = Duration.ofMillis(500);

  private final Origin origin;
  private final String input;
  private final Duration interval;
  private final ProcessingContext context;
  private final Drain drain;
  private final Consumer<MetricsRecord> reports;
  private final TallyStore store;

  /** Set exactly while a window is open. */
  private @Nullable Cancellable tick;

  private long start;

  /** The end of the open window, or else the earliest start of the next. */
  private long end;

  /** Where the last record of the open window was counted; nearly always the next is too. */
  private @Nullable Tally latest;

  public MetricsWindow(
      Origin origin,
      Route route,
      Duration interval,
      ProcessingContext context,
      Drain drain,
      Consumer<MetricsRecord> reports) {
    this.origin = origin;
    this.input = route.input();
    this.interval = interval;
    this.context = context;
    this.drain = drain;
    this.reports = reports;
    this.store = new TallyStore(context.getStateStore(route.store()));
    this.end = context.currentSystemTimeMs();
    store.tallies().stream()
        .findFirst()
        .ifPresent(tally -> open(tally.windowStart(), tally.windowEnd()));
  }

  /** Gives restored counts the reason that the writer has now, since theirs is not stored. */
  public void recall(Coding now) {
    if (now.reason() != null) {
      store.tallies().stream()
          .filter(tally -> tally.coding().dictionaryId() == null)
          .forEach(tally -> tally.learn(now));
    }
  }

  public void countRecord(Coding coding, int original, int compressed, long nanos) {
    Tally tally = tally(coding);
    tally.addRecord(original, compressed, nanos);
    store.save(tally);
  }

  public void countError(Coding coding, LastError error) {
    Tally tally = tally(coding);
    tally.addError(error);
    store.save(tally);
  }

  /** The tally in which to count one record. A window that has ended is reported first. */
  private Tally tally(Coding coding) {
    long now = context.currentSystemTimeMs();
    if (tick != null && now >= end) {
      report(now);
    }
    if (tick == null) {
      // Windows end on multiples of the interval, so those of all partitions line up.
      long millis = interval.toMillis();
      long from = Math.max(end, now - now % millis);
      open(from, from - from % millis + millis);
    }
    if (latest == null || !latest.coding().equals(coding)) {
      latest = store.tallyFor(coding, start, end);
      latest.learn(coding);
    }
    return latest;
  }

  /** Lets go of the window, which stays in the store. Streams commits nothing after a close. */
  @Override
  public void close() {
    if (tick != null) {
      tick.cancel();
      tick = null;
    }
    latest = null;
    drain.done(this);
  }

  private void open(long from, long to) {
    start = from;
    end = to;
    Duration period = interval.compareTo(LONGEST_TICK) < 0 ? interval : LONGEST_TICK;
    // A tick falls on the window's end, so all partitions report at once, and in one commit.
    Instant anchor = Instant.ofEpochMilli(to % period.toMillis());
    tick = context.schedule(anchor, period, PunctuationType.WALL_CLOCK_TIME, this::reportIfDue);
    drain.busy(this);
  }

  private void reportIfDue(long now) {
    if (now >= end || drain.hasBegun()) {
      report(now);
    }
  }

  private void report(long now) {
    for (Tally tally : store.tallies()) {
      MetricsRecord report = tally.report(origin, input, context.taskId().partition(), now);
      end = report.windowEnd();
      reports.accept(report);
    }
    store.deleteAll();
    close();
  }
}
