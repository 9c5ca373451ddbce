package io.github.kafkalzw.streams;

import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static io.github.kafkalzw.testing.TestBroker.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The app's positions in its inputs, where they expire, are overtaken, or stand still. */
class PositionsIT {
  private static final List<byte[]> VALUES = SampleRecords.orders(100, 1);

  @ParameterizedTest
  @ValueSource(strings = {"classic", "streams"})
  void whatRetentionTookBeforeTheAppCameIsNamedAndCounted(String protocol)
      throws IOException, InterruptedException {
    Fleet fleet = fleet(TestBroker.shared(), protocol);
    TestBroker broker = fleet.broker;
    Job job = fleet.add("a", 1);
    var partition = new TopicPartition(job.input, 0);
    Stream.of(1, 2, 3).forEach(round -> job.feed(VALUES, 1));
    Map<TopicPartition, OffsetAndMetadata> stopped = Map.of(partition, new OffsetAndMetadata(100));
    get(broker.admin().alterConsumerGroupOffsets(fleet.id, stopped).all());
    get(broker.admin().deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(250))).all());
    List<Object> arguments = fleet.arguments();
    arguments.addAll(List.of("--input-topic", job.input, "--http-port", 0));

    try (ChildProcess app = ChildProcess.cli(arguments.toArray())) {
      app.awaitLine("Running");
      job.awaitReported(50);

      assertThat(app.err()).containsOnlyOnce("Offsets 100 to 249 of " + partition);
      assertThat(Probes.of(app).get("/metrics").body())
          .containsPattern("kafka_lzw_skipped_offsets_total\\{.*" + job.input + ".*} 150.0");
    }
    job.assertExactlyOnce();
  }

  @Test
  void anAppThatHasLostItsOffsetsSaysThatItCopiesAgain() throws InterruptedException {
    Job job = Job.compressing(TestBroker.shared(), 1).with("lzw.mode", "record");
    job.feed(VALUES, 1);
    try (CapturedLog log = new CapturedLog()) {
      job.runUntilReported(VALUES.size());
      new Preparation(job.config()).first(value -> value);
      assertThat(log.linesWith("copied again")).isEmpty();

      get(job.broker.admin().deleteConsumerGroups(List.of(job.config().applicationId())).all());
      new Preparation(job.config()).first(value -> value);
      assertThat(log.linesWith("copied again")).singleElement().asString().contains(job.input);
    }
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void underTheStreamsProtocolAStopUnderLoadReportsEveryCount() {
    Fleet fleet =
        fleet(TestBroker.shared(), "streams").with("lzw.metrics.interval.ms", 999_999_999_999L);
    Job job = fleet.add("a", 2);
    try (Feed unused = new Feed(job, 2);
        LzwApp app = fleet.start(job)) {
      fleet.broker.awaitRecords(job.output, 100);
      Job.awaitState(app, State.RUNNING);
    }

    assertThat(job.reported().records()).isEqualTo(fleet.broker.readAll(job.output).size());
  }

  /** Both protocols share the broker's minute. */
  @Test
  @Tag("long")
  @Tag("safety")
  void anInputThatIsIdleForLongerThanTheBrokerKeepsOffsetsIsNotCopiedAgain() {
    Map<String, String> forgetful =
        Map.of("offsets.retention.minutes", "1", "offsets.retention.check.interval.ms", "500");
    try (TestBroker broker = TestBroker.on(EmbeddedBroker.start(forgetful))) {
      Fleet classic = fleet(broker, "classic");
      Fleet streams = fleet(broker, "streams");
      Job leftOut = classic.add("a", 1);
      Job kept = classic.add("b", 1);
      Job restarted = streams.add("a", 1);
      List<Job> jobs = List.of(leftOut, kept, restarted);
      jobs.forEach(job -> job.feed(VALUES, 1));
      try (LzwApp one = classic.start(leftOut, kept);
          LzwApp other = streams.start(restarted)) {
        jobs.forEach(job -> job.awaitReported(VALUES.size()));
      }

      // These runs never see a record.
      try (LzwApp one = classic.start(leftOut, kept);
          LzwApp other = streams.start(restarted)) {
        awaitExpiryOfACommitMadeNow(broker, kept.input);
      }
      try (LzwApp without = classic.start(kept)) {
        Job.awaitState(without, State.RUNNING);
        kept.feed(VALUES, 1);
        kept.awaitReported(2L * VALUES.size());
      }

      Stream.of(leftOut, restarted).forEach(job -> job.feed(VALUES, 1));
      try (LzwApp one = classic.start(leftOut, kept);
          LzwApp other = streams.start(restarted)) {
        jobs.forEach(job -> job.awaitReported(2L * VALUES.size()));
      }
      assertThat(jobs)
          .extracting(job -> broker.readAll(job.output).size())
          .containsOnly(2 * VALUES.size());
      jobs.forEach(Job::assertExactlyOnce);
    }
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void theAppIsNotReadyWhileRecordsWaitInVainThoughAbortedOnesDoNotCount() {
    TestBroker broker = TestBroker.shared();
    Job stuck = Job.compressing(broker, 1).with("lzw.mode", "record");
    Job idle = Job.compressing(broker, 1).with("lzw.mode", "record");
    Semaphore reports = new Semaphore(0);

    try (CapturedLog log = new CapturedLog();
        LzwApp idleApp = idle.start();
        LzwApp app = new LzwApp(stuck.config(), report -> reports.acquireUninterruptibly())) {
      Job.awaitState(idleApp, State.RUNNING);
      abortARecord(idle);
      app.start();
      Job.awaitState(app, State.RUNNING);
      try (Feed feed = new Feed(stuck, 1)) {
        await().atMost(PATIENCE).until(() -> !log.linesWith("Records wait in").isEmpty());
        assertThat(app.state()).isEqualTo(State.REBALANCING);
        assertThat(idleApp.state()).isEqualTo(State.RUNNING);
        assertThat(log.linesWith("Records wait in")).allMatch(line -> line.contains(stuck.input));
        feed.stop();
      } finally {
        reports.release(1_000_000);
      }
      stuck.awaitReported(broker.readAll(stuck.input).size());
      Job.awaitState(app, State.RUNNING);
    }
    stuck.assertExactlyOnce();
  }

  private static Fleet fleet(TestBroker broker, String protocol) {
    Fleet fleet = new Fleet(broker).with("lzw.mode", "record").with("group.protocol", protocol);
    fleet.settings.remove("heartbeat.interval.ms");
    return fleet;
  }

  private static void awaitExpiryOfACommitMadeNow(TestBroker broker, String topic) {
    String group = TestBroker.uniqueName("witness");
    var offset = Map.of(new TopicPartition(topic, 0), new OffsetAndMetadata(1));
    get(broker.admin().alterConsumerGroupOffsets(group, offset).all());
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofSeconds(1))
        .until(
            () ->
                get(broker.admin().listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()),
            Map::isEmpty);
  }

  private static void abortARecord(Job job) {
    Map<String, Object> config = job.broker.clientConfig();
    config.put("transactional.id", TestBroker.uniqueName("aborting"));
    try (var producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.initTransactions();
      producer.beginTransaction();
      get(producer.send(job.record(0, 0, VALUES.get(0))));
      producer.abortTransaction();
    }
  }
}
