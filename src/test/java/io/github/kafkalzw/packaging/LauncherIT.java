package io.github.kafkalzw.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher's decisions, with scripts that stand in for Maven and Java. */
class LauncherIT {
  private static final String MAVEN =
      """
      echo built >> ../builds
      echo "Maven's chatter"
      cat > /dev/null
      mkdir -p target
      touch target/library.jar target/kafka-lzw-9.8.7.jar
      printf %s "$PWD/target/library.jar" > target/libraries.classpath
      """;
  private static final String JAVA =
      """
      printf '%s\\n' "pid $$" "in $(pwd -P)" "$@"
      cat
      exit 7
      """;

  private Path root;
  private Path checkout;
  private Path elsewhere;

  @BeforeEach
  void layOut(@TempDir Path folder) throws IOException {
    root = folder.toRealPath();
    checkout = root.resolve("my checkout");
    elsewhere = Files.createDirectory(root.resolve("elsewhere"));
    Files.createDirectories(checkout.resolve("src/main"));
    Files.writeString(checkout.resolve("src/main/A.java"), "");
    Files.writeString(checkout.resolve("pom.xml"), "  <version>9.8.7</version>\n");
    Files.copy(
        Path.of("kafka-lzw"), checkout.resolve("kafka-lzw"), StandardCopyOption.COPY_ATTRIBUTES);
    Files.createSymbolicLink(elsewhere.resolve("link"), Path.of("../my checkout/kafka-lzw"));
    Files.writeString(root.resolve("input"), "standard input\n");
    Scripts.write(root.resolve("bin/mvn"), MAVEN);
    Scripts.write(root.resolve("bin/java"), JAVA);
  }

  @Test
  void becomesJavaInTheCallersFolderWithItsArgumentsAndInput() {
    try (ChildProcess launcher = start("two words", "*")) {
      assertThat(launcher.awaitExit()).isEqualTo(7);
      assertThat(launcher.out().lines())
          .startsWith("pid " + launcher.pid(), "in " + elsewhere)
          .containsSequence("-Xmx1g", "-Da=b", "-cp")
          .endsWith("io.github.kafkalzw.cli.Main", "two words", "*", "standard input");
      assertThat(launcher.out()).doesNotContain("chatter");
    }
  }

  @Test
  void buildsOnlyOnceWhileNothingChanges() throws IOException {
    assertThat(buildsAfterARun()).isEqualTo(1);
    assertThat(buildsAfterARun()).isEqualTo(1);
  }

  @Test
  void buildsAgainAfterASourceIsChangedOrDeleted() throws IOException {
    buildsAfterARun();
    ageEverything();
    Files.writeString(checkout.resolve("src/main/A.java"), "class A {}");
    assertThat(buildsAfterARun()).isEqualTo(2);

    ageEverything();
    Files.delete(checkout.resolve("src/main/A.java"));
    assertThat(buildsAfterARun()).isEqualTo(3);
  }

  @Test
  void buildsAgainWhenALibraryIsGone() throws IOException {
    buildsAfterARun();
    Files.delete(checkout.resolve("target/library.jar"));

    assertThat(buildsAfterARun()).isEqualTo(2);
  }

  @Test
  void showsAFailedBuildAndRunsNothing() throws IOException {
    Scripts.write(root.resolve("bin/mvn"), "echo 'A.java is broken'; exit 1");

    try (ChildProcess launcher = start()) {
      assertThat(launcher.awaitExit()).isOne();
      assertThat(launcher.out()).isEmpty();
      assertThat(launcher.err()).contains("A.java is broken", "The build failed");
    }
  }

  @Test
  void needsNoBuildInADistribution() throws IOException {
    Files.delete(checkout.resolve("pom.xml"));
    Files.createDirectory(checkout.resolve("lib"));

    try (ChildProcess launcher = start()) {
      launcher.awaitExit();
      assertThat(launcher.out().lines()).containsSequence("-cp", checkout + "/lib/*");
      assertThat(root.resolve("builds")).doesNotExist();
    }
  }

  private ChildProcess start(String... args) {
    List<String> command = new ArrayList<>(List.of(args));
    command.add(0, elsewhere.resolve("link").toString());
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(elsewhere.toFile())
            .redirectInput(root.resolve("input").toFile());
    builder.environment().put("PATH", root.resolve("bin") + ":" + System.getenv("PATH"));
    builder.environment().put("JAVA_HOME", root.toString());
    builder.environment().put("JAVA_OPTS", "-Xmx1g -Da=b");
    return ChildProcess.start(builder);
  }

  private int buildsAfterARun() throws IOException {
    try (ChildProcess launcher = start()) {
      assertThat(launcher.awaitExit()).as("%s", launcher).isEqualTo(7);
    }
    return Files.readAllLines(root.resolve("builds")).size();
  }

  /** File times are coarse, so a change must come well after the build to be newer. */
  private void ageEverything() throws IOException {
    FileTime earlier = FileTime.from(Instant.now().minusSeconds(60));
    try (Stream<Path> files = Files.walk(checkout)) {
      for (Path file : files.toList()) {
        Files.setLastModifiedTime(file, earlier);
      }
    }
  }
}
