package io.github.kafkalzw.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;

/** What any thread logs until this is closed. */
public final class CapturedLog implements AutoCloseable {
  private final PrintStream realErr = System.err;
  private final ByteArrayOutputStream captured = new ByteArrayOutputStream();

  public CapturedLog() {
    System.setErr(new PrintStream(captured, true, UTF_8));
  }

  public String text() {
    return captured.toString(UTF_8);
  }

  public List<String> linesWith(String text) {
    return text().lines().filter(line -> line.contains(text)).toList();
  }

  @Override
  public void close() {
    System.setErr(realErr);
    realErr.print(text());
  }
}
