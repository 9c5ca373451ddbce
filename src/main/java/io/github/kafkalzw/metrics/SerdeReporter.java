package io.github.kafkalzw.metrics;

import io.github.kafkalzw.settings.ClientSettings;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Counts a plain serde's values for the metrics topic and for JMX. Counting never waits for the
 * network and never throws. Thread-safe.
 *
 * <p>Kafka Streams makes many serdes and closes few, so a reporter is only a handle: reporters of
 * one client share their counters, and reporters to one topic share a producer.
 */
public final class SerdeReporter implements AutoCloseable {
  private final MetricsPublisher.Member member;
  private final AtomicBoolean closed = new AtomicBoolean();

  private SerdeReporter(MetricsPublisher.Member member) {
    this.member = member;
  }

  /**
   * Starts to report in the background.
   *
   * @param clientConfigs the settings of the serde's client, read for its name only
   */
  public static SerdeReporter open(
      Operation operation,
      String metricsTopic,
      Duration interval,
      ClientSettings connection,
      Map<String, ?> clientConfigs) {
    var client = Client.of(clientConfigs, operation);
    var destination = new MetricsPublisher.Destination(connection, metricsTopic, interval);
    return new SerdeReporter(MetricsPublisher.join(destination, client));
  }

  /** Counts a value that went through. Kafka allows a serde to be called without a topic. */
  public void count(
      @Nullable String topic, Coding coding, int originalBytes, int compressedBytes, long nanos) {
    if (!closed.get()) {
      member.counters().of(topic).count(coding, originalBytes, compressedBytes, nanos);
    }
  }

  /** Counts a value that did not go through. */
  public void countError(@Nullable String topic, Coding coding, Throwable failure) {
    if (!closed.get()) {
      member.counters().of(topic).countError(coding, LastError.of(failure));
    }
  }

  /** Reports the open window if no other serde shares it, and waits a bounded time for that. */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      member.leave();
    }
  }
}
