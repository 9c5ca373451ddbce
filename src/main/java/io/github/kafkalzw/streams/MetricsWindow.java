package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Counts the records of one input partition, and reports each window once. Belongs to one task.
 *
 * <p>A window spans many transactions, and Streams tells a processor of none of them. So every
 * count goes to a state store, whose cache writes the last value to the changelog in the
 * transaction of the records that it counts. A report and the clearing of the store also share a
 * transaction. Whoever gets the partition after a crash, an abort or a rebalance finds exactly the
 * counts that are committed and not yet reported.
 */
final class MetricsWindow implements AutoCloseable {
  static final String STORE = "open-window";

  /** How often an open window looks at the clock. Each look costs a commit, so none runs idle. */
  private static final Duration LONGEST_TICK = Duration.ofMillis(500);

  private final AppConfig config;
  private final ProcessingContext context;
  private final Drain drain;
  private final Consumer<MetricsRecord> reports;
  private final KeyValueStore<Bytes, byte[]> store;

  /** What the store holds, by dictionary id; record mode is under null. */
  private final Map<@Nullable String, Tally> tallies = new LinkedHashMap<>();

  /** Set exactly while a window is open. */
  private @Nullable Cancellable tick;

  private long start;

  /** The end of the open window, or else the earliest start of the next. */
  private long end;

  MetricsWindow(
      AppConfig config, ProcessingContext context, Drain drain, Consumer<MetricsRecord> reports) {
    this.config = config;
    this.context = context;
    this.drain = drain;
    this.reports = reports;
    this.store = context.getStateStore(STORE);
    this.end = context.currentSystemTimeMs();
    try (KeyValueIterator<Bytes, byte[]> stored = store.all()) {
      stored.forEachRemaining(entry -> resume(Tally.parse(entry.key, entry.value)));
    }
  }

  void add(Coding coding, Counts counts) {
    long now = context.currentSystemTimeMs();
    if (tick != null && now >= end) {
      report(now);
    }
    if (tick == null) {
      // Windows end on multiples of the interval, so those of all partitions line up.
      long interval = config.lzw().metricsInterval().toMillis();
      long from = Math.max(end, now - now % interval);
      open(from, from - from % interval + interval);
    }
    Tally tally = tallies.get(coding.dictionaryId());
    if (tally == null) {
      tally = new Tally(coding, start, end);
      tallies.put(coding.dictionaryId(), tally);
    }
    tally.add(coding, counts);
    store.put(tally.key(), tally.value());
  }

  /** Lets go of the window, which stays in the store. Streams commits nothing after a close. */
  @Override
  public void close() {
    if (tick != null) {
      tick.cancel();
      tick = null;
    }
    tallies.clear();
    drain.done(this);
  }

  private void resume(Tally tally) {
    tallies.put(tally.coding().dictionaryId(), tally);
    if (tick == null) {
      open(tally.windowStart(), tally.windowEnd());
    }
  }

  private void open(long from, long to) {
    start = from;
    end = to;
    Duration interval = config.lzw().metricsInterval();
    Duration period = interval.compareTo(LONGEST_TICK) < 0 ? interval : LONGEST_TICK;
    tick = context.schedule(period, PunctuationType.WALL_CLOCK_TIME, this::reportIfDue);
    drain.busy(this);
  }

  private void reportIfDue(long now) {
    if (now >= end || drain.hasBegun()) {
      report(now);
    }
  }

  private void report(long now) {
    end = Math.max(start + 1, Math.min(end, now));
    int partition = context.taskId().partition();
    for (Tally tally : tallies.values()) {
      reports.accept(
          new MetricsRecord(
              config.origin(),
              config.inputTopic(),
              partition,
              start,
              end,
              tally.coding(),
              tally.counts()));
      store.delete(tally.key());
    }
    close();
  }
}
