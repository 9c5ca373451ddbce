package io.github.kafkalzw.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.cli.metrics.MetricsLine;
import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.metrics.Origin;
import java.util.List;
import java.util.Optional;

/** Values of the metrics topic. One that parses must survive rewriting, and print as one line. */
final class MetricsRecordTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    Origin app = new Origin(Origin.Source.APP, "shop", "7@host", Operation.COMPRESS);
    Origin serde = new Origin(Origin.Source.SERDE, "台北\n\"", "", Operation.DECOMPRESS);
    Coding coding = Coding.dictionary(0xC0FFEE, 16, 65_536);
    Counts counts = new Counts(10, 1, Long.MAX_VALUE, 200, 4000);
    LastError error = new LastError("malformed", 41L, "out-dlq", true);
    byte[] full = new MetricsRecord(app, "orders", 2, 1000, 6000, coding, counts, error).toJson();
    String later = new String(full, UTF_8).replace("{", "{\"later\":{\"é\":[1.5e3,true,null]},");
    return List.of(
        full,
        later.getBytes(UTF_8),
        new MetricsRecord(app, "t", 0, 0, 0, new Coding(12, null, 0, "learning"), counts).toJson(),
        new MetricsRecord(serde, "t", null, 0, 0, Coding.UNKNOWN, Counts.ZERO).toJson());
  }

  @Override
  public boolean check(byte[] input) {
    Optional<MetricsRecord> parsed = MetricsRecord.parse(input);
    parsed.ifPresent(
        record -> {
          if (!MetricsRecord.parse(record.toJson()).equals(parsed)) {
            throw new AssertionError("Writing and reading changes " + record);
          }
          if (MetricsLine.of(record).chars().anyMatch(Character::isISOControl)) {
            throw new AssertionError("A control character reaches the terminal from " + record);
          }
        });
    return parsed.isPresent();
  }
}
