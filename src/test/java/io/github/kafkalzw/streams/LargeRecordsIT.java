package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.testing.BatchedTopics;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A broker limits a batch as it is stored, so a record may be larger than its topic's limit. */
class LargeRecordsIT {
  private static final byte[] SMALL = SampleRecords.orders(1, 1).get(0);

  /** zstd finds the repeats, and neither gzip nor LZW does. */
  private static final byte[] FAR_REPEATS = repeated(400_000, 5_000_000);

  private final TestBroker broker = TestBroker.shared();
  private final Job job = Job.compressing(broker, 1).with("lzw.mode", "record");

  @Test
  void aRecordOfFiveTimesTheLimitGoesWholeToTheOutput() {
    feedWithZstd(SMALL, FAR_REPEATS, SMALL);

    job.runUntilReported(3);

    job.assertExactlyOnce();
  }

  @Test
  void oneThatTheCodecRefusesGoesWholeToTheDeadLettersInGzipWhereThatIsEnough() {
    byte[] nearRepeats = repeated(1_000, 5_000_000);
    feedWithZstd(SMALL, nearRepeats, SMALL);

    try (CapturedLog log = new CapturedLog()) {
      job.with("lzw.max.record.bytes", 2_000_000).runUntilReported(3);

      assertThat(log.linesWith("fits only in a compressed batch"))
          .singleElement()
          .asString()
          .contains("offset 1", "compression.type=gzip");
    }
    assertThat(broker.readAll(job.output)).hasSize(2);
    assertThat(broker.readAll(job.deadLetters))
        .singleElement()
        .matches(letter -> Arrays.equals(letter.value(), nearRepeats));
  }

  @Test
  void aProducerThatTheUserHasToldToCompressSendsItAtOnce() {
    feedWithZstd(FAR_REPEATS);

    try (CapturedLog log = new CapturedLog()) {
      job.with("producer.compression.type", "zstd").runUntilReported(1);

      assertThat(log.text()).doesNotContain("Starting Kafka Streams again");
    }
    job.assertExactlyOnce();
  }

  @Test
  void whereTheUsersCompressionCannotGetItThroughTheAppStops() {
    feedWithZstd(FAR_REPEATS);

    try (LzwApp app = job.with("compression.type", "none").start()) {
      Job.awaitState(app, State.ERROR);
      assertThatThrownBy(app::awaitStop)
          .hasMessageContainingAll("offset 0", "cannot take it either");
    }
  }

  @Test
  void zstdIsNotForcedOnTheReadersOfAnotherInputThatLacksIt() {
    Fleet fleet = new Fleet().with("lzw.mode", "record");
    Job large = fleet.add("a", 1);
    Job plain = fleet.add("b", 1);
    Map<String, ?> producer = Map.of("compression.type", "zstd", "max.request.size", 10_000_000);
    BatchedTopics.produce(
        broker, producer, 1, BatchedTopics.records(large.input, List.of(FAR_REPEATS)));

    try (LzwApp app = fleet.start(large, plain)) {
      Job.awaitState(app, State.ERROR);
      assertThatThrownBy(app::awaitStop).hasMessageContainingAll("needs zstd", plain.output);
    }
  }

  @Test
  void aRecordThatTheOutputsOwnZstdWouldGrowPastTheLimitIsADeadLetter() {
    Map<String, String> limit = Map.of("max.message.bytes", "100000");
    String output =
        broker.createTopic(
            "out", 1, Map.of("max.message.bytes", "100000", "compression.type", "zstd"));
    Job tight = new Job(broker, COMPRESS, broker.createTopic("in", 1, limit), output, job.metrics);
    byte[] fills = repeated(100_000 - 72, 100_000 - 72);
    broker.produce(tight.input, List.of(fills, Arrays.copyOf(fills, 99_000)));

    tight.with("lzw.mode", "record").runUntilReported(2);

    assertThat(broker.readAll(tight.deadLetters).get(0).value()).isEqualTo(fills);
    assertThat(broker.readAll(output)).hasSize(1);
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void theProducerStopsCompressingWhenNoRecordHasNeededItForAWhile() {
    feedWithZstd(FAR_REPEATS);

    try (CapturedLog log = new CapturedLog();
        LzwApp app = job.start()) {
      await().atMost(TestBroker.PATIENCE).until(() -> log.text().contains("does not compress"));
      job.feed(List.of(SMALL), 1);
      job.awaitReported(2);
      Job.awaitState(app, State.RUNNING);
    }
    job.assertExactlyOnce();
  }

  private void feedWithZstd(byte[]... values) {
    Map<String, ?> producer = Map.of("compression.type", "zstd", "max.request.size", 10_000_000);
    BatchedTopics.produce(broker, producer, 1, BatchedTopics.records(job.input, List.of(values)));
  }

  private static byte[] repeated(int period, int length) {
    byte[] block = new byte[period];
    new Random(1).nextBytes(block);
    block[0] = 'a';
    byte[] value = new byte[length];
    for (int i = 0; i < length; i++) {
      value[i] = block[i % period];
    }
    return value;
  }
}
