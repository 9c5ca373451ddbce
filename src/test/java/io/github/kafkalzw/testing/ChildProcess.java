package io.github.kafkalzw.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.cli.Main;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;

/** A separate process whose output a test watches. Closing kills it. */
public final class ChildProcess implements AutoCloseable {
  /** JVM options under which a short-lived process starts soonest. */
  public static final List<String> QUICK_START =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  /** The launcher's options, without which Java 24 and later warn of Kafka's libraries. */
  private static final List<String> AS_LAUNCHED =
      List.of("--enable-native-access=ALL-UNNAMED", "-Dsun.misc.unsafe.memory.access=allow");

  private final Path out;
  private final Path err;
  private final Process process;

  private ChildProcess(ProcessBuilder builder) throws IOException {
    out = Files.createTempFile("kafka-lzw-child-", ".out");
    err = Files.createTempFile("kafka-lzw-child-", ".err");
    process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
  }

  /** Runs the program. Arguments may be paths and numbers as well as strings. */
  public static ChildProcess cli(Object... args) {
    return start(java(List.of(), Main.class, args));
  }

  /** Runs the program with JVM options, such as {@code -Xmx256m}. */
  public static ChildProcess cliWith(List<String> jvmOptions, Object... args) {
    return start(java(jvmOptions, Main.class, args));
  }

  /** The command for a main class on the tests' class path, unless the options give a -cp. */
  public static ProcessBuilder java(List<String> jvmOptions, Class<?> main, Object... args) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(QUICK_START);
    command.addAll(AS_LAUNCHED);
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(jvmOptions);
    command.add(main.getName());
    Stream.of(args).map(String::valueOf).forEach(command::add);
    return new ProcessBuilder(command);
  }

  public static ChildProcess start(ProcessBuilder builder) {
    try {
      return new ChildProcess(builder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits for a line of either stream in which the expression is found, and returns the line. */
  public String awaitLine(String regex) {
    Pattern pattern = Pattern.compile(regex);
    waitUntil("a line with " + regex, () -> !isAlive() || firstLine(pattern).isPresent());
    return firstLine(pattern)
        .orElseThrow(() -> new AssertionError("Ended with no line with " + regex + "\n" + this));
  }

  /** Waits for the end, and returns the exit status. */
  public int awaitExit() {
    waitUntil("the process to end", () -> !isAlive());
    return process.exitValue();
  }

  /** Sends SIGTERM, and returns the exit status. */
  public int terminate() {
    process.destroy();
    return awaitExit();
  }

  /** Sends SIGKILL, and waits for the end. */
  public void kill() {
    process.destroyForcibly();
    awaitExit();
  }

  /** Sends SIGSTOP. */
  public void freeze() {
    signal("STOP");
  }

  /** Sends SIGCONT. */
  public void thaw() {
    signal("CONT");
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public long pid() {
    return process.pid();
  }

  /** Standard output so far. */
  public String out() {
    return read(out);
  }

  /** Standard error so far. */
  public String err() {
    return read(err);
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    kill();
    out.toFile().delete();
    err.toFile().delete();
  }

  @Override
  public String toString() {
    return "--- standard output\n" + out() + "--- standard error\n" + err();
  }

  private void signal(String name) {
    assertThat(isAlive()).withFailMessage(() -> "It has ended:\n" + this).isTrue();
    String kill = "kill -" + name + " " + pid();
    try (ChildProcess shell = start(new ProcessBuilder("sh", "-c", kill))) {
      assertThat(shell.awaitExit()).as(kill).isZero();
    }
  }

  private Optional<String> firstLine(Pattern pattern) {
    return Stream.of(out(), err())
        .flatMap(text -> text.substring(0, text.lastIndexOf('\n') + 1).lines())
        .filter(pattern.asPredicate())
        .findFirst();
  }

  private void waitUntil(String what, Callable<Boolean> condition) {
    try {
      await().atMost(TestBroker.PATIENCE).pollInterval(Duration.ofMillis(50)).until(condition);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError("Waited in vain for " + what + "\n" + this, e);
    }
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
