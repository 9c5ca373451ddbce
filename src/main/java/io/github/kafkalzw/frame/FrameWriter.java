package io.github.kafkalzw.frame;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.codec.Lzw;
import io.github.kafkalzw.codec.ScratchBuffer;
import io.github.kafkalzw.codec.ScratchPool;
import io.github.kafkalzw.dictionary.Dictionary;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns a record into a Kafka value. Immutable and thread-safe. Equal records give equal values
 * under equal settings and dictionary. A record that would not shrink is its own value, and may be
 * returned as the same array.
 */
public final class FrameWriter {
  /** The highest limit on a record. Up to it, both modes' worst cases fit in one array together. */
  public static final int MAX_LIMIT = 1 << 29;

  private static final int DICTIONARY_HEADER_BYTES = 1 + Integer.BYTES;
  private static final int CHECKSUM_BYTES = 1 + Integer.BYTES;
  private static final int MAX_RECORD_HEADER_BYTES = 2 + Fields.MAX_LENGTH_BYTES;

  private static final ScratchPool<Workspace> WORKSPACES = new ScratchPool<>(Workspace::new);

  private final int bits;
  private final boolean checksum;
  private final int maxRecordBytes;
  private final boolean bestEffort;

  /** {@code bits} is record mode's K. */
  public FrameWriter(int bits, boolean checksum, int maxRecordBytes) {
    this(bits, checksum, maxRecordBytes, false);
  }

  private FrameWriter(int bits, boolean checksum, int maxRecordBytes, boolean bestEffort) {
    this.bits = bits;
    this.checksum = checksum;
    this.maxRecordBytes = maxRecordBytes;
    this.bestEffort = bestEffort;
  }

  /**
   * A writer that also tries the cheapest path through each record that has a dictionary. Its
   * values are never larger than this one's, and those of record mode are the same.
   */
  public FrameWriter withBestEffort() {
    return new FrameWriter(bits, checksum, maxRecordBytes, true);
  }

  /**
   * Compresses in record mode.
   *
   * @throws CodecException if the record is over the limit
   */
  public byte[] write(byte[] record) {
    return frame(record, null);
  }

  /**
   * Compresses against the dictionary, or in record mode where the record fits the dictionary badly
   * and that comes out smaller.
   *
   * @throws CodecException if the record is over the limit
   */
  public byte[] write(byte[] record, Dictionary dictionary) {
    return frame(record, dictionary);
  }

  /**
   * The record itself, with no checksum, and escaped only if it starts like a frame.
   *
   * @throws CodecException if the record is over the limit, which readers apply to any value
   */
  public byte[] writePlain(byte[] record) {
    checkLimit(record);
    if (record.length == 0 || !Markers.isMarker(record[0])) {
      return record;
    }
    byte[] value = new byte[1 + record.length];
    value[0] = Markers.STORED;
    System.arraycopy(record, 0, value, 1, record.length);
    return value;
  }

  private void checkLimit(byte[] record) {
    if (record.length > maxRecordBytes) {
      throw CodecException.tooLarge(record.length, maxRecordBytes, maxRecordBytes);
    }
  }

  private byte[] frame(byte[] record, @Nullable Dictionary dictionary) {
    checkLimit(record);
    if (record.length == 0) {
      return record;
    }
    try (Workspace workspace = WORKSPACES.borrow()) {
      byte[] value = frame(record, dictionary, workspace);
      return bestEffort && dictionary != null
          ? cheapestOr(value, record, dictionary, workspace)
          : value;
    }
  }

  private byte[] frame(byte[] record, @Nullable Dictionary dictionary, Workspace workspace) {
    // Frames are built behind one spare byte, which a checksum's marker takes.
    int plainEnd = 1 + record.length;
    if (dictionary == null) {
      byte[] out = workspace.atLeast(recordModeRoom(record));
      int end = writeRecordMode(record, out, 1);
      return end < plainEnd ? finish(out, 1, end) : uncompressed(record, workspace);
    }

    byte[] out = workspace.atLeast(dictionaryModeRoom(record));
    int end = dictionary.encode(record, out, writeHeader(dictionary, out), plainEnd);
    int bestEnd = Math.min(end, plainEnd);
    if (workspace.odds.worthTrying(record, bestEnd - 1)) {
      byte[] both = workspace.atLeast(bestEnd + recordModeRoom(record));
      int start = bestEnd + 1;
      int recordModeEnd = writeRecordMode(record, both, start);
      if (recordModeEnd - start < bestEnd - 1) {
        return finish(both, start, recordModeEnd);
      }
    }
    return end < plainEnd ? finish(out, 1, end) : uncompressed(record, workspace);
  }

  /** The frame of the cheapest path, if that is smaller than {@code value}. */
  private byte[] cheapestOr(
      byte[] value, byte[] record, Dictionary dictionary, Workspace workspace) {
    int limit = 1 + Math.min(record.length, value.length - (checksum ? CHECKSUM_BYTES : 0));
    byte[] out = workspace.atLeast(dictionaryModeRoom(record));
    int end = dictionary.encodeCheapest(record, out, writeHeader(dictionary, out), limit);
    return end < limit ? finish(out, 1, end) : value;
  }

  private static int dictionaryModeRoom(byte[] record) {
    return 1 + DICTIONARY_HEADER_BYTES + record.length + Dictionary.ENCODE_SLACK;
  }

  private static int writeHeader(Dictionary dictionary, byte[] out) {
    out[1] = Markers.DICTIONARY;
    return Fields.writeInt(out, 2, dictionary.id());
  }

  private static int recordModeRoom(byte[] record) {
    return 1 + MAX_RECORD_HEADER_BYTES + Lzw.maxEncodedLength(record.length) + Integer.BYTES;
  }

  private int writeRecordMode(byte[] record, byte[] out, int start) {
    out[start] = Markers.RECORD;
    out[start + 1] = (byte) bits;
    return Lzw.encode(record, bits, out, Fields.writeLength(out, start + 2, record.length));
  }

  private byte[] uncompressed(byte[] record, Workspace workspace) {
    boolean escaped = Markers.isMarker(record[0]);
    if (!escaped && !checksum) {
      return record;
    }
    byte[] out = workspace.atLeast(2 + record.length + Integer.BYTES);
    out[1] = Markers.STORED;
    System.arraycopy(record, 0, out, 2, record.length);
    return finish(out, escaped ? 1 : 2, 2 + record.length);
  }

  /** Copies a value out of the scratch buffer, which has one byte free before it and four after. */
  private byte[] finish(byte[] out, int start, int end) {
    if (!checksum) {
      return Arrays.copyOfRange(out, start, end);
    }
    out[start - 1] = Markers.CHECKSUMMED;
    int sum = Fields.checksum(out, start - 1, end);
    return Arrays.copyOfRange(out, start - 1, Fields.writeInt(out, end, sum));
  }

  private static final class Workspace extends ScratchBuffer {
    final RecordModeOdds odds = new RecordModeOdds();
  }
}
