package io.github.kafkalzw.batches;

import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.record.internal.DefaultRecordBatch;
import org.apache.kafka.common.record.internal.SimpleRecord;

/**
 * The share of their bytes that records keep in a compressed batch, by its depth. It is measured at
 * a few depths, so that a simulation need not compress each batch. Immutable.
 */
final class RatioCurve {
  private static final int DEPTH_FACTOR = 4;
  private static final int PROBES = 4;
  private static final int MAX_PROBE_BYTES = 100_000;

  /** At a depth of 1, and then at {@link #DEPTH_FACTOR} times the one before. */
  private final List<Double> shares = new ArrayList<>();

  /** There must be a record. */
  RatioCurve(List<SimpleRecord> records, String compressionType) {
    long plain = 0;
    for (int depth = 1; depth <= records.size() && plain < MAX_PROBE_BYTES; depth *= DEPTH_FACTOR) {
      long written = 0;
      plain = 0;
      for (int probe = 0; probe < PROBES; probe++) {
        int first = (records.size() - depth) * probe / (PROBES - 1);
        Batch batch = new Batch(records.subList(first, first + depth));
        plain += batch.plainBytes();
        written +=
            batch.write(compressionType).sizeInBytes() - DefaultRecordBatch.RECORD_BATCH_OVERHEAD;
      }
      shares.add((double) written / plain);
    }
  }

  double at(int depth) {
    double step = Math.min(shares.size() - 1, Math.log(depth) / Math.log(DEPTH_FACTOR));
    double below = shares.get((int) step);
    return below + (step % 1) * (shares.get((int) Math.ceil(step)) - below);
  }
}
