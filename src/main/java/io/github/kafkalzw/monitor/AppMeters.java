package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.streams.KafkaStreams.State;

/**
 * One app instance's own work and state, for Prometheus and for probes. It is handed each metrics
 * record that the instance emits. Thread-safe.
 */
public final class AppMeters implements Consumer<MetricsRecord> {
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Supplier<State> state;
  private final Counter records;
  private final Counter errors;
  private final Counter originalBytes;
  private final Counter compressedBytes;
  private final Counter codecSeconds;

  /** Every counter starts at zero, so that Prometheus sees its first increase. */
  public AppMeters(Operation operation, String inputTopic, Supplier<State> state) {
    this.state = state;
    registry.config().commonTags(Tags.of("operation", operation.label(), "topic", inputTopic));
    records = counter("records", "Records that went through, tombstones included.");
    errors = counter("errors", "Bad records that did not go through.");
    originalBytes = counter("original.bytes", "Bytes of the values when not compressed.");
    compressedBytes = counter("compressed.bytes", "Bytes of the values when compressed.");
    codecSeconds = counter("codec.seconds", "Time spent in the codec.");
    Gauge.builder("kafka.lzw.ready", () -> isReady(state.get()) ? 1 : 0)
        .description("1 while Kafka Streams is running, else 0.")
        .register(registry);
  }

  private Counter counter(String name, String description) {
    return Counter.builder("kafka.lzw." + name).description(description).register(registry);
  }

  @Override
  public void accept(MetricsRecord record) {
    Counts counts = record.counts();
    records.increment((double) counts.records());
    errors.increment((double) counts.errors());
    originalBytes.increment((double) counts.originalBytes());
    compressedBytes.increment((double) counts.compressedBytes());
    codecSeconds.increment((double) counts.codecNanos() / 1e9);
  }

  /** Returns the meters in Prometheus' text format. */
  String scrape() {
    return registry.scrape();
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
