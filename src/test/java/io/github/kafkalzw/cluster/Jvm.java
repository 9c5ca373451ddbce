package io.github.kafkalzw.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.ChildProcess;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A program in a small JVM of its own, to be killed, frozen and started again. */
final class Jvm implements AutoCloseable {
  private static final List<String> OPTIONS =
      List.of(
          "-Xmx320m",
          "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
          "-Dorg.slf4j.simpleLogger.log.io.github=info",
          "-Dorg.slf4j.simpleLogger.showDateTime=true",
          "-Dorg.slf4j.simpleLogger.dateTimeFormat=HH:mm:ss.SSS");

  /** An interrupted test run must not leave a broker behind, least of all a frozen one. */
  private static final Set<ChildProcess> RUNNING = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> RUNNING.forEach(Jvm::destroy)));
  }

  private final ProcessBuilder command;
  private final StringBuilder earlierOut = new StringBuilder();
  private final StringBuilder earlierErr = new StringBuilder();
  private ChildProcess process;

  /** Starts it, and does not wait. */
  Jvm(Class<?> main, Object... args) {
    this(OPTIONS, main, args);
  }

  private Jvm(List<String> options, Class<?> main, Object... args) {
    this(ChildProcess.java(options, main, args));
  }

  /** Any other command, to be treated alike. */
  Jvm(ProcessBuilder command) {
    this.command = command;
    launch();
  }

  /** With the jars in this folder ahead of the tests' class path. */
  static Jvm withJars(Path folder, Class<?> main, Object... args) {
    assertThat(folder).as("the jars that the build copies").isNotEmptyDirectory();
    String classPath =
        folder + File.separator + "*" + File.pathSeparator + System.getProperty("java.class.path");
    return new Jvm(
        Stream.concat(OPTIONS.stream(), Stream.of("-cp", classPath)).toList(), main, args);
  }

  /** The latest run. */
  ChildProcess process() {
    return process;
  }

  /** Starts it again unless it runs, and does not wait. */
  void start() {
    if (!process.isAlive()) {
      earlierOut.append(wholeLines(process.out()));
      earlierErr.append(process.err());
      close();
      launch();
    }
  }

  void kill() {
    process.kill();
  }

  void freeze() {
    process.freeze();
  }

  void thaw() {
    process.thaw();
  }

  /** The whole lines that all its runs have printed. */
  String out() {
    return earlierOut + wholeLines(process.out());
  }

  /** What all its runs have logged. */
  String log() {
    return earlierErr + process.err();
  }

  void saveLog(Path file) {
    try {
      Files.writeString(file, log());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.close();
    RUNNING.remove(process);
  }

  private void launch() {
    process = ChildProcess.start(command);
    RUNNING.add(process);
  }

  private static String wholeLines(String text) {
    return text.substring(0, text.lastIndexOf('\n') + 1);
  }

  private static void destroy(ChildProcess child) {
    ProcessHandle.of(child.pid()).filter(p -> child.isAlive()).ifPresent(p -> p.destroyForcibly());
  }
}
