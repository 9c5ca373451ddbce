package io.github.kafkalzw.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class MetricsRecordTest {
  private static final MetricsRecord RECORD =
      new MetricsRecord(
          new Origin(Origin.Source.APP, "shop", "host-1", Operation.COMPRESS),
          "orders",
          2,
          1000,
          6000,
          Coding.dictionary(0x00c0ffee, 16, 65536),
          new Counts(10, 1, 900, 200, 4000),
          new LastError("too-large", 41L, "out-dlq", false));

  private static final String JSON =
      """
      {"version":1,"source":"app","applicationId":"shop","instance":"host-1",\
      "operation":"compress","topic":"orders","partition":2,"windowStart":1000,"windowEnd":6000,\
      "mode":"dictionary","bits":16,"dictionaryId":"00c0ffee","dictionaryEntries":65536,\
      "records":10,"errors":1,"originalBytes":900,"compressedBytes":200,"ratio":4.5,\
      "codecNanos":4000,"reason":null,"errorCause":"too-large","errorOffset":41,\
      "deadLetterTopic":"out-dlq","stopped":false}""";

  @Test
  void writesAndReadsTheStoredForm() {
    assertThat(new String(RECORD.toJson(), UTF_8)).isEqualTo(JSON);
    assertThat(parse(JSON)).contains(RECORD);
  }

  @Test
  void theFormatsPageShowsARealRecordAndExplainsEveryField() throws IOException {
    String page = Files.readString(Path.of("topology-docs/formats.md"));
    String example = page.lines().filter(line -> line.startsWith("{")).findFirst().orElseThrow();

    assertThat(parse(example).orElseThrow().toJson()).asString(UTF_8).isEqualTo(example);
    assertThat(Pattern.compile("\"(\\w+)\":").matcher(example).results())
        .hasSize(24)
        .allSatisfy(
            field -> assertThat(page).containsPattern("\n\\| (`\\w+`, )?`" + field.group(1) + "`"));
  }

  @Test
  void writesNullForWhatASerdeDoesNotKnow() {
    var origin = new Origin(Origin.Source.SERDE, "測試\n\"", "a", Operation.DECOMPRESS);
    var record =
        new MetricsRecord(origin, "t", null, 0, 0, Coding.UNKNOWN, new Counts(1, 0, 0, 0, 0));

    assertThat(new String(record.toJson(), UTF_8))
        .contains("\"partition\":null", "\"mode\":\"record\",\"bits\":null,\"dictionaryId\":null")
        .contains("\"ratio\":1.0");
    assertThat(MetricsRecord.parse(record.toJson())).contains(record);
  }

  @Test
  void readsPastFieldsThatItDoesNotKnow() {
    assertThat(parse(JSON.replace("{", "{\"later\":{\"records\":[1,2]},"))).contains(RECORD);
  }

  @Test
  void cutsNamesSoThatEveryRecordItWritesCanBeRead() {
    String name = "\u0001".repeat(50_000);
    var origin = new Origin(Origin.Source.SERDE, name, name, Operation.COMPRESS);
    var error = new LastError(name, Long.MAX_VALUE, name, true);
    var coding = new Coding(16, name, 0, name);
    var record = new MetricsRecord(origin, name, null, 0, 1, coding, Counts.ZERO, error);

    assertThat(MetricsRecord.parse(record.toJson()).orElseThrow().topic()).hasSize(255);
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"", "hello", "[]", "{}", "null", "{\"version\":1}", JSON + "{}"})
  void passesOverForeignValues(String value) {
    assertThat(MetricsRecord.parse(value == null ? null : value.getBytes(UTF_8))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "\"version\":1, \"version\":2",
    "\"records\":10, \"records\":-1",
    "\"records\":10, \"records\":1.5",
    "\"records\":10, \"records\":\"10\"",
    "\"records\":10, \"records\":99999999999999999999",
    "\"partition\":2, \"partition\":4294967296",
    "\"windowStart\":1000, \"windowStart\":6001",
    "\"windowEnd\":6000, \"windowEnd\":9223372036854775807",
    "\"topic\":\"orders\", \"topic\":null",
    "\"operation\":\"compress\", \"operation\":\"encrypt\"",
  })
  void passesOverARecordWithAnImpossibleField(String field, String replacement) {
    assertThat(parse(JSON.replace(field, replacement))).isEmpty();
  }

  @Test
  void passesOverValuesThatAreTooLargeOrTooDeep() {
    assertThat(parse(JSON + " ".repeat(20_000))).isEmpty();
    assertThat(parse("{\"a\":" + "[".repeat(10_000))).isEmpty();
  }

  @Test
  void passesOverARecordCutAtAnyByte() {
    byte[] json = RECORD.toJson();
    for (int length = 0; length < json.length; length++) {
      assertThat(MetricsRecord.parse(Arrays.copyOf(json, length))).isEmpty();
    }
  }

  @Test
  void damagedRecordsArePassedOverOrReadAsSomethingThatRoundTrips() {
    var random = new Random(1);
    for (int round = 0; round < 10_000; round++) {
      byte[] json = RECORD.toJson();
      json[random.nextInt(json.length)] = (byte) random.nextInt();
      MetricsRecord.parse(json)
          .ifPresent(read -> assertThat(MetricsRecord.parse(read.toJson())).contains(read));
    }
  }

  @Test
  void sumsStopAtTheLargestLong() {
    var huge = new Counts(Long.MAX_VALUE, 1, 0, 0, 0);

    assertThat(huge.plus(huge)).isEqualTo(new Counts(Long.MAX_VALUE, 2, 0, 0, 0));
  }

  private static Optional<MetricsRecord> parse(String json) {
    return MetricsRecord.parse(json.getBytes(UTF_8));
  }
}
