package io.github.kafkalzw.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.cli.Main;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.streams.KafkaStreams.State;
import org.apache.kafka.tools.consumer.group.ConsumerGroupCommand;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One app with several inputs. */
class ManyTopicsIT {
  private static final List<byte[]> ORDERS = SampleRecords.orders(2_000, 1);

  private final Fleet fleet = new Fleet();
  private final TestBroker broker = fleet.broker;

  @Test
  void eachTopicOfAPatternKeepsItsOwnDictionaryPartitionsDeadLettersAndMetrics() {
    fleet.with("lzw.max.record.bytes", 10_000);
    Job orders = fleet.add("orders", 3);
    Job others = fleet.add("others", 1);
    Job bad = fleet.add("bad", 2);
    orders.feed(ORDERS, 3);
    others.feed(SampleRecords.orders(1_500, 2), 1);
    bad.feed(List.of(ORDERS.get(0), new byte[10_001]), 2);

    try (LzwApp app = fleet.startWithPattern()) {
      orders.awaitReported(2_000);
      others.awaitReported(1_500);
      bad.awaitReported(2);
      Job.awaitState(app, State.RUNNING);
    }
    // By now the pattern also matches the outputs, the dead letters and the changelogs.
    try (LzwApp app = fleet.startWithPattern()) {
      assertThat(app.inputTopics()).containsExactly(bad.input, orders.input, others.input);
    }

    orders.assertExactlyOnce();
    others.assertExactlyOnce();
    assertThat(orders.dictionariesInOutput())
        .isNotEmpty()
        .doesNotContainAnyElementsOf(others.dictionariesInOutput());
    assertThat(broker.readAll(bad.deadLetters))
        .extracting(ConsumerRecord::partition)
        .containsExactly(1);
    assertThat(bad.reported().errors()).isOne();
    assertThat(broker.readAll(orders.deadLetters)).isEmpty();
  }

  @Test
  void theInputsComeFromTheEnvironmentWithCommasAndPrometheusShowsEach() throws Exception {
    fleet.with("lzw.mode", "record");
    Job busy = fleet.add("busy", 1);
    Job idle = fleet.add("idle", 1);
    busy.feed(ORDERS.subList(0, 7), 1);
    ProcessBuilder command = ChildProcess.java(List.of(), Main.class, fleet.arguments().toArray());
    command.environment().put("KAFKA_LZW_INPUT_TOPIC", busy.input + ", " + idle.input);
    command.environment().put("KAFKA_LZW_HTTP_PORT", "0");

    try (ChildProcess app = ChildProcess.start(command)) {
      URI page = URI.create(app.awaitLine("Web page: ").replaceAll(".*Web page: ", ""));
      busy.awaitReported(7);

      var request = HttpRequest.newBuilder(page.resolve("/metrics")).build();
      assertThat(
              HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString()).body())
          .contains(
              "kafka_lzw_records_total{operation=\"compress\",topic=\"%s\"} 7"
                  .formatted(busy.input))
          .contains(
              "kafka_lzw_records_total{operation=\"compress\",topic=\"%s\"} 0"
                  .formatted(idle.input));
      assertThat(app.terminate()).isZero();
    }
  }

  @Test
  @Tag("long")
  void aFlagReplacesTheEnvironmentsInputs() {
    List<Object> arguments = fleet.arguments();
    arguments.addAll(List.of("--input-topic", "z-from-the-flag"));
    ProcessBuilder command = ChildProcess.java(List.of(), Main.class, arguments.toArray());
    command.environment().put("KAFKA_LZW_INPUT_TOPIC", "from-the-environment");

    try (ChildProcess app = ChildProcess.start(command)) {
      assertThat(app.awaitExit()).isOne();
      assertThat(app.err()).contains("z-from-the-flag does not").doesNotContain("environment");
    }
  }

  @Test
  void noInputOrABadPatternIsAWrongCall() {
    List<Object> arguments = fleet.arguments();
    assertThat(Cli.run(arguments.toArray()))
        .matches(run -> run.status() == 2 && run.err().contains("--input-pattern"));

    arguments.addAll(List.of("--input-pattern", "*"));
    assertThat(Cli.run(arguments.toArray()))
        .matches(run -> run.status() == 2 && run.err().contains("regular expression"));
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void theManualsStepsMoveSingleTopicAppsIntoOneWithTheirOffsets(@TempDir Path folder)
      throws IOException {
    fleet.with("lzw.mode", "record");
    Map<String, Job> byOldId =
        Map.of(
            "lzw-compress-orders-to-orders-lzw",
            fleet.add("a", 2),
            "lzw-compress-clicks-to-clicks-lzw",
            fleet.add("b", 1));
    Map<String, String> names =
        new HashMap<>(Map.of("localhost:9092", broker.bootstrapServers(), "shop", fleet.id));
    Path offsets = folder.resolve("offsets.csv");
    names.put("offsets.csv", offsets.toString());
    byOldId.forEach(
        (oldId, job) -> {
          names.put(oldId, job.config().applicationId());
          job.feed(ORDERS.subList(0, 10), 1);
          job.runUntilReported(10);
          // The first job's second partition has no offset yet.
          job.feed(ORDERS.subList(0, 10), job.input.contains(".a-") ? 2 : 1);
        });

    List<String> commands =
        Files.readString(Path.of("topology-docs", "app.md"))
            .replace("\\\n", "")
            .lines()
            .filter(line -> line.startsWith("kafka-consumer-groups.sh"))
            .toList();
    assertThat(commands).hasSize(3);
    for (String command : commands) {
      String[] parts = command.split(" \\| grep , >>? ", 2);
      Object[] arguments =
          Stream.of(parts[0].split(" +"))
              .skip(1)
              .map(word -> names.getOrDefault(word, word))
              .toArray();
      try (ChildProcess tool =
          ChildProcess.start(ChildProcess.java(List.of(), ConsumerGroupCommand.class, arguments))) {
        assertThat(tool.awaitExit()).as(tool.toString()).isZero();
        if (parts.length > 1) {
          List<String> rows = tool.out().lines().filter(line -> line.contains(",")).toList();
          Files.write(offsets, rows, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        }
      }
    }

    try (LzwApp app = fleet.start(byOldId.values().toArray(Job[]::new))) {
      byOldId.values().forEach(job -> job.awaitReported(20));
      Job.awaitState(app, State.RUNNING);
    }
    byOldId.values().forEach(Job::assertExactlyOnce);
  }
}
