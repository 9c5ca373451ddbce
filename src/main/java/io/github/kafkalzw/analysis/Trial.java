package io.github.kafkalzw.analysis;

import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.record.internal.MemoryRecords;

/** One method applied to the held-out records. */
record Trial(Method method, List<byte[]> records, List<byte[]> values) {
  /** Speed is measured on so many of the first records, or on fewer if they are long. */
  private static final int TIMED_RECORDS = 1_000;

  private static final int TIMED_BYTES = 1_000_000;

  /** Encodes the records, and proves that each comes back: no ratio is shown for lost data. */
  static Trial of(Method method, List<byte[]> records) {
    Trial trial = new Trial(method, records, records.stream().map(method.encode()).toList());
    for (int i = 0; i < records.size(); i++) {
      if (!Arrays.equals(method.decode().apply(trial.values.get(i)), records.get(i))) {
        throw new IllegalStateException(
            method.name() + " did not bring back held-out record " + i + "; please report this");
      }
    }
    return trial;
  }

  /** Original bytes over the bytes of the values, before they enter a batch. */
  double valueRatio() {
    return (double) Sample.bytesOf(records) / Sample.bytesOf(values);
  }

  long bytesInBatchesOf(int batchSize) {
    return Batches.bytes(values, batchSize, method.batchCompression());
  }

  /** Size and speed in batches of one size, where uncompressed ones take {@code plainBytes}. */
  Comparison.Cell measure(int batchSize, long plainBytes, Stopwatch stopwatch) {
    long bytes = bytesInBatchesOf(batchSize);
    int fitting = Sample.firstBytes(records, TIMED_BYTES).size();
    List<byte[]> timed = records.subList(0, Math.max(1, Math.min(TIMED_RECORDS, fitting)));
    List<MemoryRecords> batches = send(timed, batchSize);
    long sending = stopwatch.bestNanos(() -> send(timed, batchSize));
    long receiving = stopwatch.bestNanos(() -> Batches.read(batches).replaceAll(method.decode()));
    double megabyteNanos = 1e3 * Sample.bytesOf(timed);
    return new Comparison.Cell(
        batchSize,
        bytes,
        (double) plainBytes / bytes,
        megabyteNanos / sending,
        megabyteNanos / receiving);
  }

  private List<MemoryRecords> send(List<byte[]> timed, int batchSize) {
    List<byte[]> encoded = timed.stream().map(method.encode()).toList();
    return Batches.write(encoded, batchSize, method.batchCompression());
  }
}
