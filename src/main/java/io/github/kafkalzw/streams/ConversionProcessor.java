package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.streams.LzwTopology.Lane;
import io.github.kafkalzw.streams.LzwTopology.Parts;
import io.github.kafkalzw.streams.LzwTopology.PlacedKey;
import io.github.kafkalzw.streams.conversion.BadRecordException;
import io.github.kafkalzw.streams.conversion.ValueConverter;
import io.github.kafkalzw.streams.counting.MetricsWindow;
import java.util.Objects;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Sends each record of one partition to the output or to the dead letters, and counts it. */
final class ConversionProcessor implements Processor<byte[], byte[], PlacedKey, byte[]> {
  private final Parts parts;
  private final Lane lane;
  private final String outputSink;
  private final boolean compressing;

  /** Streams may initialise a processor again after closing it, with the store rolled back. */
  private @Nullable ProcessorContext<PlacedKey, byte[]> context;

  private @Nullable MetricsWindow window;

  ConversionProcessor(Parts parts, Lane lane) {
    this.parts = parts;
    this.lane = lane;
    this.outputSink = lane.route().nameFor(LzwTopology.OUTPUT);
    this.compressing = parts.config().direction().operation() == Operation.COMPRESS;
  }

  @Override
  public void init(ProcessorContext<PlacedKey, byte[]> context) {
    this.context = context;
    AppConfig config = parts.config();
    this.window =
        new MetricsWindow(
            config.origin(),
            lane.route(),
            config.lzw().metricsInterval(),
            context,
            parts.drain(),
            this::report);
    window.recall(lane.converter().defaultCoding());
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    try {
      convert(record);
    } catch (BadRecordException bad) {
      RecordMetadata origin = context().recordMetadata().orElseThrow();
      Headers headers =
          lane.deadLetters().admit(record, origin, bad, context().currentSystemTimeMs());
      forward(record, record.value(), headers, lane.route().nameFor(LzwTopology.DEAD_LETTERS));
      var error =
          new LastError(bad.fault().label(), origin.offset(), lane.route().deadLetters(), false);
      window().countError(lane.converter().defaultCoding(), error);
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
      window().countRecord(lane.converter().defaultCoding(), 0, 0, 0);
      return;
    }
    ValueConverter.Result result = lane.converter().convert(value);
    write(record, result.value());
    byte[] compressed = compressing ? result.value() : value;
    window()
        .countRecord(result.coding(), result.originalBytes(), compressed.length, result.nanos());
  }

  private void write(Record<byte[], byte[]> record, byte @Nullable [] value)
      throws BadRecordException {
    long aheadMs = record.timestamp() - context().currentSystemTimeMs();
    lane.output().check(record.key(), value, record.headers(), aheadMs, parts.mode());
    forward(record, value, record.headers(), outputSink);
  }

  private void forward(
      Record<byte[], byte[]> record, byte @Nullable [] value, Headers headers, String sink) {
    context().forward(new Record<>(placed(record.key()), value, record.timestamp(), headers), sink);
  }

  private void report(MetricsRecord report) {
    long now = context().currentSystemTimeMs();
    context()
        .forward(
            new Record<>(placed(report.key()), report.toJson(), now),
            lane.route().nameFor(LzwTopology.METRICS));
    // Readers would otherwise wait for the next regular commit.
    context().commit();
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
