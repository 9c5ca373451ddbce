package io.github.kafkalzw.streams.counting;

import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Origin;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The counts of one dictionary in one open window, and their form in the state store. Belongs to
 * one stream thread.
 *
 * <p>The key is the dictionary's id, empty for record mode. The value is big-endian: K (one byte, 0
 * for unknown), the dictionary's entries (four), then eight bytes each for the window's start and
 * end and the five counts. A writer's reason and the last error are not stored, so a crash loses
 * them.
 */
final class Tally {
  private static final int VALUE_BYTES = 1 + Integer.BYTES + 7 * Long.BYTES;

  private final Bytes key;
  private final long windowStart;
  private final long windowEnd;
  private Coding coding;
  private long records;
  private long errors;
  private long originalBytes;
  private long compressedBytes;
  private long codecNanos;
  private @Nullable LastError lastError;

  Tally(Coding coding, long windowStart, long windowEnd, Counts counts) {
    String id = Objects.requireNonNullElse(coding.dictionaryId(), "");
    this.key = Bytes.wrap(id.getBytes(StandardCharsets.US_ASCII));
    this.coding = coding;
    this.windowStart = windowStart;
    this.windowEnd = windowEnd;
    this.records = counts.records();
    this.errors = counts.errors();
    this.originalBytes = counts.originalBytes();
    this.compressedBytes = counts.compressedBytes();
    this.codecNanos = counts.codecNanos();
  }

  static Tally parse(Bytes key, byte[] value) {
    ByteBuffer in = ByteBuffer.wrap(value);
    int bits = in.get();
    String id = new String(key.get(), StandardCharsets.US_ASCII);
    return new Tally(
        new Coding(bits == 0 ? null : bits, id.isEmpty() ? null : id, in.getInt()),
        in.getLong(),
        in.getLong(),
        new Counts(in.getLong(), in.getLong(), in.getLong(), in.getLong(), in.getLong()));
  }

  void addRecord(int original, int compressed, long nanos) {
    records++;
    originalBytes += original;
    compressedBytes += compressed;
    codecNanos += nanos;
  }

  void addError(LastError error) {
    errors++;
    lastError = error;
  }

  void learn(Coding seen) {
    coding = coding.followedBy(seen);
  }

  Bytes key() {
    return key;
  }

  byte[] value() {
    return ByteBuffer.allocate(VALUE_BYTES)
        .put(Objects.requireNonNullElse(coding.bits(), 0).byteValue())
        .putInt(coding.dictionaryEntries())
        .putLong(windowStart)
        .putLong(windowEnd)
        .putLong(records)
        .putLong(errors)
        .putLong(originalBytes)
        .putLong(compressedBytes)
        .putLong(codecNanos)
        .array();
  }

  /** The window ends early where it is reported before its time. */
  MetricsRecord report(Origin origin, String topic, int partition, long now) {
    long end = Math.max(windowStart + 1, Math.min(windowEnd, now));
    LastError error =
        errors > 0 && lastError == null
            ? new LastError(LastError.OTHER, null, null, false)
            : lastError;
    return new MetricsRecord(origin, topic, partition, windowStart, end, coding, counts(), error);
  }

  long windowStart() {
    return windowStart;
  }

  long windowEnd() {
    return windowEnd;
  }

  Coding coding() {
    return coding;
  }

  Counts counts() {
    return new Counts(records, errors, originalBytes, compressedBytes, codecNanos);
  }
}
