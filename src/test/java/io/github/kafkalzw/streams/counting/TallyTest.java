package io.github.kafkalzw.streams.counting;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.metrics.Origin;
import io.github.kafkalzw.spec.Golden;
import io.github.kafkalzw.streams.setup.Route;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;

/** An upgraded app finds the changelog that the release before it wrote. */
class TallyTest {
  @Test
  void theStoreKeepsItsName() {
    assertThat(new Route("in", "out", "out-dlq", false).store()).isEqualTo("open-window");
  }

  @Test
  void writesAndReadsTheGoldenChangelogRecords() {
    assertThat(Golden.rows("changelog"))
        .satisfiesExactly(
            row -> assertStoredAs(Coding.dictionary(0xAE682406, 20, 1 << 20), row),
            row -> assertStoredAs(Coding.recordMode(16), row),
            row -> assertStoredAs(Coding.UNKNOWN, row));
  }

  @Test
  void aReasonAndAnErrorAreReportedButNotStored() {
    var origin = new Origin(Origin.Source.APP, "a", "i", Operation.COMPRESS);
    var error = new LastError("too-large", 41L, "out-dlq", false);
    Tally tally = new Tally(new Coding(16, null, 0, "memory"), 0, 5000, Counts.ZERO);
    tally.addError(error);
    Tally plain = new Tally(Coding.recordMode(16), 0, 5000, tally.counts());

    assertThat(tally.report(origin, "in", 0, 5000).lastError()).isEqualTo(error);
    assertThat(tally.value()).isEqualTo(plain.value());
    assertThat(Tally.parse(tally.key(), tally.value()).report(origin, "in", 0, 5000).lastError())
        .isEqualTo(new LastError("other", null, null, false));
  }

  private static void assertStoredAs(Coding coding, String[] row) {
    byte[] key = Golden.bytes(row[1]);
    byte[] value = Golden.bytes(row[2]);
    Counts counts = new Counts(3, 1, 5_000_000_000L, 30, 900);
    Tally written = new Tally(coding, 1_767_571_200_000L, 1_767_571_205_000L, counts);

    assertThat(written.key().get()).isEqualTo(key);
    assertThat(written.value()).isEqualTo(value);
    assertThat(Tally.parse(Bytes.wrap(key), value))
        .extracting(Tally::coding, Tally::counts, Tally::windowStart, Tally::windowEnd)
        .containsExactly(coding, counts, written.windowStart(), written.windowEnd());
  }
}
