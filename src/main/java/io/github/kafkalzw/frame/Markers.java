package io.github.kafkalzw.frame;

/**
 * The first byte of a frame. None starts text in UTF-8, Latin-1 or Windows-1252, or a Schema
 * Registry value, so anything else is read as it is.
 */
final class Markers {
  /** Then the dictionary's id and the codes. */
  static final byte DICTIONARY = (byte) 0x81;

  /** Then K, the record's length and the codes. */
  static final byte RECORD = (byte) 0x8D;

  /** Then a record that itself starts with a marker. */
  static final byte STORED = (byte) 0x8F;

  /** Then a value of any other kind, and the CRC32C of all before it. */
  static final byte CHECKSUMMED = (byte) 0x90;

  /** Then the number of a format version after the first. */
  static final byte LATER_VERSION = (byte) 0x9D;

  private Markers() {}

  static boolean isMarker(byte first) {
    return first == DICTIONARY
        || first == RECORD
        || first == STORED
        || first == CHECKSUMMED
        || first == LATER_VERSION;
  }
}
