package io.github.kafkalzw.monitor;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.monitor.DictionaryHistory.Use;
import io.github.kafkalzw.monitor.WriterStates.Writer;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Every writer and reader on a metrics topic, for Prometheus. The names differ from those of {@link
 * AppMeters}, so that a sum over both counts nothing twice. Thread-safe.
 */
final class FleetMeters {
  /** Of sets of counters, and of topics in the gauge of writers. */
  static final int MAX_LABELLED = 1000;

  /** The topic and application of whatever is beyond the limit. No topic can have this name. */
  private static final String OVERFLOW = "(other)";

  /** Counters that have stood still for this long may give way to new ones. */
  private static final Duration ABANDONED = Duration.ofHours(1);

  private final MetricsHistory history;
  private final InstantSource clock;

  /** The one that has been silent longest comes first. */
  private final Map<Labels, Sum> sums = new LinkedHashMap<>();

  private boolean caughtUp;

  private record Labels(Operation operation, String topic, String application) {
    static Labels of(MetricsRecord record) {
      return new Labels(
          record.origin().operation(), record.topic(), record.origin().applicationId());
    }

    Tags tags() {
      return Tags.of("operation", operation.label(), "topic", topic, "application", application);
    }
  }

  private record Sum(Counts counts, long lastReport) {
    Sum plus(Sum other) {
      return new Sum(counts.plus(other.counts), Math.max(lastReport, other.lastReport));
    }
  }

  /** The history is to be given the same records. */
  FleetMeters(MetricsHistory history, InstantSource clock) {
    this.history = history;
    this.clock = clock;
  }

  synchronized void add(MetricsRecord record) {
    var sum = new Sum(record.counts(), Math.min(record.windowEnd(), clock.millis()));
    Labels labels = Labels.of(record);
    if (!sums.containsKey(labels) && !makeRoom(sum.lastReport())) {
      labels = new Labels(labels.operation(), OVERFLOW, OVERFLOW);
    }
    Sum before = sums.remove(labels);
    sums.put(labels, before == null ? sum : before.plus(sum));
  }

  private boolean makeRoom(long time) {
    var oldestFirst = sums.values().iterator();
    while (sums.size() >= MAX_LABELLED) {
      if (time - oldestFirst.next().lastReport() < ABANDONED.toMillis()) {
        return false;
      }
      oldestFirst.remove();
    }
    return true;
  }

  /**
   * Returns the meters in Prometheus' text format. There are none but {@code up} until the topic
   * has been read to its end once, or days of history would look like the traffic of seconds.
   */
  synchronized String scrape(FeedStatus feed) {
    boolean live = feed.phase() == FeedStatus.Phase.LIVE;
    caughtUp |= live;
    var registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    try {
      gauge(registry, "up", Tags.empty(), live ? 1 : 0, "1 while the metrics topic is followed.");
      if (caughtUp) {
        sums.forEach((labels, sum) -> addCounters(registry, labels.tags(), sum));
        addWriters(registry);
        history.dictionariesInUse().forEach(use -> addFirstRatio(registry, use));
        history.stops().forEach(stop -> addStop(registry, stop));
      }
      return registry.scrape();
    } finally {
      registry.close();
    }
  }

  private static void addCounters(MeterRegistry registry, Tags tags, Sum sum) {
    for (CountMeter meter : CountMeter.values()) {
      Counter counter = meter.register(registry, "kafka.lzw.fleet.", tags);
      counter.increment(meter.amountIn(sum.counts()));
    }
    gauge(
        registry,
        "last.report.timestamp.seconds",
        tags,
        (double) sum.lastReport() / 1000,
        "The end of the last window that was reported.");
  }

  /** Where there are too many topics, those with a writer in trouble keep their names. */
  private void addWriters(MeterRegistry registry) {
    List<Writer> writers = history.activeWriters();
    Set<String> named = new HashSet<>();
    writers.stream()
        .sorted(
            Comparator.comparing((Writer writer) -> !writer.isInTrouble())
                .thenComparing(Writer::topic))
        .takeWhile(writer -> named.size() < MAX_LABELLED)
        .forEach(writer -> named.add(writer.topic()));
    writers.stream()
        .map(
            writer ->
                Tags.of("reason", writer.reason())
                    .and("topic", named.contains(writer.topic()) ? writer.topic() : OVERFLOW))
        .collect(groupingBy(tags -> tags, counting()))
        .forEach(
            (tags, count) ->
                gauge(
                    registry,
                    "writers",
                    tags,
                    count,
                    "Writers that reported lately, by why they have no dictionary."));
  }

  private static void addFirstRatio(MeterRegistry registry, Use use) {
    String id = Objects.requireNonNull(use.coding().dictionaryId());
    if (use.whenNew().compressedBytes() > 0) {
      gauge(
          registry,
          "first.ratio",
          Tags.of("topic", use.topic(), "dictionary", id),
          use.whenNew().ratio(),
          "The ratio that the current dictionary gave when it was new.");
    }
  }

  private static void addStop(MeterRegistry registry, MetricsRecord stop) {
    LastError error = Objects.requireNonNull(stop.lastError());
    gauge(
        registry,
        "stopped",
        Labels.of(stop).tags().and("cause", error.cause()),
        1,
        "An error has stopped the app, and it has not worked since.");
  }

  private static void gauge(
      MeterRegistry registry, String name, Tags tags, double value, String description) {
    Gauge.builder("kafka.lzw.fleet." + name, () -> value)
        .tags(tags)
        .description(description)
        .register(registry);
  }
}
