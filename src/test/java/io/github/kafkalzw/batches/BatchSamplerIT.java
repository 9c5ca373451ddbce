package io.github.kafkalzw.batches;

import static io.github.kafkalzw.testing.BatchedTopics.logBytes;
import static io.github.kafkalzw.testing.BatchedTopics.produce;
import static io.github.kafkalzw.testing.BatchedTopics.records;
import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.settings.ClientSettings;
import io.github.kafkalzw.testing.BatchedTopics;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BatchSamplerIT {
  private static final List<byte[]> ORDERS = SampleRecords.orders(6_000, 1);
  private static final Map<String, ?> ZSTD = Map.of("compression.type", "zstd");

  private final TestBroker broker = TestBroker.shared();

  @ParameterizedTest
  @ValueSource(strings = {"none", "gzip", "snappy", "lz4", "zstd"})
  void aSmallTopicIsSeenExactlyAsItLiesInTheLog(String compression) {
    String topic = broker.createTopic("orders", 1);
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int i = 0; i < 400; i++) {
      byte[] value = i % 50 == 0 ? null : ORDERS.get(i);
      records.add(new ProducerRecord<>(topic, ("key-" + i).getBytes(UTF_8), value));
      records.get(i).headers().add("trace", ("trace-" + i).getBytes(UTF_8));
    }
    produce(broker, Map.of("compression.type", compression), 20, records);

    BatchSample sample = sample(topic, BatchSampler.MAX_BYTES);

    double onDisk = logBytes(broker, topic) / 400.0;
    assertThat(sample.records()).isEqualTo(400);
    assertThat(sample.values()).hasSize(392);
    assertThat(sample.recordsPerBatch()).isEqualTo(20);
    assertThat(sample.compressionType()).isEqualTo(compression);
    assertThat(sample.bytesPerRecord()).isCloseTo(onDisk, within(1e-6));
    assertThat(Forecast.of(sample).bytesPerRecord(compression))
        .isCloseTo(onDisk, withinPercentage(2));
  }

  @Test
  void ofALargeTopicItTakesTheLatestBatchesWithinItsLimit() {
    String topic = broker.createTopic("orders", 1);
    produce(broker, Map.of(), 50, records(topic, ORDERS));

    BatchSample sample = sample(topic, 200_000);

    assertThat(sample.fetchedBytes()).isLessThan(200_000 + logBytes(broker, topic) / 100);
    assertThat(sample.records()).isBetween(1_000, 1_400);
    assertThat(sample.values()).contains(ORDERS.get(5_999)).doesNotContain(ORDERS.get(4_000));
    assertThat(sample.recordsHeld()).isCloseTo(6_000, withinPercentage(1));
  }

  @Test
  void eachPartitionCountsByItsSize() {
    String topic = broker.createTopic("skewed", 40);
    produce(broker, ZSTD, 100, records(topic, ORDERS));
    produce(
        broker,
        ZSTD,
        39,
        IntStream.range(0, 39 * 20)
            .mapToObj(
                i -> new ProducerRecord<byte[], byte[]>(topic, 1 + i % 39, null, ORDERS.get(i)))
            .toList());

    BatchSample sample = sample(topic, 200_000);

    assertThat(sample.bytesPerRecord())
        .isCloseTo(logBytes(broker, topic) / 6_780.0, withinPercentage(6));
    assertThat(sample.recordsPerBatch()).isCloseTo(6_780.0 / (60 + 780), withinPercentage(10));
  }

  @Test
  void markersAndAbortedBatchesTakeRoomButGiveNoRecords() {
    String topic = broker.createTopic("transactions", 1);
    List<byte[]> committed = new ArrayList<>();
    try (var producer = BatchedTopics.producer(broker, Map.of("transactional.id", topic))) {
      producer.initTransactions();
      for (int i = 0; i < 12; i++) {
        List<byte[]> values = ORDERS.subList(2 * i, 2 * i + 2);
        producer.beginTransaction();
        sendNow(producer, topic, values);
        if (i % 3 == 2) {
          producer.abortTransaction();
        } else {
          producer.commitTransaction();
          committed.addAll(values);
        }
      }
      producer.beginTransaction();
      sendNow(producer, topic, List.of(new byte[1]));
      double openBatch = 69;

      await()
          .atMost(PATIENCE)
          .untilAsserted(
              () -> {
                BatchSample sample = sample(topic, BatchSampler.MAX_BYTES);
                assertThat(sample.values()).containsExactlyElementsOf(committed);
                assertThat(sample.recordsPerBatch()).isEqualTo(2);
                assertThat(sample.bytesPerRecord() * committed.size())
                    .isCloseTo(logBytes(broker, topic) - openBatch, within(1e-6));
              });
      producer.abortTransaction();
    }
  }

  @Test
  void ofABatchThatUnpacksBeyondTheLimitItKeepsAPart() {
    String topic = broker.createTopic("deep", 1);
    produce(
        broker,
        Map.of("compression.type", "zstd", "batch.size", 1_000_000),
        5_000,
        records(topic, ORDERS.subList(0, 5_000)));

    BatchSample sample = sample(topic, 100_000);

    assertThat(sample.records()).isBetween(600, 750);
    assertThat(sample.recordsHeld()).isCloseTo(5_000, within(1e-6));
    assertThat(sample.recordsPerBatch()).isCloseTo(5_000, within(1e-6));
    assertThat(sample.bytesPerRecord()).isCloseTo(logBytes(broker, topic) / 5e3, within(1e-6));
  }

  @Test
  void aRecordLargerThanASampleIsPassedOver() {
    String topic = broker.createTopic("huge", 1);
    produce(broker, ZSTD, 1, records(topic, List.of(ORDERS.get(0), new byte[500_000])));

    BatchSample sample = sample(topic, 100_000);

    assertThat(sample.values()).containsExactly(ORDERS.get(0));
    assertThat(sample.passedOverLarge()).isTrue();
  }

  @Test
  void deletedRecordsAreNotSampledThoughTheirBatchIsStillThere() {
    String topic = broker.createTopic("deleted", 1);
    produce(broker, Map.of(), 100, records(topic, ORDERS.subList(0, 200)));
    var deletion = Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(30));
    TestBroker.get(broker.admin().deleteRecords(deletion).all());

    assertThat(sample(topic, 100_000).values()).containsExactlyElementsOf(ORDERS.subList(30, 200));
  }

  @Test
  void theRateIsThatOfTheLastDayOrOfAsMuchAsTheLogHolds() {
    assertThat(sampleOfOneAMinute(Duration.ofDays(2)).recordsPerDay())
        .isCloseTo(1_440, withinPercentage(1));
    BatchSample young = sampleOfOneAMinute(Duration.ofHours(6));
    assertThat(young.recordsPerDay()).isCloseTo(1_440, withinPercentage(1));
    assertThat(young.activity().period().toHours()).isEqualTo(6);
  }

  /** The smaller samples do not reach back for a day, so the broker must be asked. */
  @ParameterizedTest
  @CsvSource({"10, 365, 8000000", "10, 365, 20000", "1530, 4, 20000", "0, -9000, 8000000"})
  void oneStrayTimestampDoesNotMoveTheRate(int stray, int daysAhead, int maxBytes) {
    String topic =
        broker.createTopic(
            "stray",
            1,
            Map.of("message.timestamp.after.max.ms", "9999999999999", "retention.ms", "-1"));
    long step = Duration.ofDays(1).toMillis() / 300;
    // A stray in the past would make a young topic seem old.
    int count = daysAhead < 0 ? 100 : 3_000;
    long first = System.currentTimeMillis() - count * step;
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      long time = first + i * step + (i == stray ? Duration.ofDays(daysAhead).toMillis() : 0);
      records.add(new ProducerRecord<>(topic, 0, time, null, ORDERS.get(i)));
    }
    produce(broker, Map.of(), 20, records);

    assertThat(sample(topic, maxBytes).recordsPerDay()).isCloseTo(300, withinPercentage(5));
  }

  @Test
  void zstdPaysOnFramesInDeepBatchesAndNotInShallowOnes() {
    String deep = broker.createTopic("deep", 1);
    String shallow = broker.createTopic("shallow", 1);
    produce(broker, ZSTD, 200, records(deep, ORDERS));
    produce(broker, ZSTD, 1, records(shallow, ORDERS.subList(0, 100)));

    assertThat(zstdPaysOnFrames(deep)).isTrue();
    assertThat(zstdPaysOnFrames(shallow)).isFalse();
    assertThat(zstdPaysOnFrames(broker.createTopic("empty", 2))).isFalse();
  }

  /** The log cleaner looks for work every 15 seconds. */
  @Test
  @Tag("long")
  void theGapsOfACompactedTopicAreCrossed() {
    String topic =
        broker.createTopic(
            "compacted",
            1,
            Map.of(
                "cleanup.policy", "compact", "segment.ms", "1", "min.cleanable.dirty.ratio", "0"));
    // One key in a hundred is never written again.
    produce(
        broker,
        Map.of(),
        50,
        IntStream.range(0, 6_000)
            .mapToObj(i -> new ProducerRecord<>(topic, key(i % 100 == 0 ? i : 1), ORDERS.get(i)))
            .toList());
    long later = System.currentTimeMillis() + 1_000;
    broker.produce(List.of(new ProducerRecord<>(topic, 0, later, key(2), ORDERS.get(0))));
    await().atMost(PATIENCE).until(() -> broker.readAll(topic).size() == 62);

    BatchSample sample = sample(topic, 100_000);

    assertThat(sample.records()).isEqualTo(62);
    assertThat(sample.bytesPerRecord()).isCloseTo(logBytes(broker, topic) / 62.0, within(1e-6));
  }

  private static void sendNow(
      Producer<byte[], byte[]> producer, String topic, List<byte[]> values) {
    var sent = records(topic, values).stream().map(producer::send).toList();
    producer.flush();
    sent.forEach(TestBroker::get);
  }

  private static byte[] key(int number) {
    return ("key-" + number).getBytes(UTF_8);
  }

  private boolean zstdPaysOnFrames(String topic) {
    return Forecast.of(sample(topic, 1_000_000))
        .inDictionaryMode(TrainingOptions.of(12), false)
        .zstdPays();
  }

  private BatchSample sampleOfOneAMinute(Duration age) {
    String topic = broker.createTopic("timed", 2);
    long first = System.currentTimeMillis() - age.toMillis();
    broker.produce(
        IntStream.range(0, (int) age.toMinutes())
            .mapToObj(i -> new ProducerRecord<>(topic, i % 2, first + i * 60_000L, key(i), key(i)))
            .toList());
    return sample(topic, 100_000);
  }

  private BatchSample sample(String topic, int maxBytes) {
    try (var sampler = new BatchSampler(ClientSettings.of(broker.clientConfig()), maxBytes)) {
      return sampler.sample(topic);
    }
  }
}
