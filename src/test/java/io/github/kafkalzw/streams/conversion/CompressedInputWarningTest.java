package io.github.kafkalzw.streams.conversion;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.testing.SampleRecords;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class CompressedInputWarningTest {
  private final FrameWriter writer = new FrameWriter(16, false, 1 << 20);

  @Test
  void framesGetOneWarning() {
    assertThat(warningsFor(Collections.nCopies(9, writer.write(new byte[500]))))
        .singleElement()
        .asString()
        .contains("in", "already compressed", "LZW frames");
  }

  @Test
  void gzippedValuesGetOneWarning() throws IOException {
    ByteArrayOutputStream gzipped = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(gzipped)) {
      out.write(new byte[500]);
    }

    assertThat(warningsFor(Collections.nCopies(9, gzipped.toByteArray()))).hasSize(1);
  }

  @Test
  void valuesThatNeverShrinkGetOneWarningButAFewDoNot() {
    byte[] noise = new byte[400];
    new Random(1).nextBytes(noise);
    List<byte[]> mixed = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      mixed.add(i % 10 == 0 ? new byte[400] : noise);
    }

    assertThat(warningsFor(Collections.nCopies(200, noise))).hasSize(1);
    assertThat(warningsFor(mixed)).isEmpty();
  }

  @Test
  void shortTextThatDoesNotShrinkGetsNone() {
    assertThat(warningsFor(SampleRecords.pumpLogs(500, 1))).isEmpty();
  }

  private List<String> warningsFor(List<byte[]> values) {
    List<String> warnings = new ArrayList<>();
    CompressedInputWarning warning =
        new CompressedInputWarning("in", "as LZW frames", warnings::add);
    values.forEach(value -> warning.check(value, writer.write(value).length < value.length));
    return warnings;
  }
}
