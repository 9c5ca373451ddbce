package io.github.kafkalzw.serde;

import io.github.kafkalzw.host.OnDemand;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.metrics.SerdeReporter;
import io.github.kafkalzw.settings.LzwConfig;
import org.jspecify.annotations.Nullable;

/** A serde's reporter, which is open only while it is used. Thread-safe. */
final class Reporting {
  private final OnDemand<SerdeReporter> reporter;

  private Reporting(Operation operation, String topic, Setup setup) {
    LzwConfig config = setup.config();
    reporter =
        new OnDemand<>(
            config.client().host(),
            () ->
                SerdeReporter.open(
                    operation, topic, config.metricsInterval(), config.client(), setup.configs()),
            SerdeReporter::close);
  }

  /** Null for keys, and unless {@code lzw.metrics.topic} is set. */
  static @Nullable Reporting ifEnabled(Operation operation, Setup setup) {
    String topic = setup.config().metricsTopic().orElse(null);
    return topic == null || setup.isKey() ? null : new Reporting(operation, topic, setup);
  }

  SerdeReporter reporter() {
    return reporter.get();
  }

  void close() {
    reporter.close();
  }
}
