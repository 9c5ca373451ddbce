package io.github.kafkalzw.batches;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Finds where a topic's producers last changed the way they write: their compression, their
 * serializer, or, as a restart shows, anything that makes records take other room. Producers that
 * differ and go on side by side are no change.
 */
final class LastChange {
  /** A style has ended once it is silent for so many times its longest pause. */
  private static final int PAUSES = 5;

  /** Less says too little of the new style. */
  private static final int LEAST_RECORDS_SINCE = 50;

  /** A smaller difference in the bytes of a record is no other way of writing. */
  private static final double DIFFERENCE = 1.2;

  /** A style with a smaller share of the records hardly moves the mean. */
  private static final double LEAST_SHARE = 0.02;

  /** The batches that have something in common. Positions count the sample's records. */
  private static final class Style {
    long records;
    double bytes;
    long end;
    long longestPause;
    int nextBatch;

    void add(StoredBatch batch, int index, long position) {
      longestPause = records == 0 ? 0 : Math.max(longestPause, position - end);
      records += batch.records();
      bytes += batch.bytes();
      end = position + batch.records();
      nextBatch = index + 1;
    }
  }

  private LastChange() {}

  /** The index of the first batch since the change, or 0. The batches come oldest first. */
  static int in(List<StoredBatch> batches) {
    return Stream.<Function<StoredBatch, Object>>of(
            StoredBatch::compressionType,
            stored -> stored.source().producerId(),
            stored -> stored.batch().mode())
        .mapToInt(trait -> by(trait, batches))
        .max()
        .orElseThrow();
  }

  private static int by(Function<StoredBatch, Object> trait, List<StoredBatch> batches) {
    Map<Object, Style> styles = new HashMap<>();
    long records = 0;
    double[] bytesFrom = new double[batches.size() + 1];
    for (int i = 0; i < batches.size(); i++) {
      StoredBatch batch = batches.get(i);
      styles.computeIfAbsent(trait.apply(batch), key -> new Style()).add(batch, i, records);
      records += batch.records();
    }
    for (int i = batches.size() - 1; i >= 0; i--) {
      bytesFrom[i] = bytesFrom[i + 1] + batches.get(i).bytes();
    }
    int change = 0;
    for (Style style : styles.values()) {
      long since = records - style.end;
      if (since >= Math.max(LEAST_RECORDS_SINCE, PAUSES * style.longestPause)
          && style.records >= LEAST_SHARE * records) {
        double before = (bytesFrom[0] - bytesFrom[style.nextBatch]) / style.end;
        double after = bytesFrom[style.nextBatch] / since;
        if (differ(before, after) && differ(style.bytes / style.records, after)) {
          change = Math.max(change, style.nextBatch);
        }
      }
    }
    return change;
  }

  private static boolean differ(double one, double other) {
    return Math.max(one, other) > DIFFERENCE * Math.min(one, other);
  }
}
