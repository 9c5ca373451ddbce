package io.github.kafkalzw.dictionary.exclusion;

import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds a pattern's matches in a record's bytes, and also in its text where it has UTF-8 beyond
 * ASCII: {@code \xC3} and {@code \w+} should both match what they seem to. Immutable.
 */
final class PatternMatches {
  /** In binary records a line break is a byte like any other. */
  private static final int FLAGS = Pattern.DOTALL | Pattern.UNIX_LINES;

  private final Pattern overBytes;
  private final Pattern overText;

  PatternMatches(String pattern) {
    overBytes = Pattern.compile(pattern, FLAGS);
    overText = Pattern.compile(pattern, FLAGS | Pattern.UNICODE_CHARACTER_CLASS);
  }

  /** False if the pattern failed or took too long, so that its matches are not known. */
  boolean tryMark(byte[] record, boolean cut, BitSet excluded) {
    if (overBytes.pattern().isEmpty()) {
      return true;
    }
    try {
      mark(overBytes, MeteredText.ofBytes(record), cut, excluded);
      if (!isAscii(record)) {
        mark(overText, MeteredText.ofUtf8(record, cut), cut, excluded);
      }
      return true;
    } catch (RuntimeException | StackOverflowError failed) {
      return false;
    }
  }

  private static void mark(Pattern pattern, MeteredText text, boolean cut, BitSet excluded) {
    Matcher matcher = pattern.matcher(text);
    int settled = 0;
    while (matcher.find() && !(cut && matcher.hitEnd())) {
      excluded.set(text.byteAt(matcher.start()), text.byteAt(matcher.end()));
      settled = matcher.end();
    }
    if (cut) {
      excluded.set(text.byteAt(firstInDoubt(matcher, settled, text.length())), text.bytes());
    }
  }

  /** The first place from which a match was found, or given up, only after a look at the end. */
  private static int firstInDoubt(Matcher matcher, int from, int end) {
    matcher.useTransparentBounds(true).useAnchoringBounds(false);
    int start = from;
    while (start < end && !matcher.region(start, end).lookingAt() && !matcher.hitEnd()) {
      start++;
    }
    return start;
  }

  private static boolean isAscii(byte[] record) {
    for (byte value : record) {
      if (value < 0) {
        return false;
      }
    }
    return true;
  }
}
