package io.github.kafkalzw.cli.shared;

/** Keeps text from files, topics and arguments from steering the terminal that shows it. */
public final class Terminal {
  private Terminal() {}

  /**
   * Spells out line breaks, control characters and invisible formatting (such as a right-to-left
   * override), so that the result is one line that shows what it holds.
   */
  public static String escape(String text) {
    StringBuilder escaped = new StringBuilder(text.length());
    text.codePoints().forEach(codePoint -> escaped.append(spell(codePoint)));
    return escaped.toString();
  }

  private static String spell(int codePoint) {
    return switch (codePoint) {
      case '\n' -> "\\n";
      case '\r' -> "\\r";
      case '\t' -> "\\t";
      default ->
          isInvisible(codePoint) ? "\\u%04x".formatted(codePoint) : Character.toString(codePoint);
    };
  }

  private static boolean isInvisible(int codePoint) {
    return switch (Character.getType(codePoint)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          true;
      default -> false;
    };
  }
}
