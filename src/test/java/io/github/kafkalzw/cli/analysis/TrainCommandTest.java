package io.github.kafkalzw.cli.analysis;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.records.Reading;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.SampleRecords;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainCommandTest {
  private static final List<byte[]> RECORDS = SampleRecords.orders(400, 1);

  @TempDir Path folder;
  private Path input;
  private Path output;

  @BeforeEach
  void writeRecords() throws IOException {
    input = RecordLines.write(folder.resolve("orders.jsonl"), RECORDS);
    output = folder.resolve("orders.lzwd");
  }

  @Test
  void takesAClientsOwnPropertiesThoughItsSerdeIsNotHere() throws IOException {
    Path client =
        Files.writeString(folder.resolve("client"), "lzw.value.serde=shop.OrderSerde\nlzw.bits=11");

    assertThat(Cli.run("train", "--input", input, "--command-config", client).out())
        .contains("K=11");
  }

  @Test
  void saysWhichVersionItMadeWhenAskedForTheSecond() throws IOException {
    Path client = Files.writeString(folder.resolve("client"), "lzw.dictionary.version=2");
    Path many = RecordLines.write(folder.resolve("many.jsonl"), SampleRecords.orders(3_000, 1));
    Path few = RecordLines.write(folder.resolve("few.jsonl"), RECORDS.subList(0, 30));

    assertThat(Cli.run("train", many, "--command-config", client, "--output", output).out())
        .contains("It has version 2");
    assertThat(Cli.run("dictionary", "show", output).out()).containsPattern("Version: +2");
    assertThat(Cli.run("train", few, "--command-config", client).out())
        .contains("It has version 1");
  }

  @Test
  void reportsAMisspeltSettingThatAnOptionWouldOverride() throws IOException {
    Path client = Files.writeString(folder.resolve("client"), "lzw.bitz=11");

    Cli run = Cli.run("train", "--input", input, "--bits", 12, "--config", client);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).hasLineCount(1).contains("Did you mean lzw.bits?");
  }

  @Test
  void reportsTheRatioOnHeldOutRecordsAndSavesADictionaryOfAllOfThem() {
    Dictionary fromHalf = DictionaryTrainer.train(RECORDS.subList(0, 200), 12);
    FrameWriter writer = new FrameWriter(12, false, 1_000);
    double original = 0;
    double compressed = 0;
    for (byte[] record : RECORDS.subList(200, 400)) {
      original += record.length;
      compressed += writer.write(record, fromHalf).length;
    }

    Cli run = Cli.run("train", "--input", input, "--bits", 12, "--output", output);

    assertThat(run.out())
        .contains(String.format(Locale.ROOT, "Ratio %.2f on 200 held-out", original / compressed));
    assertThat(output).hasBinaryContent(DictionaryTrainer.train(RECORDS, 12).toBytes());
  }

  @Test
  void aFileSavedOnWindowsGivesTheSameDictionary() throws IOException {
    String text = "\uFEFF" + Files.readString(input).replace("\n", "\r\n");
    Path saved = Files.writeString(folder.resolve("saved.jsonl"), text, UTF_16LE);

    Cli.run("train", "--input", saved, "--output", output);

    assertThat(output).hasBinaryContent(DictionaryTrainer.train(RECORDS, 16).toBytes());
  }

  @Test
  void aPackedArrayOnStandardInputGivesTheSameDictionaryAndSaysHowItWasRead() throws IOException {
    String array = "[\n" + String.join(",\n", Files.readAllLines(input)) + "]";

    Cli run = Cli.runWithInput(Reading.zip("a.json", array), "train", "-", "--output", output);

    assertThat(run.err().lines())
        .containsExactly(
            "Read 400 records of standard input (zip) as the elements of a JSON array.");
    assertThat(output).hasBinaryContent(DictionaryTrainer.train(RECORDS, 16).toBytes());
  }

  @Test
  void aDoubtfulGuessGetsAWarningThatNamesTheFormatToUse() throws IOException {
    Files.writeString(input, "ERROR the order failed\n\tat a.B.c(B.java:1)\n".repeat(50));

    assertThat(Cli.run("train", input).err()).contains("100 records", "Warning:", "--format log");
    assertThat(Cli.run("train", input, "--format", "log").err())
        .hasLineCount(1)
        .contains("50 records");
  }

  @Test
  void anotherDictionaryIsNeverReplaced() throws IOException {
    Cli.run("train", "--input", input, "--output", output);
    byte[] first = Files.readAllBytes(output);

    Cli same = Cli.run("train", "--input", input, "--output", output);
    Cli other = Cli.run("train", "--input", input, "--output", output, "--bits", 9);

    assertThat(same.status()).isZero();
    assertThat(other.status()).isEqualTo(1);
    assertThat(other.err()).contains("already exists");
    assertThat(output).hasBinaryContent(first);
  }

  @Test
  void saysWhenTheDictionaryWasNotKept() {
    assertThat(Cli.run("train", "--input", input).out()).contains("not kept", "--output");
  }

  @Test
  void anEmptyFileIsToldHowMuchIsNeeded() throws IOException {
    Cli run = Cli.run("train", "--input", Files.writeString(input, ""), "--output", output);

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).hasLineCount(1).contains("holds 0 records", "At least 20 records");
    assertThat(output).doesNotExist();
  }

  @Test
  void needsExactlyOneSourceAndABrokerToPublishTo() {
    assertThat(Cli.run("train").status()).isEqualTo(2);
    assertThat(Cli.run("train", input, "--input", input).status()).isEqualTo(2);
    assertThat(Cli.run("train", input, "--force").status()).isEqualTo(2);
    assertThat(Cli.run("train", "--input", input, "--topic", "orders").status()).isEqualTo(2);
    assertThat(Cli.run("train", "--topic", "orders").err()).contains("--bootstrap-server");
    assertThat(Cli.run("train", "--input", input, "--publish").status()).isEqualTo(2);
  }
}
