package io.github.kafkalzw.batches;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.TreeMap;
import org.apache.kafka.common.record.internal.DefaultRecord;
import org.apache.kafka.common.record.internal.SimpleRecord;

/**
 * Finds out whether a topic's producers close their batches because {@code batch.size} is reached.
 * Such a producer puts more records in a batch once they are smaller. That matters most to Kafka's
 * own compression: on records of 5 kB, zstd needs a third of the bytes in a refilled batch.
 *
 * <p>Only uncompressed batches show it, since a producer fills a compressed one by an estimate.
 */
final class BatchFilling {
  private static final int DEFAULT_BATCH_SIZE = 16_384;
  private static final int ROUND_BATCH_SIZE = 100_000;
  private static final long DEFAULT_LINGER_MS = 5;

  /** Keeps bursts small enough that a measurement can take many of them. */
  private static final int MAX_BATCHES_IN_BURST = 32;

  private final Collection<List<StoredBatch>> partitions;
  private final int batchSize;
  private final long lingerMs;

  private BatchFilling(List<StoredBatch> batches) {
    partitions =
        batches.stream()
            .collect(groupingBy(StoredBatch::partition, TreeMap::new, toList()))
            .values();
    batchSize = batchSizeOf(batches);
    // A producer is known to wait only as long as one of its batches shows.
    lingerMs =
        batches.stream()
            .mapToLong(batch -> millisSpanned(batch, batch))
            .reduce(DEFAULT_LINGER_MS, Math::max);
  }

  /** The least of the usual values of {@code batch.size} that these batches allow. */
  static int batchSizeOf(List<StoredBatch> batches) {
    double largest =
        batches.stream().filter(b -> b.records() > 1).mapToDouble(b -> b.bytes()).max().orElse(0);
    return usualBatchSizeFrom((int) largest);
  }

  /** Each batch by itself, unless most records lie in batches that are full. */
  static List<Burst> burstsOf(List<StoredBatch> batches) {
    BatchFilling filling = new BatchFilling(batches);
    return 2 * filling.recordsInFullBatches() > batches.stream().mapToLong(b -> b.records()).sum()
        ? filling.bursts()
        : batches.stream().map(batch -> Burst.of(List.of(batch), 0)).toList();
  }

  private long recordsInFullBatches() {
    long records = 0;
    for (List<StoredBatch> log : partitions) {
      for (int i = 1; i < log.size(); i++) {
        records += wasFull(log.get(i - 1), log.get(i)) ? log.get(i - 1).records() : 0;
      }
    }
    return records;
  }

  private List<Burst> bursts() {
    List<Burst> bursts = new ArrayList<>();
    for (List<StoredBatch> log : partitions) {
      int first = 0;
      for (int next = 1; next <= log.size(); next++) {
        if (next == log.size()
            || next - first == MAX_BATCHES_IN_BURST
            || !wasFull(log.get(next - 1), log.get(next))
            || millisSpanned(log.get(first), log.get(next)) > lingerMs) {
          bursts.add(Burst.of(log.subList(first, next), batchSize));
          first = next;
        }
      }
    }
    return bursts;
  }

  /** A batch of one large record proves nothing: a producer that never waits sends the same. */
  private boolean wasFull(StoredBatch batch, StoredBatch next) {
    SimpleRecord leftOver = next.batch().records().get(0);
    int needed =
        DefaultRecord.sizeInBytes(
            batch.records(), 0, leftOver.key(), leftOver.value(), leftOver.headers());
    return batch.compressionType().equals("none")
        && batch.records() > 1
        && batch.bytes() + needed > batchSize;
  }

  /** People set a power of two, or a multiple of 100,000. */
  private static int usualBatchSizeFrom(int bytes) {
    int least = Math.max(DEFAULT_BATCH_SIZE, bytes);
    int powerOfTwo = Integer.highestOneBit(least - 1) << 1;
    return Math.min(powerOfTwo, ((least - 1) / ROUND_BATCH_SIZE + 1) * ROUND_BATCH_SIZE);
  }

  private static long millisSpanned(StoredBatch first, StoredBatch last) {
    return timestamps(last).getMax() - timestamps(first).getMin();
  }

  private static LongSummaryStatistics timestamps(StoredBatch stored) {
    return stored.batch().records().stream().mapToLong(SimpleRecord::timestamp).summaryStatistics();
  }
}
