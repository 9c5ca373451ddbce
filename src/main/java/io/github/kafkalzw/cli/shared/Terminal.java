package io.github.kafkalzw.cli.shared;

import java.io.Console;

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

  /** Whether a person is at standard input and output, and not a pipe or a file. */
  @SuppressWarnings("SystemConsoleNull") // It is null without a terminal on Java 17 and 25.
  public static boolean isInteractive() {
    Console console = System.console();
    if (console == null) {
      return false;
    }
    try {
      // Java 22 to 24 have a console even in a pipe.
      return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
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
