package io.github.kafkalzw.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Corpora;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.tools.consumer.ConsoleConsumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
  @TempDir Path inputs;
  @TempDir Path temporaryFiles;

  @Test
  void showsTheJumpOnEarthquakesServesItsClientsAndLeavesNothingBehind() throws IOException {
    try (ChildProcess demo = demo()) {
      demo.awaitLine("Ctrl-C");
      String out = demo.out();

      assertThat(out).contains("Geological Survey", "All 1,707 records came back unchanged");
      assertThat(Double.parseDouble(find("ratio +(\\S+) +no dictionary", out))).isLessThan(2);
      assertThat(Double.parseDouble(find("ratio +(\\S+) +dictionary", out))).isGreaterThan(4);
      assertThat(Double.parseDouble(find("never saw: (\\S+)", out))).isGreaterThan(4);
      assertThat(Integer.parseInt(find("before the first dictionary +(\\d+) ", out)))
          .isLessThan(500);
      assertThat(out).contains("The demo is done");
      URI page = URI.create(find("Web page: +(\\S+)", out));
      assertThat(get(page)).contains("<title>");
      assertThat(get(page.resolve("/page/state.json"))).contains("The demo is done. All 1,707");
      assertThat(get(page.resolve("/metrics"))).containsPattern("kafka_lzw_records_total.* 1707");
      assertThat(readWithThePrintedCommand(out))
          .isEqualTo(
              DemoRecords.earthquakes().values().stream().map(v -> new String(v, UTF_8)).toList());

      demo.terminate();

      assertThat(demo.err()).isEmpty();
      assertThat(temporaryFiles).isEmptyDirectory();
    }
  }

  @Test
  void exitsByItselfAfterAFewRecordsSavedOnWindows() throws IOException {
    Path input = Files.writeString(inputs.resolve("few.txt"), "Tromsø\r\n\r\n台北", UTF_16);

    assertThat(runToTheEnd(input))
        .contains("All 2 records came back unchanged", "No dictionary was used")
        .containsPattern("total +2 +13 ")
        .doesNotContain("Ctrl-C");
  }

  @Test
  @Tag("long")
  void doesNotWaitForEverForADictionaryThatWouldNotPay() throws IOException {
    var random = new Random(1);
    var lines = new ByteArrayOutputStream();
    for (int i = 0; i < 1_000_000; i++) {
      int letter = random.nextInt(256);
      lines.write(i % 500 == 499 ? '\n' : letter == '\n' || letter == '\r' ? ' ' : letter);
    }
    Path input = Files.write(inputs.resolve("noise.txt"), lines.toByteArray());

    try (ChildProcess demo = demo("--input", input, "--format", "lines", "--exit")) {
      assertThat(demo.awaitExit()).as("%s", demo).isZero();
      assertThat(demo.out()).contains("no dictionary (no-gain)", "All 2,000 records came back");
    }
  }

  @Test
  @Tag("long")
  void takesARecordOfTheLargestSize() throws IOException {
    Path input = Files.writeString(inputs.resolve("huge.txt"), "small\n" + "x".repeat(16 << 20));

    assertThat(runToTheEnd(input)).contains("All 2 records came back unchanged");
  }

  @Test
  @Tag("long")
  void bringsBackEveryWikipediaEdit() {
    assertThat(runToTheEnd(Corpora.path("records/wikipedia-edits.jsonl")))
        .contains("All 18,000 records came back unchanged");
  }

  @Test
  @Tag("long")
  void leavesNothingBehindWhenStoppedInMidReplay() {
    try (ChildProcess demo = demo()) {
      demo.awaitLine("no dictionary");

      assertThat(demo.terminate()).isNotZero();
      assertThat(demo.err()).isEmpty();
      assertThat(temporaryFiles).isEmptyDirectory();
    }
  }

  private String runToTheEnd(Path input) {
    try (ChildProcess demo = demo("--input", input, "--exit")) {
      assertThat(demo.awaitExit()).as("%s", demo).isZero();
      assertThat(demo.err()).isEmpty();
      assertThat(temporaryFiles).isEmptyDirectory();
      return demo.out();
    }
  }

  private ChildProcess demo(Object... options) {
    return ChildProcess.cliWith(
        List.of("-Djava.io.tmpdir=" + temporaryFiles),
        Stream.concat(Stream.of("demo"), Stream.of(options)).toArray());
  }

  private static List<String> readWithThePrintedCommand(String out) {
    String arguments = find("kafka-console-consumer.sh (.*)", out.replace("\\\n", ""));
    Object[] words = (arguments + " --max-messages 1707").split(" +", -1);
    try (ChildProcess consumer =
        ChildProcess.start(ChildProcess.java(List.of(), ConsoleConsumer.class, words))) {
      assertThat(consumer.awaitExit()).as("%s", consumer).isZero();
      return consumer.out().lines().filter(line -> line.startsWith("{")).toList();
    }
  }

  private static String get(URI uri) throws IOException {
    try (InputStream body = uri.toURL().openStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }

  private static String find(String regex, String text) {
    Matcher matcher = Pattern.compile(regex).matcher(text);
    assertThat(matcher.find()).as("%s in%n%s", regex, text).isTrue();
    return matcher.group(1);
  }
}
