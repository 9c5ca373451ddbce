package io.github.kafkalzw.batches;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.frame.FrameHeader;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.compress.Compression;
import org.apache.kafka.common.record.internal.DefaultRecordBatch;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.RecordBatch;
import org.apache.kafka.common.record.internal.SimpleRecord;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.common.utils.internals.BufferSupplier;

/**
 * The records of one batch, with their keys, headers and timestamps. Kafka's own code writes and
 * reads it, so its sizes are those on the network and in a log. Immutable and thread-safe.
 */
public final class Batch {
  /** The values of a producer's {@code compression.type}. */
  public static final List<String> COMPRESSION_TYPES =
      List.of("none", "gzip", "snappy", "lz4", "zstd");

  private final List<SimpleRecord> records;

  Batch(List<SimpleRecord> records) {
    this.records = List.copyOf(records);
  }

  /**
   * Batches of records that have no key and no headers, and are a millisecond apart. The last holds
   * what is left.
   */
  public static List<Batch> of(List<byte[]> values, int recordsPerBatch) {
    List<Batch> batches = new ArrayList<>();
    for (int first = 0; first < values.size(); first += recordsPerBatch) {
      List<SimpleRecord> records = new ArrayList<>();
      for (int i = first; i < Math.min(values.size(), first + recordsPerBatch); i++) {
        records.add(new SimpleRecord(i, values.get(i)));
      }
      batches.add(new Batch(records));
    }
    return batches;
  }

  /** Checks and unpacks what {@link #write} gave, as a consumer does. */
  public static List<byte[]> readValues(List<MemoryRecords> written) {
    List<byte[]> values = new ArrayList<>();
    try (BufferSupplier buffers = BufferSupplier.create()) {
      for (MemoryRecords records : written) {
        RecordBatch batch = records.firstBatch();
        batch.ensureValid();
        try (var stream = batch.streamingIterator(buffers)) {
          stream.forEachRemaining(record -> values.add(Utils.toArray(record.value())));
        }
      }
    }
    return values;
  }

  /** The batch under that {@code compression.type}, at its default level. */
  public MemoryRecords write(String compressionType) {
    return MemoryRecords.withRecords(
        Compression.of(compressionType).build(), records.toArray(SimpleRecord[]::new));
  }

  List<SimpleRecord> records() {
    return records;
  }

  Batch withValues(UnaryOperator<byte[]> change) {
    return new Batch(records.stream().map(record -> withValue(record, change)).toList());
  }

  /** A tombstone stays one. */
  static SimpleRecord withValue(SimpleRecord record, UnaryOperator<byte[]> change) {
    return record.value() == null
        ? record
        : new SimpleRecord(
            record.timestamp(),
            record.key(),
            ByteBuffer.wrap(change.apply(Utils.toArray(record.value()))),
            record.headers());
  }

  /** The mode in which its first value that is no tombstone was written, by its first bytes. */
  FrameHeader.Mode mode() {
    return records.stream()
        .map(SimpleRecord::value)
        .filter(Objects::nonNull)
        .findFirst()
        .map(value -> modeOf(Utils.toArray(value)))
        .orElse(FrameHeader.Mode.PLAIN);
  }

  private static FrameHeader.Mode modeOf(byte[] value) {
    try {
      return FrameHeader.of(value, 0, value.length).mode();
    } catch (CodecException notAFrame) {
      return FrameHeader.Mode.PLAIN;
    }
  }

  /** What the records take uncompressed, without the batch's own header. */
  long plainBytes() {
    return DefaultRecordBatch.sizeInBytes(records)
        - (long) DefaultRecordBatch.RECORD_BATCH_OVERHEAD;
  }
}
