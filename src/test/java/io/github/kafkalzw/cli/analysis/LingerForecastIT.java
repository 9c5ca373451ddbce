package io.github.kafkalzw.cli.analysis;

import static io.github.kafkalzw.testing.BatchedTopics.produce;
import static io.github.kafkalzw.testing.PacedProducers.framed;
import static io.github.kafkalzw.testing.PacedProducers.plain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.testing.BatchedTopics;
import io.github.kafkalzw.testing.Corpora;
import io.github.kafkalzw.testing.PacedProducers;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The figures for another {@code linger.ms}, beside producers that really have it. */
class LingerForecastIT {
  private static final List<byte[]> ORDERS = SampleRecords.orders(400, 1);

  /** Who writes a topic. */
  private record Writers(int producers, boolean keyed) {}

  private final TestBroker broker = TestBroker.shared();

  @TempDir Path folder;

  @Test
  void itHoldsWithAndWithoutKeysAndForSeveralProducers() throws IOException {
    assertHolds(
        SampleRecords.orders(2_400, 1),
        200,
        List.of(new Writers(1, false), new Writers(1, true), new Writers(4, true)));
  }

  @ParameterizedTest
  @Tag("long")
  @CsvSource({
    "wikipedia-edits.jsonl, 200",
    "wikipedia-edits.jsonl, 1000",
    "kafka-broker-log.txt, 1000",
    "nyc-taxi.csv, 40",
    "github-events.jsonl, 40"
  })
  void itHoldsOnRealRecords(String corpus, int rate) throws IOException {
    List<byte[]> records = new ArrayList<>(Corpora.records(corpus));
    Collections.shuffle(records, new Random(1));
    assertHolds(
        records.subList(0, Math.min(records.size(), 20 * rate)),
        rate,
        List.of(new Writers(1, false), new Writers(1, true)));
  }

  @Test
  void aTransactionEndsItsBatchesHoweverLongTheProducerWouldWait() throws IOException {
    String topic = broker.createTopic("transactions", 1);
    var records = stamped(topic, i -> 3L * i);
    try (var producer = BatchedTopics.producer(broker, Map.of("transactional.id", topic))) {
      producer.initTransactions();
      for (int first = 0; first < records.size(); first += 20) {
        producer.beginTransaction();
        var sent = records.subList(first, first + 20).stream().map(producer::send).toList();
        producer.commitTransaction();
        sent.forEach(TestBroker::get);
      }
    }

    JsonNode assessment = Surveys.of(broker, topic);

    assertThat(assessment.at("/linger/1/bytesPerRecordWithLzw").asDouble())
        .isCloseTo(assessment.get("bytesPerRecordWithLzw").asDouble(), withinPercentage(1));
  }

  @Test
  void thereIsNoFigureWhereTimestampsCannotTell() throws IOException {
    Random random = new Random(1);
    Map<String, String> appendTime = Map.of("message.timestamp.type", "LogAppendTime");
    Map<String, ?> anonymous = Map.of("enable.idempotence", false);

    assertNoFigure(Map.of(), Map.of(), 10, i -> 0, "too coarse");
    assertNoFigure(Map.of(), Map.of(), 10, i -> random.nextInt(60_000), "not the times");
    assertNoFigure(Map.of(), Map.of(), 100, i -> 1_001L * i, "not the times");
    assertNoFigure(appendTime, Map.of(), 20, i -> i, "one timestamp");
    assertNoFigure(Map.of(), anonymous, 1, i -> 7L * i, "told apart");
  }

  private void assertNoFigure(
      Map<String, String> topicSettings,
      Map<String, ?> producer,
      int depth,
      IntToLongFunction time,
      String cause)
      throws IOException {
    String topic = broker.createTopic("untold", 1, topicSettings);
    produce(broker, producer, depth, stamped(topic, time));

    JsonNode assessment = Surveys.of(broker, topic);

    assertThat(assessment.get("linger")).isEmpty();
    assertThat(assessment.get("savedBytesPerDayByLinger").isNull()).isTrue();
    assertThat(assessment.get("reason").asText()).contains("no figure for another linger", cause);
  }

  private static List<ProducerRecord<byte[], byte[]>> stamped(
      String topic, IntToLongFunction time) {
    long start = System.currentTimeMillis() - 600_000;
    return IntStream.range(0, ORDERS.size())
        .mapToObj(
            i ->
                new ProducerRecord<byte[], byte[]>(
                    topic, 0, start + time.applyAsLong(i), null, ORDERS.get(i)))
        .toList();
  }

  /**
   * Producers with Kafka's defaults write the values, to be surveyed. At the same moments, those
   * with each linger write the later half of them twice, plain and against the older half.
   */
  private void assertHolds(List<byte[]> values, int rate, List<Writers> cases) throws IOException {
    List<byte[]> later = values.subList(values.size() / 2, values.size());
    Path dictionary = folder.resolve("older.lzwd");
    Files.write(
        dictionary, DictionaryTrainer.train(values.subList(0, values.size() / 2), 16).toBytes());
    Map<List<Object>, String> topics = new HashMap<>();
    SoftAssertions softly = new SoftAssertions();
    try (PacedProducers producers = new PacedProducers(broker)) {
      for (Writers each : cases) {
        topics.put(
            List.of(each), producers.add(plain(5, "none"), each.producers, each.keyed, values));
        for (int ms : List.of(100, 1_000)) {
          Map.of(
                  "zstd", plain(ms, "zstd"),
                  "lzw", framed(ms, "none", dictionary),
                  "both", framed(ms, "zstd", dictionary))
              .forEach(
                  (name, settings) -> {
                    String topic = producers.add(settings, each.producers, each.keyed, later);
                    topics.put(List.of(each, ms, name), topic);
                    if (!name.equals("lzw")) {
                      producers.warmUp(topic);
                    }
                  });
        }
      }
      producers.send(values.size(), rate);
      for (Writers each : cases) {
        JsonNode assessment = Surveys.of(broker, topics.get(List.<Object>of(each)));
        assertThat(assessment.get("linger")).as("%s", assessment).hasSize(2);
        for (JsonNode linger : assessment.get("linger")) {
          int ms = linger.get("ms").asInt();
          double alone = producers.bytesPerRecord(topics.get(List.of(each, ms, "zstd")));
          double ours =
              Math.min(
                  producers.bytesPerRecord(topics.get(List.of(each, ms, "lzw"))),
                  producers.bytesPerRecord(topics.get(List.of(each, ms, "both"))));
          System.out.printf("%s: %s; on disk %.1f and %.1f%n", each, linger, alone, ours);
          softly
              .assertThat(linger.get("bytesPerRecordWithKafkaAlone").asDouble())
              .as("Kafka alone, %s, %d ms", each, ms)
              .isCloseTo(alone, withinPercentage(15));
          softly
              .assertThat(linger.get("bytesPerRecordWithLzw").asDouble())
              .as("with kafka-lzw, %s, %d ms", each, ms)
              .isCloseTo(ours, withinPercentage(15));
        }
      }
    }
    softly.assertAll();
  }
}
