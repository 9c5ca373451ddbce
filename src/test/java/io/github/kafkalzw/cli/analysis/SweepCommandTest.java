package io.github.kafkalzw.cli.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.SampleRecords;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SweepCommandTest {
  private static final List<byte[]> RECORDS = SampleRecords.orders(400, 1);

  @TempDir Path folder;
  private Path orders;

  @BeforeEach
  void writeRecords() throws IOException {
    orders = RecordLines.write(folder.resolve("orders.jsonl"), RECORDS);
  }

  @Test
  void runsKFromNineToTwentyWithTheThreeRatios() throws IOException {
    Path classic = Files.writeString(folder.resolve("classic"), "A_ASA_DA_CASA");

    JsonNode results = sweep("sweep", classic, "--json").get("results");

    assertThat(results).hasSize(12);
    for (int bits = 9; bits <= 20; bits++) {
      JsonNode point = results.get(bits - 9);
      assertThat(point.get("bits").asInt()).isEqualTo(bits);
      assertThat(point.get("codes").asInt()).isEqualTo(10);
      assertThat(point.get("ratio").asDouble()).isEqualTo(13.0 / (27 + 12));
      assertThat(point.get("ratioAtKBits").asDouble()).isEqualTo(13 / (10 * bits / 8.0));
      assertThat(point.get("ratioAtTwoBytes").asText()).isEqualTo(bits > 16 ? "null" : "0.65");
      assertThat(point.get("dictionaryEntries").asInt()).isEqualTo(265);
      assertThat(point.get("frozeAt").isNull()).isTrue();
    }
  }

  @Test
  void theSizeOnDiskIsThatOfCompressAndASmallDictionaryFreezes() throws IOException {
    JsonNode results = sweep("sweep", orders, "--bits", "9,12", "--json").get("results");

    for (JsonNode point : results) {
      Cli compress = Cli.run("compress", orders, "--bits", point.get("bits"), "-o", "-");
      assertThat(point.get("compressedBytes").asInt()).isEqualTo(compress.outBytes().length);
      assertThat(point.get("dictionaryEntries").asInt()).isEqualTo(1 << point.get("bits").asInt());
      assertThat(point.get("dictionaryMemoryBytes").asInt()).isPositive();
      assertThat(point.get("compressMillis").asDouble()).isPositive();
      assertThat(point.get("decompressMillis").asDouble()).isPositive();
    }
    assertThat(results.at("/0/frozeAt").asInt()).isBetween(256, results.at("/1/frozeAt").asInt());
  }

  @Test
  void recordsAreMeasuredInDictionaryModeOnTheSecondHalf() throws IOException {
    Dictionary dictionary = DictionaryTrainer.train(RECORDS.subList(0, 200), 11);
    List<byte[]> heldOut = RECORDS.subList(200, 400);

    JsonNode sweep = sweep("sweep", orders, "--records", "--bits", 11, "--json");

    assertThat(sweep.get("mode").asText()).isEqualTo("dictionary");
    assertThat(sweep.get("originalBytes").asInt())
        .isEqualTo(heldOut.stream().mapToInt(record -> record.length).sum());
    assertThat(sweep.at("/results/0/codes").asInt())
        .isEqualTo(heldOut.stream().mapToInt(dictionary::countCodes).sum());
    assertThat(sweep.at("/results/0/dictionaryEntries").asInt()).isEqualTo(dictionary.entries());
    assertThat(sweep.at("/results/0/ratio").asDouble()).isGreaterThan(3);
    assertThat(sweep.at("/results/0/dictionaryMemoryBytes").asLong())
        .isEqualTo(dictionary.memoryBytes());
    assertThat(sweep.at("/results/0/frozeAt").isNull()).isTrue();
  }

  @Test
  void theTableOfRecordsSpeaksOfFramesAndNotOfAFile() throws IOException {
    Cli run = Cli.runWithInput(Files.readAllBytes(orders), "sweep", "--records", "-", "--bits", 9);

    assertThat(run.err()).isEqualToIgnoringNewLines("Read 400 records of standard input as lines.");
    assertThat(run.out()).contains("As frames").doesNotContainIgnoringCase("on disk", "froze");
    assertThat(Cli.run("sweep", orders, "--format", "json").err()).contains("with --records");
  }

  @Test
  void theManualNamesEachJsonField() throws IOException {
    JsonNode sweep = sweep("sweep", orders, "--bits", 9, "--json");
    String page = Files.readString(Path.of("topology-docs/training.md"));

    for (JsonNode object : List.of(sweep, sweep.at("/results/0"))) {
      object.fieldNames().forEachRemaining(name -> assertThat(page).contains("`" + name + "`"));
    }
  }

  @Test
  void eachFileGetsATable() throws IOException {
    Path logs = RecordLines.write(folder.resolve("logs"), SampleRecords.pumpLogs(50, 1));

    String out = Cli.run("sweep", orders, logs, "--bits", "16-17").out();

    assertThat(out)
        .containsSubsequence("K=16", "lzw.bits=16", "orders.jsonl", "On disk", "logs", "On disk");
  }

  @ParameterizedTest
  @ValueSource(strings = {"8-12", "12-21", "14-12", "12-", "many", ""})
  void aWrongRangeIsAWrongCall(String range) {
    Cli run = Cli.run("sweep", orders, "--bits", range);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).hasLineCount(1).contains("12-18");
  }

  @Test
  void aFileWithNothingToMeasureIsNamed() throws IOException {
    assertThat(Cli.run("sweep", Files.createFile(folder.resolve("a"))).err()).contains("is empty");
    assertThat(Cli.run("sweep", orders, folder.resolve("b")).err()).contains("b does not exist");
    assertThat(Cli.run("sweep", folder).err()).contains("is a folder");
  }

  @Test
  void aReportWhoseNameWasForgottenDoesNotReplaceTheDataAfterIt() throws IOException {
    Path other = Files.writeString(folder.resolve("other.txt"), "precious");

    assertThat(Cli.run("sweep", "--report", other, orders).status()).isEqualTo(2);
    assertThat(other).hasContent("precious");
  }

  private static JsonNode sweep(Object... args) throws IOException {
    Cli run = Cli.run(args);
    assertThat(run.status()).as("%s", run).isZero();
    return new ObjectMapper().readTree(run.out());
  }
}
