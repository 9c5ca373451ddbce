package io.github.kafkalzw.cli.dictionary.census;

/** How a record that needs no dictionary is held. */
public enum Form {
  /** A null value. */
  TOMBSTONE,
  /** Any deserializer reads it as it is. */
  PLAIN,
  /** Not compressed, but behind an escape byte or with a checksum. */
  ESCAPED,
  RECORD_MODE,
  /** It starts like a frame, but cannot be decoded. */
  UNREADABLE
}
