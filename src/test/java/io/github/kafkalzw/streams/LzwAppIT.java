package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;
import static io.github.kafkalzw.streams.Direction.DECOMPRESS;
import static io.github.kafkalzw.testing.TestBroker.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.streams.conversion.Decompression;
import io.github.kafkalzw.streams.conversion.DictionaryWait;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.Test;

class LzwAppIT {
  private static final List<byte[]> ORDERS = SampleRecords.orders(3_000, 1);

  private final TestBroker broker = TestBroker.shared();

  @Test
  void aBacklogIsCompressedWithADictionaryFromItsFirstRecordAndComesBackUnchanged() {
    Map<String, String> anyTime =
        Map.of("retention.ms", "-1", "message.timestamp.after.max.ms", "" + Long.MAX_VALUE);
    Job there = new Job(broker, COMPRESS, broker.createTopic("in", 3, anyTime));
    there.feed(ORDERS, 3);
    long nextYear = System.currentTimeMillis() + 365 * 86_400_000L;
    broker.produce(
        List.of(
            there.record(1, 0, null),
            there.record(1, 1, new byte[0]),
            there.record(1, 2, new byte[] {(byte) 0x81, 1, 2, 3, 4, 5}),
            new ProducerRecord<>(there.input, 2, 0L, null, ORDERS.get(0)),
            new ProducerRecord<>(there.input, 2, nextYear, null, ORDERS.get(1))));
    Job back = there.wayBack().with("num.stream.threads", 2);

    try (LzwApp compressing = there.start();
        LzwApp restoring = back.start()) {
      there.awaitReported(ORDERS.size() + 5);
      back.awaitReported(ORDERS.size() + 5);
      assertThat(List.of(compressing.state(), restoring.state())).containsOnly(State.RUNNING);
    }

    there.assertExactlyOnce();
    back.assertExactlyOnce();
    Job.assertSameRecords(broker.readAll(back.output), broker.readAll(there.input));
    assertThat(there.reports()).allMatch(report -> report.coding().dictionaryId() != null);
    assertThat(there.reported().ratio()).isGreaterThan(4);
  }

  @Test
  void onAnEmptyInputItStartsInRecordModeAndLearnsAsRecordsCome() {
    Job job = Job.compressing(broker, 2);
    AtomicInteger fed = new AtomicInteger();
    try (LzwApp app = job.start()) {
      Job.awaitState(app, State.RUNNING);
      await()
          .atMost(TestBroker.PATIENCE)
          .until(
              () -> {
                job.feed(SampleRecords.orders(1_000, fed.addAndGet(1_000)), 2);
                return !job.dictionariesInOutput().isEmpty();
              });
      job.awaitReported(fed.get());
    }

    job.assertExactlyOnce();
    assertThat(job.reports())
        .extracting(report -> report.coding().mode())
        .startsWith("record")
        .contains("dictionary");
  }

  @Test
  void theTimesThatALogAppendTimeInputGaveAreKeptAndAbortedInputIsLeftOut() {
    String input = broker.createTopic("in", 1, Map.of("message.timestamp.type", "LogAppendTime"));
    Job job = new Job(broker, COMPRESS, input).with("processing.guarantee", "at_least_once");
    Map<String, Object> config = broker.clientConfig();
    config.put("transactional.id", TestBroker.uniqueName("aborter"));
    try (var producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.initTransactions();
      producer.beginTransaction();
      get(producer.send(job.record(0, 0, ORDERS.get(0))));
      producer.abortTransaction();
    }
    job.feed(ORDERS.subList(0, 10), 1);

    job.runUntilReported(10);

    job.assertExactlyOnce();
  }

  @Test
  void aRecordWithNoTimestampDoesNotStopTheApp() {
    Job job = Job.compressing(broker, 1);
    ProducerRecord<byte[], byte[]> timeless =
        new ProducerRecord<>(job.input, ORDERS.get(0)) {
          @Override
          public Long timestamp() {
            return ConsumerRecord.NO_TIMESTAMP;
          }
        };
    broker.produce(List.of(timeless));
    assertThat(broker.readAll(job.input).get(0).timestamp()).isNegative();

    job.runUntilReported(1);

    assertThat(broker.readAll(job.output).get(0).timestamp()).isPositive();
  }

  @Test
  void aRecordThatJustFitsALargeTopicPassesAndOneByteMoreIsADeadLetter() {
    int limit = 3_000_000;
    String input = broker.createTopic("in", 1, Map.of("max.message.bytes", "" + limit));
    Job job = new Job(broker, COMPRESS, input).with("lzw.mode", "record");
    byte[] fits = new byte[limit - 74];
    new Random(1).nextBytes(fits);
    fits[0] = 'a';
    // A value that starts like a frame grows by its escape byte.
    byte[] grows = Arrays.copyOf(fits, fits.length);
    grows[0] = (byte) 0x81;
    broker.produce(input, List.of(fits, grows, ORDERS.get(0)));

    job.runUntilReported(3);

    assertThat(broker.readAll(job.output)).hasSize(2);
    assertThat(broker.readAll(job.output).get(0).value()).isEqualTo(fits);
    assertThat(broker.readAll(job.deadLetters).get(0).value()).isEqualTo(grows);
    assertThat(job.reported().errors()).isOne();
  }

  @Test
  void itFollowsAnInputThatGainsPartitionsWhileTheOutputHasThemAndStopsWhenItHasNot() {
    Job job = Job.compressing(broker, 1).with("lzw.mode", "record");
    job.with("metadata.max.age.ms", 300).feed(ORDERS.subList(0, 10), 1);
    try (LzwApp app = job.start()) {
      job.awaitReported(10);
      grow(job.output, 2);
      grow(job.input, 2);
      job.feed(ORDERS.subList(0, 10), 2);
      job.awaitReported(20);

      grow(job.input, 3);

      Job.awaitState(app, State.ERROR);
      assertThatThrownBy(app::awaitStop)
          .hasMessageContainingAll("fewer partitions", "--topic " + job.output + " --partitions 3");
    }
    job.assertExactlyOnce();
  }

  @Test
  void itStopsWhenTheInputIsDeleted() {
    Job job =
        Job.compressing(broker, 1).with("lzw.mode", "record").with("metadata.max.age.ms", 300);
    try (LzwApp app = job.start()) {
      Job.awaitState(app, State.RUNNING);

      get(broker.admin().deleteTopics(List.of(job.input)).all());

      Job.awaitState(app, State.ERROR);
      assertThatThrownBy(app::awaitStop).hasMessageContaining(job.input + " does not exist");
    }
  }

  @Test
  void anAppThatIsClosedBeforeItStartsTouchesNothing() {
    Job job = Job.compressing(broker, 1);
    LzwApp app = new LzwApp(job.config(), report -> {});
    assertThat(app.state()).isEqualTo(State.CREATED);

    app.close();
    app.start();
    app.awaitStop();

    assertThat(app.state()).isEqualTo(State.NOT_RUNNING);
    assertThat(broker.topicExists(job.output)).isFalse();
  }

  @Test
  void anAppThatWaitsForTheDictionaryTopicIsNotReadyAndCanBeClosed() throws IOException {
    Job job = new Job(broker, DECOMPRESS, broker.createTopic("in", 1));
    job.feed(List.of(new byte[] {(byte) 0x81, 1, 2, 3, 4, 5}), 1);
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String address = "localhost:" + silent.getLocalPort();
      LzwConfig unreachable =
          new LzwConfig(Map.of("bootstrap.servers", address, "lzw.dictionary.wait.ms", 200));
      AtomicReference<DictionaryWait> hold = new AtomicReference<>();
      LzwApp app =
          new LzwApp(
              job.config(),
              report -> {},
              wait -> new Decompression(unreachable, hold.updateAndGet(unset -> wait)));
      try (app) {
        app.start();
        await().atMost(TestBroker.PATIENCE).until(hold.get()::isHoldingAThread);
        assertThat(app.state()).isEqualTo(State.REBALANCING);
      }

      assertThat(app.state()).isEqualTo(State.NOT_RUNNING);
    }
    assertThat(broker.readAll(job.deadLetters)).isEmpty();
  }

  @Test
  void anUnexplainedFailureIsTriedThreeTimesAndItsAbortedReportsAreNotCounted() {
    Job job = Job.compressing(broker, 1).with("lzw.mode", "record");
    job.feed(ORDERS.subList(0, 10), 1);
    AtomicInteger tries = new AtomicInteger();
    Consumer<MetricsRecord> failing =
        report -> {
          throw new IllegalStateException("failure " + tries.incrementAndGet());
        };
    try (LzwApp app = new LzwApp(job.config(), failing)) {
      app.start();
      Job.awaitState(app, State.ERROR);
      assertThatThrownBy(app::awaitStop).hasMessage("Kafka Streams keeps failing: failure 3.");
    }

    job.runUntilReported(10);

    job.assertExactlyOnce();
  }

  @Test
  void aWindowIsReportedWhenItEndsAndNotAtTheNextRegularCommit() {
    Job job = Job.compressing(broker, 2).with("lzw.mode", "record");
    job.with("commit.interval.ms", 600_000).with("producer.transaction.timeout.ms", 900_000);

    try (LzwApp app = job.start()) {
      Job.awaitState(app, State.RUNNING);
      for (int round = 1; round <= 2; round++) {
        job.feed(ORDERS.subList(0, 10), 2);
        job.awaitReported(10L * round);
      }
    }
  }

  private void grow(String topic, int partitions) {
    get(broker.admin().createPartitions(Map.of(topic, NewPartitions.increaseTo(partitions))).all());
  }
}
