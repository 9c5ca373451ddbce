package io.github.kafkalzw.dictionary.exclusion;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.BitSet;
import java.util.HexFormat;
import java.util.Set;

/**
 * Finds the values of some JSON keys. Immutable.
 *
 * <p>It looks back from each colon instead of parsing, so it also serves JSON that is cut short,
 * broken, behind a header or in a log line. JSON within a JSON string has its quotes escaped once
 * more. The number of such strings around a quote is its level here.
 */
final class JsonValues {
  /** The most that a character takes as an escape, within two further strings. */
  private static final int MAX_ESCAPE_BYTES = 9;

  private final Set<String> keys;
  private final int maxKeyBytes;

  JsonValues(Set<String> keys) {
    this.keys = keys;
    this.maxKeyBytes =
        MAX_ESCAPE_BYTES * (keys.stream().mapToInt(String::length).max().orElse(0) + 1);
  }

  /** Marks a string within its quotes, and any other value whole. One left open has no end. */
  void mark(byte[] record, BitSet excluded) {
    if (keys.isEmpty()) {
      return;
    }
    // A colon within a marked value is still looked at, since broken JSON may have misled its end.
    // A record made to have the same bytes searched over and over is marked whole instead.
    long allowance = 64L * record.length;
    for (int colon = 0; colon < record.length; colon++) {
      int quote = record[colon] == ':' ? lastBeforeSpace(record, colon) : -1;
      if (quote > 0 && record[quote] == '"' && isWantedKey(record, quote)) {
        allowance -= markValue(record, colon + 1, levelOf(record, quote), excluded) - colon;
        if (allowance < 0) {
          excluded.set(colon, record.length);
          return;
        }
      }
    }
  }

  private boolean isWantedKey(byte[] record, int closingQuote) {
    int level = levelOf(record, closingQuote);
    int end = closingQuote - ((1 << level) - 1);
    for (int at = end - 1; at >= Math.max(0, end - 1 - maxKeyBytes); at--) {
      if (record[at] == '"' && levelOf(record, at) <= level) {
        String key = new String(record, at + 1, end - at - 1, UTF_8);
        for (int round = 0; round <= level && key.indexOf('\\') >= 0; round++) {
          key = unescaped(key);
        }
        return keys.contains(key);
      }
    }
    return false;
  }

  /** Returns the value's end. */
  private static int markValue(byte[] record, int from, int level, BitSet excluded) {
    int start = firstAfterSpace(record, from);
    int quote = start + (1 << level) - 1;
    int end;
    if (quote < record.length && isQuote(record, quote, level)) {
      start = quote + 1;
      end = endOfString(record, start, level);
    } else if (start < record.length && (record[start] == '{' || record[start] == '[')) {
      end = endOfNesting(record, start, level);
    } else {
      end = start;
      while (end < record.length && ",}]".indexOf(record[end]) < 0) {
        end++;
      }
    }
    excluded.set(start, end);
    return end;
  }

  private static int endOfString(byte[] record, int start, int level) {
    int end = start;
    while (end < record.length && !isQuote(record, end, level)) {
      end++;
    }
    return end;
  }

  private static int endOfNesting(byte[] record, int start, int level) {
    int depth = 0;
    for (int at = start; at < record.length; at++) {
      if (isQuote(record, at, level)) {
        at = endOfString(record, at + 1, level);
      } else if (record[at] == '{' || record[at] == '[') {
        depth++;
      } else if ((record[at] == '}' || record[at] == ']') && --depth == 0) {
        return at + 1;
      }
    }
    return record.length;
  }

  private static boolean isQuote(byte[] record, int at, int level) {
    return record[at] == '"' && levelOf(record, at) == level;
  }

  /**
   * Each level doubles the backslashes before a quote and adds one, so the level is the number of
   * ones that their count ends in.
   */
  private static int levelOf(byte[] record, int quote) {
    int first = quote;
    while (first > 0 && record[first - 1] == '\\') {
      first--;
    }
    return Integer.numberOfTrailingZeros(~(quote - first));
  }

  private static int lastBeforeSpace(byte[] record, int end) {
    int at = end - 1;
    while (at >= 0 && (isSpace(record[at]) || isEscapedSpace(record, at))) {
      do {
        at--;
      } while (at >= 0 && record[at] == '\\');
    }
    return at;
  }

  private static int firstAfterSpace(byte[] record, int start) {
    int first = start;
    for (int at = start; at < record.length; at++) {
      if (isSpace(record[at]) || isEscapedSpace(record, at)) {
        first = at + 1;
      } else if (record[at] != '\\') {
        break;
      }
    }
    return first;
  }

  private static boolean isSpace(byte value) {
    return value == ' ' || value == '\n' || value == '\r' || value == '\t';
  }

  private static boolean isEscapedSpace(byte[] record, int letter) {
    return letter > 0 && record[letter - 1] == '\\' && "nrt".indexOf(record[letter]) >= 0;
  }

  private static String unescaped(String text) {
    StringBuilder plain = new StringBuilder();
    for (int at = 0; at < text.length(); at++) {
      char next = text.charAt(at);
      if (next == '\\' && at + 1 < text.length()) {
        next = text.charAt(++at);
        int control = "bfnrt".indexOf(next);
        if (control >= 0) {
          next = "\b\f\n\r\t".charAt(control);
        } else if (next == 'u' && hasFourHexDigits(text, at + 1)) {
          next = (char) HexFormat.fromHexDigits(text, at + 1, at + 5);
          at += 4;
        }
      }
      plain.append(next);
    }
    return plain.toString();
  }

  private static boolean hasFourHexDigits(String text, int start) {
    return start + 4 <= text.length()
        && text.substring(start, start + 4).chars().allMatch(HexFormat::isHexDigit);
  }
}
