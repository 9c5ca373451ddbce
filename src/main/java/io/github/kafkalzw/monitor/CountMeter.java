package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.Counts;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.Locale;

/** The Prometheus counters that sum up a report's {@link Counts}. */
enum CountMeter {
  RECORDS("Records that went through, tombstones included."),
  ERRORS("Bad records that did not go through."),
  ORIGINAL_BYTES("Bytes of the values when not compressed."),
  COMPRESSED_BYTES("Bytes of the values when compressed."),
  CODEC_SECONDS("Time spent in the codec.");

  private final String description;

  CountMeter(String description) {
    this.description = description;
  }

  /** Returns the registry's counter with these tags, which is made if there is none. */
  Counter register(MeterRegistry registry, String prefix, Tags tags) {
    return Counter.builder(prefix + name().toLowerCase(Locale.ROOT).replace('_', '.'))
        .tags(tags)
        .description(description)
        .register(registry);
  }

  double amountIn(Counts counts) {
    return switch (this) {
      case RECORDS -> (double) counts.records();
      case ERRORS -> (double) counts.errors();
      case ORIGINAL_BYTES -> (double) counts.originalBytes();
      case COMPRESSED_BYTES -> (double) counts.compressedBytes();
      case CODEC_SECONDS -> (double) counts.codecNanos() / 1e9;
    };
  }
}
