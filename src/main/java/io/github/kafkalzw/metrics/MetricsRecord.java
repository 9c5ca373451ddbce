package io.github.kafkalzw.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One record of the metrics topic: what one reporter did to one partition, with one dictionary, in
 * one window. Immutable.
 *
 * @param topic the app's input topic, or the topic that a serde was called for
 * @param partition null from a serde, which never sees it
 * @param windowStart wall-clock milliseconds since the epoch, as is {@code windowEnd}
 * @param lastError null where there was none, and in the reports of older releases
 */
public record MetricsRecord(
    Origin origin,
    String topic,
    @Nullable Integer partition,
    long windowStart,
    long windowEnd,
    Coding coding,
    Counts counts,
    @Nullable LastError lastError) {

  /** With no error to name. */
  public MetricsRecord(
      Origin origin,
      String topic,
      @Nullable Integer partition,
      long windowStart,
      long windowEnd,
      Coding coding,
      Counts counts) {
    this(origin, topic, partition, windowStart, windowEnd, coding, counts, null);
  }

  /** Returns whether this is an app's last word, which counts nothing. */
  public boolean tellsOfAStop() {
    return lastError != null && lastError.stopped();
  }

  /** Reads a value of the metrics topic. Anything but a metrics record gives an empty result. */
  public static Optional<MetricsRecord> parse(byte @Nullable [] value) {
    return value == null ? Optional.empty() : MetricsJsonReader.read(value);
  }

  /** Returns the value for the metrics topic: one line of JSON in UTF-8. */
  public byte[] toJson() {
    return MetricsJsonWriter.write(this);
  }

  /** Returns the key for the metrics topic, which keeps the reports on one topic in order. */
  public byte[] key() {
    return topic.getBytes(UTF_8);
  }
}
