package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.Counts;

/**
 * Counts over the latest {@link Range}, in fixed memory. A window's counts are spread evenly over
 * its time, so windows and buckets need not line up. Not thread-safe.
 */
final class Timeline {
  private final Range range;

  /** Rings that hold bucket b at b % length. Floats halve their size, and suffice for a chart. */
  private final float[] records;

  private final float[] originalBytes;
  private final float[] compressedBytes;
  private long newestBucket;

  /** What went through in some time. */
  record Volume(double records, double originalBytes, double compressedBytes) {
    static final Volume NONE = new Volume(0, 0, 0);

    Volume plus(Volume other) {
      return new Volume(
          records + other.records,
          originalBytes + other.originalBytes,
          compressedBytes + other.compressedBytes);
    }
  }

  Timeline(Range range) {
    this.range = range;
    records = new float[range.buckets];
    originalBytes = new float[range.buckets];
    compressedBytes = new float[range.buckets];
  }

  /** Adds the counts of the time from {@code start} up to {@code end}, which is later. */
  void add(long start, long end, Counts counts) {
    long last = range.bucketAt(end - 1);
    advanceTo(last);
    for (long bucket = Math.max(range.bucketAt(start), oldestBucket()); bucket <= last; bucket++) {
      long from = Math.max(start, bucket * range.bucketMillis);
      long to = Math.min(end, (bucket + 1) * range.bucketMillis);
      double share = (double) (to - from) / (end - start);
      int slot = slot(bucket);
      records[slot] += (float) (share * counts.records());
      originalBytes[slot] += (float) (share * counts.originalBytes());
      compressedBytes[slot] += (float) (share * counts.compressedBytes());
    }
  }

  Volume at(long bucket) {
    if (bucket < oldestBucket() || bucket > newestBucket) {
      return Volume.NONE;
    }
    int slot = slot(bucket);
    return new Volume(records[slot], originalBytes[slot], compressedBytes[slot]);
  }

  private void advanceTo(long bucket) {
    for (long fresh = Math.max(newestBucket, bucket - range.buckets) + 1;
        fresh <= bucket;
        fresh++) {
      int slot = slot(fresh);
      records[slot] = 0;
      originalBytes[slot] = 0;
      compressedBytes[slot] = 0;
    }
    newestBucket = Math.max(newestBucket, bucket);
  }

  private long oldestBucket() {
    return newestBucket - range.buckets + 1;
  }

  private int slot(long bucket) {
    return Math.floorMod(bucket, range.buckets);
  }
}
