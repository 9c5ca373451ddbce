package io.github.kafkalzw.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SampleTest {
  @TempDir Path folder;

  @Test
  void aLargeFileIsReadOnlyUpToTheBoundOnBytes() throws IOException {
    Path file = Files.write(folder.resolve("long"), Collections.nCopies(170, "x".repeat(100_000)));

    Sample sample = Sample.ofFile(file);

    assertThat(sample.records().size()).isEqualTo(160);
    assertThat(sample.training().size()).isEqualTo(40);
    assertThat(sample.heldOut().size()).isEqualTo(80);
  }

  @Test
  void aFileOfTinyRecordsIsReadOnlyUpToTheBoundOnRecords() throws IOException {
    Path file = Files.write(folder.resolve("tiny"), Collections.nCopies(250_000, "x"));

    assertThat(Sample.ofFile(file).records().size()).isEqualTo(200_000);
  }
}
