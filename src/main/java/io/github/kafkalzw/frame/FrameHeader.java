package io.github.kafkalzw.frame;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.codec.Lzw;
import java.util.Objects;

/**
 * What a value's first bytes say of it.
 *
 * @param bits K in record mode, else 0
 * @param dictionaryId the id in dictionary mode, else 0
 */
public record FrameHeader(Mode mode, int bits, int dictionaryId, boolean checksummed) {
  /** How the record is held. */
  public enum Mode {
    /** As it is. */
    PLAIN,
    /** As it is, behind an escape byte. */
    STORED,
    RECORD,
    DICTIONARY
  }

  /**
   * Reads the header alone. Neither the codes nor the checksum are checked.
   *
   * @throws CodecException if the header is cut or invalid, or is of a later format
   */
  public static FrameHeader of(byte[] value, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, value.length);
    boolean checksummed = length > 0 && value[offset] == Markers.CHECKSUMMED;
    int start = checksummed ? offset + 1 : offset;
    int end = checksummed ? checksumOffset(offset, offset + length) : offset + length;
    Mode mode = modeAt(value, start, end);
    return new FrameHeader(
        mode,
        mode == Mode.RECORD ? bitsAt(value, start, end) : 0,
        mode == Mode.DICTIONARY ? dictionaryIdAt(value, start, end) : 0,
        checksummed);
  }

  static int checksumOffset(int start, int end) {
    if (end - start < 2 + Integer.BYTES) {
      throw cut(end);
    }
    return end - Integer.BYTES;
  }

  /** The mode of a value that has no checksum, or whose checksum has been taken off. */
  static Mode modeAt(byte[] value, int start, int end) {
    return switch (start < end ? value[start] : 0) {
      case Markers.DICTIONARY -> Mode.DICTIONARY;
      case Markers.RECORD -> Mode.RECORD;
      case Markers.STORED -> Mode.STORED;
      case Markers.CHECKSUMMED ->
          throw CodecException.malformed("the frame has a checksum inside a checksum", start);
      case Markers.LATER_VERSION -> throw laterVersion(value, start, end);
      default -> Mode.PLAIN;
    };
  }

  static int bitsAt(byte[] value, int start, int end) {
    if (end - start < 2) {
      throw cut(end);
    }
    int bits = value[start + 1] & 0xFF;
    if (bits < Lzw.MIN_BITS || bits > Lzw.MAX_BITS) {
      throw CodecException.malformed("the frame has K=" + bits + ", not 9 to 20", start + 1);
    }
    return bits;
  }

  static int dictionaryIdAt(byte[] value, int start, int end) {
    // Codes take a byte at least, so a frame cut here sends no reader looking for a dictionary.
    if (end - start < 2 + Integer.BYTES) {
      throw cut(end);
    }
    return Fields.readInt(value, start + 1);
  }

  private static CodecException laterVersion(byte[] value, int start, int end) {
    int version = end - start < 2 ? 0 : value[start + 1] & 0xFF;
    if (version < 2) {
      return CodecException.malformed("the frame names no valid format version", start + 1);
    }
    return new CodecException(
        CodecException.Reason.NEWER_FORMAT,
        "the frame has format version " + version + "; upgrade kafka-lzw to read it",
        start + 1);
  }

  private static CodecException cut(int end) {
    return CodecException.malformed("the frame is cut short", end);
  }
}
