package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;

/**
 * The counts of one dictionary in one open window, and their form in the state store. Belongs to
 * one stream thread.
 *
 * <p>The key is the dictionary's id, empty for record mode. The value is big-endian: K (one byte, 0
 * for unknown), the dictionary's entries (four), then eight bytes each for the window's start and
 * end and the five counts. It is written for every record, which is why it is not JSON.
 */
final class Tally {
  private static final int VALUE_BYTES = 1 + Integer.BYTES + 7 * Long.BYTES;

  private final Bytes key;
  private final long windowStart;
  private final long windowEnd;
  private Coding coding;
  private Counts counts = Counts.ZERO;

  Tally(Coding coding, long windowStart, long windowEnd) {
    String id = Objects.requireNonNullElse(coding.dictionaryId(), "");
    this.key = Bytes.wrap(id.getBytes(StandardCharsets.US_ASCII));
    this.coding = coding;
    this.windowStart = windowStart;
    this.windowEnd = windowEnd;
  }

  static Tally parse(Bytes key, byte[] value) {
    ByteBuffer in = ByteBuffer.wrap(value);
    int bits = in.get();
    String id = new String(key.get(), StandardCharsets.US_ASCII);
    Coding coding = new Coding(bits == 0 ? null : bits, id.isEmpty() ? null : id, in.getInt());
    Tally tally = new Tally(coding, in.getLong(), in.getLong());
    tally.counts = new Counts(in.getLong(), in.getLong(), in.getLong(), in.getLong(), in.getLong());
    return tally;
  }

  /** Adds counts of the same dictionary. A reader learns K from the first frame that states it. */
  void add(Coding seen, Counts more) {
    if (coding.bits() == null) {
      coding = seen;
    }
    counts = counts.plus(more);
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
        .putLong(counts.records())
        .putLong(counts.errors())
        .putLong(counts.originalBytes())
        .putLong(counts.compressedBytes())
        .putLong(counts.codecNanos())
        .array();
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
    return counts;
  }
}
