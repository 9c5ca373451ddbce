package io.github.kafkalzw.cli.dictionary.census;

import java.time.Instant;
import java.util.Collections;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** Some records of one topic: how many, and where they start and end. Not thread-safe. */
public final class RecordSpan {
  private final SortedMap<Integer, Long> lastOffsets = new TreeMap<>();
  private long count;
  private int firstPartition;
  private long firstOffset;
  private long latest = -1;

  /** Where one record lies. */
  record Place(int partition, long offset, long timestamp) {}

  RecordSpan copy() {
    var copy = new RecordSpan();
    copy.lastOffsets.putAll(lastOffsets);
    copy.count = count;
    copy.firstPartition = firstPartition;
    copy.firstOffset = firstOffset;
    copy.latest = latest;
    return copy;
  }

  void add(Place record) {
    if (count++ == 0) {
      firstPartition = record.partition();
      firstOffset = record.offset();
    }
    lastOffsets.merge(record.partition(), record.offset(), Math::max);
    latest = Math.max(latest, record.timestamp());
  }

  public long count() {
    return count;
  }

  /** By partition. */
  public SortedMap<Integer, Long> lastOffsets() {
    return Collections.unmodifiableSortedMap(lastOffsets);
  }

  /** The latest timestamp, by which retention goes. */
  public Optional<Instant> latest() {
    return latest < 0 ? Optional.empty() : Optional.of(Instant.ofEpochMilli(latest));
  }

  /** "3 records of orders, from partition 0, offset 7". */
  public String describe(String topic) {
    return String.format(
        Locale.ROOT,
        "%,d %s of %s, from partition %d, offset %d",
        count,
        count == 1 ? "record" : "records",
        topic,
        firstPartition,
        firstOffset);
  }
}
