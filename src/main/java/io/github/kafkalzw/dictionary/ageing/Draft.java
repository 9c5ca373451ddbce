package io.github.kafkalzw.dictionary.ageing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.kafkalzw.dictionary.exclusion.SampleRecord;
import java.util.BitSet;

/**
 * A record that is being rewritten from left to right. Offsets and answers always refer to the
 * original, and any offset may be asked about. Not thread-safe.
 */
final class Draft {
  private final SampleRecord original;
  private final byte[] record;

  /** The new text of the record up to {@code rewritten}, a char for each byte. */
  private final StringBuilder out = new StringBuilder();

  /** The chars of {@code out} that stand for excluded text. */
  private final BitSet excluded = new BitSet();

  private int rewritten;

  Draft(SampleRecord original) {
    this.original = original;
    this.record = original.bytes();
  }

  int length() {
    return record.length;
  }

  /** From 0 to 255, and 0 outside the record. */
  int at(int offset) {
    return offset >= 0 && offset < record.length ? record[offset] & 0xFF : 0;
  }

  boolean isOneOf(int offset, String marks) {
    return marks.indexOf(at(offset)) >= 0;
  }

  boolean isLetter(int offset) {
    return (char) ((at(offset) | 0x20) - 'a') < 26;
  }

  /** The end of the digits at {@code start}, which is {@code start} if there are none. */
  int digitsEnd(int start) {
    int end = start;
    while ((char) (at(end) - '0') < 10) {
      end++;
    }
    return end;
  }

  /** The same for ASCII letters. */
  int wordEnd(int start) {
    int end = start;
    while (isLetter(end)) {
      end++;
    }
    return end;
  }

  /** The value of up to 18 digits. */
  long value(int start, int end) {
    long value = 0;
    for (int offset = start; offset < end; offset++) {
      value = 10 * value + (record[offset] - '0');
    }
    return value;
  }

  /** Whether these digits are one or two, with a value in that range. */
  boolean isIn(int start, int end, int least, int most) {
    return end > start
        && end <= start + 2
        && value(start, end) >= least
        && value(start, end) <= most;
  }

  boolean isYear(int start, int end) {
    return end - start == 4 && value(start, end) / 100 == 20;
  }

  String text(int start, int end) {
    return new String(record, start, end - start, ISO_8859_1);
  }

  /** The end of the last replacement. No later one may start before it. */
  int rewritten() {
    return rewritten;
  }

  void replace(int start, int end, String text) {
    keepUpTo(start);
    excluded.set(out.length(), out.length() + text.length(), original.hasExcluded(start, end));
    out.append(text);
    rewritten = end;
  }

  /** Writes a number with at least as many digits as the old one. */
  void replace(int start, int end, long number) {
    String digits = Long.toString(number);
    replace(start, end, "0".repeat(Math.max(0, end - start - digits.length())) + digits);
  }

  SampleRecord finish() {
    if (rewritten == 0) {
      return original;
    }
    keepUpTo(record.length);
    return new SampleRecord(out.toString().getBytes(ISO_8859_1), excluded);
  }

  private void keepUpTo(int end) {
    for (; rewritten < end; rewritten++) {
      if (original.hasExcluded(rewritten, rewritten + 1)) {
        excluded.set(out.length());
      }
      out.append((char) at(rewritten));
    }
  }
}
