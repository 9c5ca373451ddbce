package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.apache.kafka.streams.KafkaStreams.State;

/**
 * One app instance's own work and state, for Prometheus and for probes. It is handed each metrics
 * record that the instance emits. Thread-safe.
 */
public final class AppMeters implements Consumer<MetricsRecord> {
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Operation operation;
  private final Supplier<List<String>> inputTopics;
  private final Supplier<State> state;
  private final ToLongFunction<String> skippedOffsets;
  private final Map<String, TopicMeters> byTopic = new ConcurrentHashMap<>();

  /** For an app with one input. */
  public AppMeters(Operation operation, String inputTopic, Supplier<State> state) {
    this(operation, () -> List.of(inputTopic), state, topic -> 0);
  }

  /** Every counter of an input starts at zero, so that Prometheus sees its first increase. */
  public AppMeters(
      Operation operation,
      Supplier<List<String>> inputTopics,
      Supplier<State> state,
      ToLongFunction<String> skippedOffsets) {
    this.operation = operation;
    this.inputTopics = inputTopics;
    this.state = state;
    this.skippedOffsets = skippedOffsets;
  }

  /** What the page says of its own app. */
  record Status(Operation operation, List<String> inputs, State state) {}

  private final class TopicMeters {
    private final Map<CountMeter, Counter> counters = new EnumMap<>(CountMeter.class);

    TopicMeters(String topic) {
      Tags tags = Tags.of("operation", operation.label(), "topic", topic);
      for (CountMeter meter : CountMeter.values()) {
        counters.put(meter, meter.register(registry, "kafka.lzw.", tags));
      }
      FunctionCounter.builder(
              "kafka.lzw.skipped.offsets", skippedOffsets, of -> (double) of.applyAsLong(topic))
          .tags(tags)
          .description("Offsets that had left the input's log before they could be read.")
          .register(registry);
      Gauge.builder("kafka.lzw.ready", () -> isReady(state.get()) ? 1 : 0)
          .tags(tags)
          .description("1 while Kafka Streams is running, else 0.")
          .register(registry);
    }

    void add(Counts counts) {
      counters.forEach((meter, counter) -> counter.increment(meter.amountIn(counts)));
    }
  }

  @Override
  public void accept(MetricsRecord record) {
    metersOf(record.topic()).add(record.counts());
  }

  /** Returns the meters in Prometheus' text format. */
  String scrape() {
    inputTopics.get().forEach(this::metersOf);
    return registry.scrape();
  }

  private TopicMeters metersOf(String topic) {
    return byTopic.computeIfAbsent(topic, TopicMeters::new);
  }

  Status status() {
    return new Status(operation, inputTopics.get(), state.get());
  }

  /** Fails only where a restart would help: an app that trains or rebalances is healthy. */
  Response health() {
    State now = state.get();
    boolean healthy = now == State.CREATED || now.isRunningOrRebalancing();
    return Response.text(healthy ? 200 : 503, now.name());
  }

  Response ready() {
    State now = state.get();
    return Response.text(isReady(now) ? 200 : 503, now.name());
  }

  private static boolean isReady(State state) {
    return state == State.RUNNING;
  }
}
