package io.github.kafkalzw.dictionary.exclusion;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.function.IntUnaryOperator;

/**
 * A record as text for a matcher, which throws once it has been read too often. Reads are counted
 * instead of time, so that the same records give the same dictionary on a busy machine. Not
 * thread-safe.
 */
final class MeteredText implements CharSequence {
  /** A pattern that used all of them on every record would hold a training up for seconds. */
  private static final long READS_PER_BYTE = 500;

  /** Stands for a byte that is no UTF-8. Valid text has no such half of a pair by itself. */
  private static final char NOT_TEXT = '\uDC80';

  private final String text;
  private final IntUnaryOperator byteAt;
  private final int bytes;
  private long readsLeft;

  private MeteredText(String text, IntUnaryOperator byteAt, int bytes) {
    this.text = text;
    this.byteAt = byteAt;
    this.bytes = bytes;
    this.readsLeft = READS_PER_BYTE * bytes;
  }

  /** A char for each byte. */
  static MeteredText ofBytes(byte[] record) {
    return new MeteredText(new String(record, ISO_8859_1), index -> index, record.length);
  }

  /** The text of a record that is {@code cut} ends before a character that is not whole. */
  static MeteredText ofUtf8(byte[] record, boolean cut) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(record);
    CharBuffer out = CharBuffer.allocate(record.length);
    while (decoder.decode(in, out, !cut).isError()) {
      in.get();
      out.put(NOT_TEXT);
    }
    String text = out.flip().toString();
    int[] offsets = new int[text.length() + 1];
    for (int i = 0; i < text.length(); i++) {
      offsets[i + 1] = offsets[i] + width(text, i);
    }
    return new MeteredText(text, index -> offsets[index], record.length);
  }

  /** The bytes behind a char. Each half of a pair has two. */
  private static int width(String text, int index) {
    char value = text.charAt(index);
    if (Character.isLowSurrogate(value)) {
      return index > 0 && Character.isHighSurrogate(text.charAt(index - 1)) ? 2 : 1;
    }
    return value < 0x80 ? 1 : value < 0x800 || Character.isHighSurrogate(value) ? 2 : 3;
  }

  /** Where the char with this index starts in the record. */
  int byteAt(int index) {
    return byteAt.applyAsInt(index);
  }

  /** The record's length. */
  int bytes() {
    return bytes;
  }

  @Override
  public char charAt(int index) {
    if (--readsLeft < 0) {
      throw new IllegalStateException("The pattern takes too long");
    }
    return text.charAt(index);
  }

  @Override
  public int length() {
    return text.length();
  }

  @Override
  public CharSequence subSequence(int start, int end) {
    return text.subSequence(start, end);
  }

  @Override
  public String toString() {
    return text;
  }
}
