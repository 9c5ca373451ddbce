package io.github.kafkalzw.cli.metrics;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Asks {@code stty} for the terminal's height, which Java cannot tell. */
final class TerminalHeight {
  private static final int USUAL = 24;
  private static final Pattern ROWS_AND_COLUMNS = Pattern.compile("([1-9]\\d{0,4}) \\d+");

  private TerminalHeight() {}

  static int lines() {
    ProcessBuilder stty =
        new ProcessBuilder("stty", "size")
            .redirectInput(Redirect.INHERIT)
            .redirectError(Redirect.DISCARD);
    try (InputStream answer = stty.start().getInputStream()) {
      Matcher size = ROWS_AND_COLUMNS.matcher(new String(answer.readAllBytes(), US_ASCII));
      return size.lookingAt() ? Integer.parseInt(size.group(1)) : USUAL;
    } catch (IOException noStty) {
      return USUAL;
    }
  }
}
