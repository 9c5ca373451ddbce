package io.github.kafkalzw.cli.analysis;

import static io.github.kafkalzw.testing.BatchedTopics.atOneTime;
import static io.github.kafkalzw.testing.BatchedTopics.logBytes;
import static io.github.kafkalzw.testing.BatchedTopics.produce;
import static io.github.kafkalzw.testing.BatchedTopics.records;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kafkalzw.streams.setup.Route;
import io.github.kafkalzw.testing.BatchedTopics;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Topics on which a survey that trusts what it finds would give wrong advice. */
class MisleadingTopicsIT {
  private static final List<byte[]> ORDERS = SampleRecords.orders(3_000, 1);

  private final TestBroker broker = TestBroker.shared();

  @ParameterizedTest
  @CsvSource({"100, zstd, 1500", "100, zstd, 2800", "100, none, 300"})
  void theProducerCountsAsItWritesNow(int depth, String compression, int change)
      throws IOException {
    String topic = broker.createTopic("changed", 1);
    String twin = broker.createTopic("twin", 1);
    Map<String, ?> now = Map.of("compression.type", compression);
    // Either its compression changes, or its batches do.
    produce(
        broker,
        Map.of(),
        compression.equals("none") ? 1 : depth,
        records(topic, ORDERS.subList(0, change)));
    long before = logBytes(broker, topic);
    produce(broker, now, depth, records(topic, ORDERS.subList(change, 3_000)));
    produce(broker, now, depth, records(twin, ORDERS));

    JsonNode changed = Surveys.of(broker, topic);

    assertThat(changed.get("compressionType").asText()).isEqualTo(compression);
    assertThat(changed.get("bytesPerRecordNow").asDouble())
        .isCloseTo((logBytes(broker, topic) - before) / (3_000.0 - change), withinPercentage(1));
    assertThat(changed.get("savedBytesInLog").asDouble())
        .isCloseTo(
            Surveys.of(broker, twin).get("savedBytesInLog").asDouble(), withinPercentage(10));
    assertThat(changed.get("reason").asText()).contains("have changed how they write");
  }

  @Test
  void producersThatDifferAndGoOnSideBySideAllCount() throws IOException {
    String topic = broker.createTopic("mixed", 1);
    try (var plain = BatchedTopics.producer(broker, Map.of());
        var packed = BatchedTopics.producer(broker, Map.of("compression.type", "zstd"))) {
      for (int first = 0; first < 3_000; first += 100) {
        var producer = first % 300 == 0 ? plain : packed;
        var sent =
            records(topic, ORDERS.subList(first, first + 100)).stream()
                .map(producer::send)
                .toList();
        producer.flush();
        sent.forEach(TestBroker::get);
      }
    }

    assertThat(Surveys.of(broker, topic).get("bytesPerRecordNow").asDouble())
        .isCloseTo(logBytes(broker, topic) / 3_000.0, withinPercentage(1));
  }

  @Test
  void aFewProducersThatDoNotCompressAreToldTo() throws IOException {
    Random random = new Random(1);
    String topic = broker.createTopic("partly", 1);
    String twin = broker.createTopic("twin", 1);
    try (var plain = BatchedTopics.producer(broker, Map.of());
        var packed = BatchedTopics.producer(broker, Map.of("compression.type", "zstd"))) {
      for (int batch = 0; batch < 30; batch++) {
        // A batch repeats one new text, which only Kafka's compression can make use of.
        byte[] noise = new byte[300];
        random.nextBytes(noise);
        noise[0] = '{';
        List<byte[]> values = Collections.nCopies(20, noise);
        var producer = batch % 3 == 0 ? plain : packed;
        var sent = records(topic, values).stream().map(producer::send).toList();
        producer.flush();
        var same = records(twin, values).stream().map(packed::send).toList();
        packed.flush();
        sent.forEach(TestBroker::get);
        same.forEach(TestBroker::get);
      }
    }

    JsonNode assessment = Surveys.of(broker, topic);

    assertThat(assessment.get("settings").toString()).contains("compression.type=");
    assertThat(assessment.get("savedBytesInLog").asDouble())
        .isCloseTo(
            (double) (logBytes(broker, topic) - logBytes(broker, twin)), withinPercentage(10));
  }

  @Test
  void laterRecordsThatCompressBetterAreNoSavingByTheCodecInUse() throws IOException {
    String topic = broker.createTopic("calming", 1);
    List<byte[]> values = new ArrayList<>(ORDERS.subList(0, 500));
    for (int i = 0; i < 500; i++) {
      values.add(ORDERS.get(i / 2));
    }
    produce(broker, Map.of("compression.type", "gzip"), 10, atOneTime(topic, values));

    JsonNode assessment = Surveys.of(broker, topic);

    assertThat(assessment.get("verdict").asText()).isEqualTo("pays");
    assertThat(assessment.get("bytesPerRecordWithKafkaAlone").asDouble())
        .isLessThan(0.9 * assessment.get("bytesPerRecordNow").asDouble());
    assertThat(assessment.get("savedBytesPerDayByKafka").asLong()).isZero();
    assertThat(assessment.get("savedBytesPerDay"))
        .isEqualTo(assessment.get("savedBytesPerDayByLzw"));
  }

  @Test
  void timestampsThatLieAheadGiveNoRateAndTheCause() throws IOException {
    String topic =
        broker.createTopic("ahead", 1, Map.of("message.timestamp.after.max.ms", "9999999999999"));
    long ahead = System.currentTimeMillis() + Duration.ofDays(365).toMillis();
    broker.produce(
        ORDERS.stream()
            .map(value -> new ProducerRecord<byte[], byte[]>(topic, 0, ahead, null, value))
            .toList());

    JsonNode assessment = Surveys.of(broker, topic);

    assertThat(assessment.get("recordsPerDay").isNull()).isTrue();
    assertThat(assessment.get("savedBytesPerDay").isNull()).isTrue();
    assertThat(assessment.get("savedBytesInLog").asLong()).isPositive();
    assertThat(assessment.get("reason").asText()).contains("no rate", "in the future");
  }

  @Test
  void topicsOfToolsAreInternalAndOnlyOursAreSoWhenNamed() throws IOException {
    String app = TestBroker.uniqueName("app");
    String ours = new Route("in", "out", "out-dlq", true).changelog(app);
    String theirs = app + "-totals-changelog";
    String metrics = app + "-stats";
    List<NewTopic> topics =
        List.of(ours, theirs, metrics).stream().map(t -> new NewTopic(t, 1, (short) 1)).toList();
    TestBroker.get(broker.admin().createTopics(topics).all());
    broker.produce(ours, ORDERS);
    broker.produce(theirs, ORDERS);
    broker.produce(
        metrics, Collections.nCopies(300, io.github.kafkalzw.testing.Report.on("in").json()));

    assertThat(Surveys.run(broker, app + "-.*").out())
        .contains("No topic could be measured", "Not measured (3 topics)")
        .doesNotContain("value.serializer");
    assertThat(Surveys.of(broker, ours).get("verdict").asText()).isEqualTo("internal");
    assertThat(Surveys.of(broker, metrics).get("verdict").asText()).isEqualTo("internal");
    assertThat(Surveys.of(broker, theirs).get("verdict").asText()).isEqualTo("pays");
  }
}
