package io.github.kafkalzw.frame;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.codec.Lzw;
import io.github.kafkalzw.dictionary.Dictionary;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;

/** Turns a Kafka value back into its record. Immutable and thread-safe. */
public final class FrameReader {
  private final int maxRecordBytes;

  public FrameReader(int maxRecordBytes) {
    this.maxRecordBytes = maxRecordBytes;
  }

  /**
   * The record that the value holds. A value that is no frame is its own record, and may be
   * returned as the same array.
   *
   * @param dictionaries gives the dictionary for an id, or throws
   * @throws CodecException if the frame is malformed or of a later format, or the record is over
   *     the limit
   */
  public byte[] read(byte[] value, int offset, int length, IntFunction<Dictionary> dictionaries) {
    Objects.checkFromIndexSize(offset, length, value.length);
    int start = offset;
    int end = offset + length;
    if (length > 0 && value[start] == Markers.CHECKSUMMED) {
      end = FrameHeader.checksumOffset(start, end);
      if (Fields.readInt(value, end) != Fields.checksum(value, start++, end)) {
        throw CodecException.malformed("the frame is damaged: its checksum does not match", end);
      }
    }
    return switch (FrameHeader.modeAt(value, start, end)) {
      case DICTIONARY ->
          dictionaries
              .apply(FrameHeader.dictionaryIdAt(value, start, end))
              .decode(value, start + 1 + Integer.BYTES, end, maxRecordBytes);
      case RECORD -> readRecordMode(value, start, end);
      case STORED -> readStored(value, start, end);
      case PLAIN -> readPlain(value, start, end);
    };
  }

  private byte[] readRecordMode(byte[] value, int start, int end) {
    int bits = FrameHeader.bitsAt(value, start, end);
    int length = Fields.readLength(value, start + 2, end);
    if (length > maxRecordBytes) {
      throw CodecException.tooLarge(length, maxRecordBytes, start + 2);
    }
    return Lzw.decode(value, start + 2 + Fields.lengthBytes(length), end, bits, length);
  }

  private byte[] readStored(byte[] value, int start, int end) {
    if (end - start < 2 || !Markers.isMarker(value[start + 1])) {
      throw CodecException.malformed("the frame escapes a record that needs no escape", start + 1);
    }
    return readPlain(value, start + 1, end);
  }

  private byte[] readPlain(byte[] value, int start, int end) {
    if (end - start > maxRecordBytes) {
      throw CodecException.tooLarge(end - start, maxRecordBytes, start);
    }
    return end - start == value.length ? value : Arrays.copyOfRange(value, start, end);
  }
}
