package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Golden.bytes;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.metrics.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** What releases have stored, and what they refused. Both readers read each row. */
class GoldenFilesTest {
  private static final int LIMIT = 100_000;

  @TestFactory
  Stream<DynamicTest> readsDictionaries() {
    return eachRow(
        Golden.dictionaries(),
        row -> assertIs(new BothReaders().dictionary(bytes(row[2])), row[1]));
  }

  @TestFactory
  Stream<DynamicTest> readsFrames() {
    BothReaders readers = new BothReaders();
    Golden.dictionaries().forEach(row -> readers.dictionary(bytes(row[2])));
    return eachRow("frames", row -> assertIs(readers.frame(bytes(row[2]), LIMIT), row[1]));
  }

  @TestFactory
  Stream<DynamicTest> readsTopicRecords() {
    return eachRow(
        "topic-records",
        row -> assertThat(BothReaders.topicRecord(bytes(row[2]), bytes(row[3]))).isEqualTo(row[1]));
  }

  @TestFactory
  Stream<DynamicTest> readsIndexRecords() {
    return eachRow(
        "index-records",
        row ->
            assertThat(BothReaders.indexRecord(bytes(row[3]), Long.parseLong(row[2])))
                .isEqualTo(row[1]));
  }

  @TestFactory
  Stream<DynamicTest> readsMarks() {
    return eachRow(
        "marks",
        row -> assertThat(BothReaders.topicRecord(bytes(row[2]), bytes(row[3]))).isEqualTo(row[1]));
  }

  @TestFactory
  Stream<DynamicTest> readsTheMarksOfIndexRecords() {
    return eachRow(
        "index-marks", row -> assertThat(BothReaders.indexMarks(bytes(row[2]))).isEqualTo(row[1]));
  }

  @TestFactory
  Stream<DynamicTest> readsContainers() {
    return eachRow("containers", row -> assertIs(BothReaders.container(bytes(row[2])), row[1]));
  }

  @Test
  void readsMetricsRecords() throws IOException {
    List<String> lines = Files.readAllLines(Path.of("src/test/resources/golden/metrics.jsonl"));
    Origin app = new Origin(Origin.Source.APP, "mill", "7@host", Operation.COMPRESS);
    Origin serde = new Origin(Origin.Source.SERDE, "Tromsø", "8@host", Operation.DECOMPRESS);
    Coding coding = Coding.dictionary(0xAE682406, 9, 4);

    assertThat(lines)
        .map(line -> MetricsRecord.parse(line.getBytes(UTF_8)).orElseThrow())
        .containsExactly(
            new MetricsRecord(app, "pumps", 2, 5000, 10_000, coding, new Counts(3, 1, 42, 30, 900)),
            new MetricsRecord(
                serde, "pumps", null, 0, 5000, Coding.UNKNOWN, new Counts(1, 0, 0, 0, 0)),
            new MetricsRecord(
                app,
                "pumps",
                2,
                0,
                5000,
                new Coding(9, null, 0, "no-gain"),
                new Counts(0, 1, 0, 0, 0),
                new LastError("too-large", 41L, "out-dlq", false)));
  }

  private static Stream<DynamicTest> eachRow(String table, Consumer<String[]> check) {
    return eachRow(Golden.rows(table), check);
  }

  private static Stream<DynamicTest> eachRow(List<String[]> rows, Consumer<String[]> check) {
    assertThat(rows).isNotEmpty();
    return rows.stream().map(row -> DynamicTest.dynamicTest(row[0], () -> check.accept(row)));
  }

  private static void assertIs(Outcome outcome, String expected) {
    if (!expected.matches("[A-Z_]+")) {
      assertThat(outcome.bytes()).as("%s", outcome).isEqualTo(bytes(expected));
      return;
    }
    assertThat(outcome.refusal()).as("%s", outcome).isEqualTo(Refusal.Kind.valueOf(expected));
    if (outcome.refusal() == Refusal.Kind.NEWER_FORMAT) {
      assertThat(outcome.message()).contains("upgrade kafka-lzw");
    }
  }
}
