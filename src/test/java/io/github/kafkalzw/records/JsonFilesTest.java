package io.github.kafkalzw.records;

import static io.github.kafkalzw.records.Reading.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonFilesTest {
  private static final String COMPACT =
      "{\"tags\":[[],{}],\"n\":[1.50,-0,1E+3,NaN],\"é\":\"\\u00e9 \\/ ]}, \\\"\\\\\"}";
  private static final String PRETTY =
      "{\n\t\"tags\": [ [ ], { } ],\n  \"n\" : [\n1.50, -0, 1E+3, NaN\n],\n  \"é\": \"\\u00e9 \\/ ]}, \\\"\\\\\"\n}";

  /** C stands for the compact record, and P for the pretty one. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "[C,C,C]",
        "[C,\nC,\nC]\n",
        "\n[\nP,\nP,\nP,\n]\n",
        "{\"all\":[C,C,C]}\n",
        "{\n \"all\" : [\nP,P,P]\n}",
        "P\nP\nP\n",
        "PPP",
        "CC C",
        "C,\nC,\nC",
        "C\nP\nC"
      })
  void eachLayoutGivesCompactRecordsSpeltAsInTheFile(String layout) throws IOException {
    String file = layout.replace("P", PRETTY).replace("C", COMPACT);
    String windows = "\uFEFF" + file.replace("\n", "\r\n");

    assertThat(Reading.of(file).sureRecords()).containsExactly(COMPACT, COMPACT, COMPACT);
    assertThat(Reading.of(Reading.gzip(windows.getBytes(UTF_16LE))).sureRecords())
        .containsExactly(COMPACT, COMPACT, COMPACT);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"a\": 1} \n {\"a\" : 2}",
        "[1, 2]\n[3, 4]",
        "[{\"a\": 1}]\n[{\"a\": 2}]",
        "{\"all\": [{}, {}]}\n{\"all\": [{}]}",
        "[2026-01-01 10:00] started",
        "[2026-01-01] started",
        "[1][2] started\n[1][3] stopped",
        "[INFO] a\n[INFO] b",
        "{\"a\":\n{\"a\":2}\n{\"a\":3}",
        "{\"a\": 1}\n{\"a\": 2}\n{\"a\":",
        "{'a': 1}\n{'a': 2}",
        "\"a b\"\n12\nnull"
      })
  void linesStayAsTheyAre(String file) throws IOException {
    assertThat(Reading.of(file).sureRecords()).isEqualTo(file.lines().toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"{\"all\": [\nP]}\n{\"all\": [\nP,P]}", "{\"all\":[C]}{\"all\":[C,C]}"})
  void onlyAFileWithOneValueIsUnwrapped(String layout) throws IOException {
    String file = layout.replace("P", PRETTY).replace("C", COMPACT);
    String[] whole = {"{\"all\":[" + COMPACT + "]}", "{\"all\":[" + COMPACT + "," + COMPACT + "]}"};

    assertThat(Reading.of(file).sureRecords()).containsExactly(whole);
    assertThat(Reading.of(file, RecordFormat.JSON).sureRecords()).containsExactly(whole);
  }

  @Test
  void severalArraysAreTakenApartOnlyOnRequest() throws IOException {
    String file = "[P,P]\n[]\n[P]".replace("P", PRETTY);

    assertThat(Reading.of(file).records()).endsWith("[]", "[" + COMPACT + "]");
    assertThat(Reading.of(file).warning()).contains("several JSON arrays", "--format json");
    assertThat(Reading.of(file, RecordFormat.JSON).sureRecords())
        .containsExactly(COMPACT, COMPACT, COMPACT);
  }

  @Test
  void elementsNeedNotBeObjects() throws IOException {
    assertThat(Reading.of("[\"a b\", 1.0, [2, 3], null]").sureRecords())
        .containsExactly("\"a b\"", "1.0", "[2,3]", "null");
  }

  @Test
  void prettyRecordsThatAreListsStayWhole() throws IOException {
    assertThat(Reading.of("[\n1,\n2\n]\n[\n3\n]").records()).containsExactly("[1,2]", "[3]");
    assertThat(Reading.of("{\"v\":[\n1]}\n{\"v\":[\n2]}").records())
        .containsExactly("{\"v\":[1]}", "{\"v\":[2]}");
  }

  @Test
  void anObjectWithMoreThanAnArrayIsOneRecordWithAdvice() throws IOException {
    Reading reading = Reading.of("{\"count\": 2,\n\"all\": [{}, {}]}");

    assertThat(reading.records()).containsExactly("{\"count\":2,\"all\":[{},{}]}");
    assertThat(reading.warning()).contains("single JSON object", "jq");
  }

  @Test
  void anArrayOnOneLineMayBeLongerThanAnyRecord() throws IOException {
    String element = "{\"a\":\"" + "x".repeat(1_000_000) + "\"}";
    String file =
        "{\"all\":[" + String.join(",", Collections.nCopies(18, element)) + "],\"more\":1}";

    Reading reading = Reading.of(file);

    assertThat(reading.bytes()).hasSize(18).allMatch(record -> record.length == element.length());
    assertThat(reading.warning()).contains("another member");
  }

  @Test
  void longLinesThatAreArraysStayLines() throws IOException {
    String line = "[" + "{}, ".repeat(50_000) + "{}]";

    assertThat(Reading.of(line + "\n" + line).records().equals(List.of(line, line))).isTrue();
  }

  @Test
  void anElementOverTheLimitIsRefused() {
    assertRefused("[\n1,\n\"" + "x".repeat(Splitter.MAX_RECORD_BYTES), "Line 3", "16 MiB");
  }

  @Test
  void brokenJsonIsRefusedWithItsLine() {
    assertRefused("[{\"a\":1},{\"a\"", "Line 1 of input", "cut short");
    assertRefused("[\n{},\n{}\n", "cut short");
    assertRefused("[\n{},\n{a: 1}\n]", "Line 3 of input is not valid JSON", "--format lines");
    assertRefused("[{},{},{a}]", "not valid JSON");
    assertRefused("[\n".repeat(200_000), "nests JSON deeper");
  }

  @Test
  void theFormatOverridesTheGuess() throws IOException {
    assertThat(Reading.of("[\n 1\n]", RecordFormat.LINES).records())
        .containsExactly("[", " 1", "]");
    assertThat(Reading.of("[{}, {}]\n[{ }]", RecordFormat.JSON).records())
        .containsExactly("{}", "{}", "{}");
  }

  @Test
  void prettyJsonAfterManyLinesIsDoubted() throws IOException {
    assertThat(Reading.of("{\"a\":1}\n".repeat(10_000) + PRETTY).warning())
        .contains("Line 10001", "--format json");
  }

  @Test
  void prettyJsonBelowACommentIsDoubted() throws IOException {
    assertThat(Reading.of("// exported today\n" + PRETTY).warning()).contains("Line 2");
  }
}
