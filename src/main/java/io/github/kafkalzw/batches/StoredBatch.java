package io.github.kafkalzw.batches;

import java.util.List;
import org.apache.kafka.common.record.internal.SimpleRecord;

/**
 * A committed batch that was found in a log, or a part of one.
 *
 * @param offset that of its first record
 * @param batch has a record at least
 * @param bytes what these records take in the log; for a part, their share by number
 * @param recordsInWhole the records of the whole batch
 * @param weight how many like it the topic holds for this one that was sampled
 */
record StoredBatch(
    Source source,
    long offset,
    Batch batch,
    double bytes,
    int recordsInWhole,
    String compressionType,
    double weight) {

  /**
   * Who sent a batch, and where to.
   *
   * @param producerId negative unless the producer is idempotent
   * @param transaction the same for one producer's batches in a partition until it commits
   * @param stampedByBroker whether all its records bear the time at which it arrived
   */
  record Source(
      int partition, int leader, long producerId, long transaction, boolean stampedByBroker) {}

  int partition() {
    return source.partition();
  }

  int records() {
    return batch.records().size();
  }

  StoredBatch weighing(double newWeight) {
    return new StoredBatch(
        source, offset, batch, bytes, recordsInWhole, compressionType, newWeight);
  }

  StoredBatch inTransaction(long transaction) {
    Source known =
        new Source(
            partition(),
            source.leader(),
            source.producerId(),
            transaction,
            source.stampedByBroker());
    return new StoredBatch(known, offset, batch, bytes, recordsInWhole, compressionType, weight);
  }

  /** With other values, and still the {@link #bytes} that were found. */
  StoredBatch holding(Batch other) {
    return new StoredBatch(source, offset, other, bytes, recordsInWhole, compressionType, weight);
  }

  StoredBatch part(int from, int to) {
    List<SimpleRecord> part = batch.records().subList(from, to);
    return new StoredBatch(
        source,
        offset + from,
        new Batch(part),
        bytes * part.size() / records(),
        recordsInWhole,
        compressionType,
        weight);
  }
}
