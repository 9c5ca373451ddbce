package io.github.kafkalzw.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.cli.Main;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.stream.Stream;

/** One finished run of the program inside this JVM, with what it wrote. */
public final class Cli {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private int status;

  private Cli() {}

  /** Arguments may be paths and numbers as well as strings. */
  public static Cli run(Object... args) {
    return runWithInput(new byte[0], args);
  }

  public static Cli runWithInput(byte[] input, Object... args) {
    return runWithInput(new ByteArrayInputStream(input), args);
  }

  /** Swaps the JVM's standard streams for the run, so runs take turns. */
  public static synchronized Cli runWithInput(InputStream input, Object... args) {
    InputStream realIn = System.in;
    PrintStream realOut = System.out;
    PrintStream realErr = System.err;
    Cli run = new Cli();
    try {
      System.setIn(input);
      System.setOut(new PrintStream(run.out, true, UTF_8));
      System.setErr(new PrintStream(run.err, true, UTF_8));
      run.status = Main.run(Stream.of(args).map(String::valueOf).toArray(String[]::new));
      return run;
    } finally {
      System.setIn(realIn);
      System.setOut(realOut);
      System.setErr(realErr);
    }
  }

  public int status() {
    return status;
  }

  public String out() {
    return out.toString(UTF_8);
  }

  public byte[] outBytes() {
    return out.toByteArray();
  }

  /** Standard error, with the log lines of the run. */
  public String err() {
    return err.toString(UTF_8);
  }

  @Override
  public String toString() {
    return "status " + status + "\n" + out() + err();
  }
}
