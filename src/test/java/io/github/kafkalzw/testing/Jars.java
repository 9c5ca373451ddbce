package io.github.kafkalzw.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.serde.LzwSerde;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Class paths as users have them, which hold much less than that of the tests. */
public final class Jars {
  /** Libraries on the tests' class path that Kafka's distribution lacks, or may lack. */
  private static final Pattern NOT_IN_KAFKA =
      Pattern.compile(
          "kafka-lzw|picocli|micrometer|prometheus|uplot|jspecify|progressbar|selenium|opentelemetry"
              + "|guava|junit|assertj|awaitility|byte-buddy|testcontainers|docker|jmh|jazzer");

  private Jars() {}

  /**
   * Puts the library jar into the folder. Before the package phase, it is made from the classes.
   */
  public static Path library(Path folder) throws IOException {
    Path built = locationOf(LzwSerde.class);
    Path jar = Files.createDirectories(folder).resolve("kafka-lzw.jar");
    if (Files.isRegularFile(built)) {
      return Files.copy(built, jar);
    }
    String[] arguments = {"--create", "--file", jar.toString(), "-C", built.toString(), "."};
    assertThat(ToolProvider.findFirst("jar").orElseThrow().run(System.out, System.err, arguments))
        .isZero();
    return jar;
  }

  /** Returns what stands for the {@code libs} folder of Kafka's distribution. */
  public static List<Path> kafkaLibs() {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .map(Path::of)
        .filter(Files::isRegularFile)
        .filter(jar -> !NOT_IN_KAFKA.matcher(jar.getFileName().toString()).find())
        .toList();
  }

  /** Returns the JVM options for a class path. */
  public static List<String> classPath(List<Path> entries, Path... more) {
    return List.of(
        "-cp",
        Stream.concat(entries.stream(), Stream.of(more))
            .map(Path::toString)
            .collect(Collectors.joining(File.pathSeparator)));
  }

  /** Returns the jar or folder from which the class was loaded. */
  public static Path locationOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
