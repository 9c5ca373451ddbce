package io.github.kafkalzw.analysis;

import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.compress.Compression;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.RecordBatch;
import org.apache.kafka.common.record.internal.SimpleRecord;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.common.utils.internals.BufferSupplier;

/**
 * Real record batches, built and read by the client's own code, as they cross the network and lie
 * in a broker's log. Records have no key and no headers, and are a millisecond apart.
 */
final class Batches {
  private Batches() {}

  /** The last batch holds what is left. */
  static List<MemoryRecords> write(List<byte[]> values, int batchSize, Compression compression) {
    List<MemoryRecords> batches = new ArrayList<>();
    for (int first = 0; first < values.size(); first += batchSize) {
      batches.add(batchAt(first, values, batchSize, compression));
    }
    return batches;
  }

  /** The size of what {@link #write} gives. It holds one batch, and its buffer, at a time. */
  static long bytes(List<byte[]> values, int batchSize, Compression compression) {
    long bytes = 0;
    for (int first = 0; first < values.size(); first += batchSize) {
      bytes += batchAt(first, values, batchSize, compression).sizeInBytes();
    }
    return bytes;
  }

  static List<byte[]> read(List<MemoryRecords> batches) {
    List<byte[]> values = new ArrayList<>();
    try (BufferSupplier buffers = BufferSupplier.create()) {
      for (MemoryRecords records : batches) {
        for (RecordBatch batch : records.batches()) {
          batch.ensureValid();
          try (var stream = batch.streamingIterator(buffers)) {
            stream.forEachRemaining(record -> values.add(Utils.toArray(record.value())));
          }
        }
      }
    }
    return values;
  }

  private static MemoryRecords batchAt(
      int first, List<byte[]> values, int batchSize, Compression compression) {
    SimpleRecord[] records = new SimpleRecord[Math.min(batchSize, values.size() - first)];
    for (int i = 0; i < records.length; i++) {
      records[i] = new SimpleRecord(first + i, values.get(first + i));
    }
    return MemoryRecords.withRecords(compression, records);
  }
}
