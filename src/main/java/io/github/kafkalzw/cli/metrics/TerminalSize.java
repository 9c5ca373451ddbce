package io.github.kafkalzw.cli.metrics;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The size of a terminal. */
record TerminalSize(int lines, int columns) {
  private static final TerminalSize USUAL = new TerminalSize(24, 80);
  private static final Pattern LINES_AND_COLUMNS =
      Pattern.compile("([1-9]\\d{0,4}) ([1-9]\\d{0,4})");

  /** Asks {@code stty}, since Java cannot tell. */
  static TerminalSize now() {
    ProcessBuilder stty =
        new ProcessBuilder("stty", "size")
            .redirectInput(Redirect.INHERIT)
            .redirectError(Redirect.DISCARD);
    try (InputStream answer = stty.start().getInputStream()) {
      Matcher size = LINES_AND_COLUMNS.matcher(new String(answer.readAllBytes(), US_ASCII));
      return size.lookingAt()
          ? new TerminalSize(Integer.parseInt(size.group(1)), Integer.parseInt(size.group(2)))
          : USUAL;
    } catch (IOException noStty) {
      return USUAL;
    }
  }
}
