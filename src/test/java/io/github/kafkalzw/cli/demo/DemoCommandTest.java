package io.github.kafkalzw.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.Cli;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the demo does before it starts a broker. */
class DemoCommandTest {
  @TempDir Path folder;

  @Test
  void refusesAMissingFile() {
    assertRefused(folder.resolve("absent"), "does not exist");
  }

  @Test
  void refusesAFileOfBlankLines() throws IOException {
    assertRefused(Files.writeString(folder.resolve("blank"), "\r\n\r\n"), "holds no records");
  }

  @Test
  void refusesAFileOverItsLimitAndSaysHowMuchItWouldTake() throws IOException {
    Path file = folder.resolve("large.gz");
    byte[] line = ("x".repeat(1_000_000) + "\n").getBytes(UTF_8);
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      for (int i = 0; i <= DemoRecords.MAX_MEGABYTES; i++) {
        out.write(line);
      }
    }

    assertRefused(file, "first " + DemoRecords.MAX_MEGABYTES + " records");
  }

  @Test
  void quotesAPathForTheShell() {
    assertThat(Directions.shellWord("/opt/it's $HOME/a.jar"))
        .isEqualTo("'/opt/it'\\''s $HOME/a.jar'");
  }

  private static void assertRefused(Path input, String reason) {
    Cli run = Cli.run("demo", "--input", input, "--exit");

    assertThat(run.status()).isOne();
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).hasLineCount(1).contains(input.toString(), reason);
  }
}
