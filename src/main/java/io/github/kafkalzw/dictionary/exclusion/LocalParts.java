package io.github.kafkalzw.dictionary.exclusion;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds the part of each e-mail address before the {@code @}. In doubt it marks too much, which
 * costs only ratio. Not thread-safe.
 */
final class LocalParts {
  /** As itself, in a URL, in JSON and in XML. */
  private static final List<byte[]> AT_SIGNS =
      Stream.of("@", "%40", "\\u0040", "&#64;", "&#x40;").map(s -> s.getBytes(US_ASCII)).toList();

  /** Beside letters and digits. Escapes bring the last two. */
  private static final String USUAL_MARKS = "._-+'%\\";

  /** Allowed too, but more often between fields. They count only within {@link #MAX_BYTES}. */
  private static final String RARE_MARKS = "!#$&*/=?^`{|}~";

  /** RFC 5321's limit. Usual bytes are followed further, since escapes lengthen an address. */
  private static final int MAX_BYTES = 64;

  private static final int MAX_DOMAIN_BYTES = 255;

  private final byte[] record;
  private final BitSet excluded;

  /** The last local part's end. No search goes far back over it, which keeps the work linear. */
  private int done;

  private LocalParts(byte[] record, BitSet excluded) {
    this.record = record;
    this.excluded = excluded;
  }

  /** A record that is {@code cut} may end anywhere in an address. */
  static void mark(byte[] record, boolean cut, BitSet excluded) {
    LocalParts parts = new LocalParts(record, excluded);
    for (int at = 1; at < record.length; at++) {
      int domain = parts.pastAtSign(at);
      if (domain > at && parts.isDomain(domain, cut)) {
        parts.markBefore(at);
      }
    }
    if (cut) {
      excluded.set(Math.max(0, record.length - MAX_BYTES), record.length);
      parts.markBefore(record.length);
    }
  }

  private int pastAtSign(int at) {
    if (record[at] == '@' || record[at] == '%' || record[at] == '\\' || record[at] == '&') {
      for (byte[] sign : AT_SIGNS) {
        int end = at + sign.length;
        if (end <= record.length && Arrays.equals(record, at, end, sign, 0, sign.length)) {
          return end;
        }
      }
    }
    return at;
  }

  /** Not the hash of {@code Object@1b6d3586}, nor the version of {@code react@18.2.0}. */
  private boolean isDomain(int start, boolean cut) {
    boolean startsWithLetter = at(start) < 0x80 && Character.isLetter(at(start));
    int end = start;
    for (; end < start + MAX_DOMAIN_BYTES && (isWord(at(end)) || isOneOf(end, ".-\\")); end++) {
      boolean namedLabel = at(end - 1) == '.' && isWord(at(end)) && !isDigit(at(end));
      if (namedLabel || (startsWithLetter && !HexFormat.isHexDigit(at(end)))) {
        return true;
      }
    }
    return at(start) == '[' || (cut && end == record.length);
  }

  private void markBefore(int end) {
    int start = end;
    if (closesQuote(end - 1)) {
      start--;
      do {
        start--;
      } while (start > Math.max(0, end - MAX_BYTES) && at(start) != '"');
    } else {
      while (start > Math.min(done, end - MAX_BYTES) && isLocal(start - 1, end)) {
        start--;
      }
    }
    excluded.set(Math.max(0, start), end);
    done = end;
  }

  /** As in {@code "Ann Lee"@example.org}, and not the quote that opens {@code "@type"}. */
  private boolean closesQuote(int position) {
    int before = position - (at(position - 1) == '\\' ? 2 : 1);
    return at(position) == '"' && (isWord(at(before)) || at(before) == '.');
  }

  private boolean isLocal(int position, int end) {
    return isWord(at(position))
        || isOneOf(position, USUAL_MARKS)
        || (end - position <= MAX_BYTES && isOneOf(position, RARE_MARKS));
  }

  /** From 0 to 255, and 0 outside the record. */
  private int at(int position) {
    return position >= 0 && position < record.length ? record[position] & 0xFF : 0;
  }

  private boolean isOneOf(int position, String marks) {
    return marks.indexOf(at(position)) >= 0;
  }

  private static boolean isWord(int value) {
    return value >= 0x80 || Character.isLetter(value) || isDigit(value);
  }

  private static boolean isDigit(int value) {
    return value >= '0' && value <= '9';
  }
}
