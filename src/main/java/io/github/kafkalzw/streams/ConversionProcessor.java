package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.streams.LzwTopology.Parts;
import io.github.kafkalzw.streams.LzwTopology.PlacedKey;
import java.util.Objects;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Sends each record of one partition to the output or to the dead letters, and counts it. */
final class ConversionProcessor implements Processor<byte[], byte[], PlacedKey, byte[]> {
  private static final Counts ONE_ERROR = new Counts(0, 1, 0, 0, 0);
  private static final Counts ONE_TOMBSTONE = new Counts(1, 0, 0, 0, 0);

  private final Parts parts;

  /** Streams may initialise a processor again after closing it, with the store rolled back. */
  private @Nullable ProcessorContext<PlacedKey, byte[]> context;

  private @Nullable MetricsWindow window;

  ConversionProcessor(Parts parts) {
    this.parts = parts;
  }

  @Override
  public void init(ProcessorContext<PlacedKey, byte[]> context) {
    this.context = context;
    this.window = new MetricsWindow(parts.config(), context, parts.drain(), this::report);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    try {
      convert(record);
    } catch (BadRecordException bad) {
      RecordMetadata origin = context().recordMetadata().orElseThrow();
      Headers headers =
          parts.deadLetters().admit(record, origin, bad, context().currentSystemTimeMs());
      forward(record, record.value(), headers, LzwTopology.DEAD_LETTERS);
      window().add(parts.conversion().defaultCoding(), ONE_ERROR);
    }
  }

  @Override
  public void close() {
    if (window != null) {
      window.close();
    }
  }

  private void convert(Record<byte[], byte[]> record) throws BadRecordException {
    byte[] value = record.value();
    if (value == null) {
      write(record, null);
      window().add(parts.conversion().defaultCoding(), ONE_TOMBSTONE);
      return;
    }
    Conversion.Result result = parts.conversion().convert(value);
    write(record, result.value());
    boolean compressing = parts.config().direction() == Operation.COMPRESS;
    byte[] original = compressing ? value : result.value();
    byte[] compressed = compressing ? result.value() : value;
    window()
        .add(result.coding(), new Counts(1, 0, original.length, compressed.length, result.nanos()));
  }

  private void write(Record<byte[], byte[]> record, byte @Nullable [] value)
      throws BadRecordException {
    long aheadMs = record.timestamp() - context().currentSystemTimeMs();
    parts.output().check(record.key(), value, record.headers(), aheadMs);
    forward(record, value, record.headers(), LzwTopology.OUTPUT);
  }

  private void forward(
      Record<byte[], byte[]> record, byte @Nullable [] value, Headers headers, String sink) {
    context().forward(new Record<>(placed(record.key()), value, record.timestamp(), headers), sink);
  }

  private void report(MetricsRecord report) {
    long now = context().currentSystemTimeMs();
    context()
        .forward(new Record<>(placed(report.key()), report.toJson(), now), LzwTopology.METRICS);
    parts.onReport().accept(report);
  }

  private PlacedKey placed(byte @Nullable [] key) {
    return new PlacedKey(key, context().taskId().partition());
  }

  private ProcessorContext<PlacedKey, byte[]> context() {
    return Objects.requireNonNull(context);
  }

  private MetricsWindow window() {
    return Objects.requireNonNull(window);
  }
}
