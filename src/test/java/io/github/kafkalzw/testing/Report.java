package io.github.kafkalzw.testing;

import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.metrics.Origin;

/**
 * Builds a metrics record. Unless told otherwise: the app compressed 100 records from 10,000 to
 * 2,000 bytes, in record mode, in the five seconds up to now.
 */
public final class Report {
  private final String topic;
  private Origin.Source source = Origin.Source.APP;
  private Operation operation = Operation.COMPRESS;
  private String applicationId = "app";
  private String instance = "1@host";
  private long end = System.currentTimeMillis();
  private long start = end - 5000;
  private Coding coding = Coding.recordMode(16);
  private Counts counts = new Counts(100, 0, 10_000, 2_000, 1_000_000);
  private LastError lastError;

  private Report(String topic) {
    this.topic = topic;
  }

  public static Report on(String topic) {
    return new Report(topic);
  }

  /** Makes it the report of a consumer's serde. */
  public Report readBy(String group) {
    source = Origin.Source.SERDE;
    operation = Operation.DECOMPRESS;
    applicationId = group;
    return this;
  }

  public Report instance(String name) {
    instance = name;
    return this;
  }

  public Report window(long startMillis, long endMillis) {
    start = startMillis;
    end = endMillis;
    return this;
  }

  public Report dictionary(String id) {
    coding = new Coding(16, id, 4096);
    return this;
  }

  public Report application(String id) {
    applicationId = id;
    return this;
  }

  /** Makes it the report of a writer that has no dictionary. */
  public Report reason(String reason) {
    coding = new Coding(16, null, 0, reason);
    return this;
  }

  public Report lastError(String cause, long offset, String deadLetterTopic) {
    lastError = new LastError(cause, offset, deadLetterTopic, false);
    return this;
  }

  public Report stoppedBy(String cause, long offset) {
    lastError = new LastError(cause, offset, null, true);
    counts = Counts.ZERO;
    return this;
  }

  public Report counts(long records, long errors, long originalBytes, long compressedBytes) {
    counts = new Counts(records, errors, originalBytes, compressedBytes, counts.codecNanos());
    return this;
  }

  public MetricsRecord build() {
    Integer partition = source == Origin.Source.APP ? 0 : null;
    var origin = new Origin(source, applicationId, instance, operation);
    return new MetricsRecord(origin, topic, partition, start, end, coding, counts, lastError);
  }

  public byte[] json() {
    return build().toJson();
  }
}
