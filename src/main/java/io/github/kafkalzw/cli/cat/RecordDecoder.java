package io.github.kafkalzw.cli.cat;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.frame.FrameReader;
import io.github.kafkalzw.reading.ValueReader;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException;
import org.jspecify.annotations.Nullable;

/** Decodes keys and values. */
final class RecordDecoder implements AutoCloseable {
  private final FrameReader keys;
  private final ValueReader values;

  RecordDecoder(LzwConfig config) {
    keys = new FrameReader(config.maxRecordBytes());
    values = new ValueReader(config);
  }

  /**
   * The record that a value holds.
   *
   * @throws CodecException if the frame is bad
   * @throws StoreException if its dictionary cannot be had
   */
  byte @Nullable [] value(byte @Nullable [] value) {
    return value == null ? null : values.read(value);
  }

  /**
   * Most topics have plain keys, and a binary one may start like a frame. So a key that is not a
   * sound frame without a dictionary, as compressed keys are, is taken as it is.
   */
  byte @Nullable [] key(byte @Nullable [] key) {
    try {
      return key == null ? null : keys.read(key, 0, key.length, RecordDecoder::noDictionary);
    } catch (CodecException notAFrame) {
      return key;
    }
  }

  /** The id as {@code dictionary list} prints it, or null for a value that needs no dictionary. */
  static @Nullable String dictionaryId(byte @Nullable [] value) {
    if (value == null) {
      return null;
    }
    FrameHeader header = FrameHeader.of(value, 0, value.length);
    return header.mode() == FrameHeader.Mode.DICTIONARY
        ? Dictionary.formatId(header.dictionaryId())
        : null;
  }

  private static Dictionary noDictionary(int id) {
    throw CodecException.malformed("a key names a dictionary", 0);
  }

  @Override
  public void close() {
    values.close();
  }
}
