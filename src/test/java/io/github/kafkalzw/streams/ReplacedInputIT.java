package io.github.kafkalzw.streams;

import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static io.github.kafkalzw.testing.TestBroker.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.streams.counting.Drain;
import io.github.kafkalzw.streams.input.GuardedClients;
import io.github.kafkalzw.streams.input.InputIds;
import io.github.kafkalzw.streams.setup.TopicAdmin;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An input is deleted, and another topic takes its name. */
class ReplacedInputIT {
  private static final List<byte[]> OLD = SampleRecords.orders(100, 1);
  private static final List<byte[]> NEW = SampleRecords.orders(300, 2);

  private final Fleet fleet = new Fleet().with("lzw.mode", "record");
  private final TestBroker broker = fleet.broker;
  private final Job job = fleet.add("a", 1);

  @ParameterizedTest
  @ValueSource(strings = {"classic", "streams"})
  @Tag("long")
  @Tag("safety")
  void whileTheAppIsPausedTheNewTopicIsCopiedWholeAndOnce(String protocol) {
    fleet.with("group.protocol", protocol).settings.remove("heartbeat.interval.ms");
    job.feed(OLD, 1);
    List<ConsumerRecord<byte[], byte[]>> expected = new ArrayList<>(broker.readAll(job.input));

    try (ChildProcess app = fleet.launch(job)) {
      app.awaitLine("Running");
      job.awaitReported(OLD.size());
      app.freeze();
      replace(job);
      job.feed(NEW, 1);
      app.thaw();

      awaitLastRecord(job);
      expected.addAll(broker.readAll(job.input));
      Job.assertSameRecords(job.decoded(job.output), expected);
      assertThat(app.err()).contains(job.input + " is a new topic");
    }
  }

  /** As a commit does that was on its way while the topic was replaced. */
  @ParameterizedTest
  @ValueSource(strings = {"exactly_once_v2", "at_least_once"})
  void aPositionInTheOldTopicIsNotTakenForOneInTheNew(String guarantee) {
    fleet.with("processing.guarantee", guarantee);
    job.feed(OLD, 1);
    List<ConsumerRecord<byte[], byte[]>> expected = new ArrayList<>(broker.readAll(job.input));
    try (LzwApp unused = fleet.start(job)) {
      job.awaitReported(OLD.size());
    }
    Map<TopicPartition, OffsetAndMetadata> old =
        get(broker.admin().listConsumerGroupOffsets(fleet.id).partitionsToOffsetAndMetadata());
    replace(job);
    job.feed(NEW, 1);
    get(broker.admin().alterConsumerGroupOffsets(fleet.id, old).all());

    try (LzwApp unused = fleet.start(job)) {
      awaitLastRecord(job);
    }

    expected.addAll(broker.readAll(job.input));
    Job.assertSameRecords(job.decoded(job.output), expected);
  }

  /** An open window has its input's offset committed again, also after the topic has gone. */
  @Test
  @Tag("long")
  @Tag("safety")
  void withNoPauseBothInputsGoOnAndOneThatStaysAwayStopsTheApp() {
    Job other = fleet.add("b", 1);
    fleet.with("lzw.metrics.interval.ms", 5_000);
    Stream.of(job, other).forEach(each -> each.feed(OLD, 1));
    List<ConsumerRecord<byte[], byte[]>> expected = new ArrayList<>(broker.readAll(job.input));

    try (CapturedLog log = new CapturedLog();
        LzwApp app = fleet.start(job, other)) {
      broker.awaitRecords(job.output, OLD.size());
      replace(job);
      Stream.of(job, other).forEach(each -> each.feed(NEW, 1));

      awaitLastRecord(job);
      other.awaitReported(OLD.size() + NEW.size());
      other.assertExactlyOnce();
      expected.addAll(broker.readAll(job.input));
      Job.assertSameRecords(job.decoded(job.output), expected);
      assertThat(log.linesWith(job.input + " is a new topic")).hasSize(1);

      get(broker.admin().deleteTopics(List.of(job.input)).all());
      Job.awaitState(app, State.ERROR);
      assertThatThrownBy(app::awaitStop).hasMessageContaining(job.input + " does not exist");
    }
  }

  /** The broker knows the partition as little as one of a topic that has just been deleted. */
  @Test
  void aCommitThatHangsIsGivenUpAndItsTransactionAborted() {
    Map<String, Object> config = broker.clientConfig();
    config.putAll(
        Map.of(
            "transactional.id",
            fleet.id,
            "transaction.timeout.ms",
            600_000,
            "max.block.ms",
            600_000));
    try (TopicAdmin admin = new TopicAdmin(job.config().streams())) {
      InputIds ids = InputIds.read(admin, List.of(job.input));
      var clients = new GuardedClients(admin, ids, new Drain(), "", (input, offsets) -> {});
      Producer<byte[], byte[]> producer = clients.getProducer(config);
      producer.initTransactions();
      producer.beginTransaction();
      get(producer.send(job.record(0, 0, OLD.get(0))));
      job.feed(NEW, 1);
      var offsets = Map.of(new TopicPartition(job.input, 7), new OffsetAndMetadata(1));
      ConsumerGroupMetadata group;
      config.put("group.id", fleet.id);
      try (var member =
          new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
        group = member.groupMetadata();
      }
      var commit =
          CompletableFuture.runAsync(
              () -> producer.sendOffsetsToTransaction(offsets, group),
              task -> new Thread(task).start());
      await().during(Duration.ofSeconds(1)).atMost(PATIENCE).until(() -> !commit.isDone());

      clients.abandon();

      await().atMost(PATIENCE).until(commit::isCompletedExceptionally);
      assertThat(broker.awaitRecords(job.input, NEW.size())).hasSameSizeAs(NEW);
    }
  }

  private void replace(Job target) {
    get(broker.admin().deleteTopics(List.of(target.input)).all());
    List<NewTopic> again = List.of(new NewTopic(target.input, 1, (short) 1));
    await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .ignoreExceptions()
        .untilAsserted(() -> get(broker.admin().createTopics(again).all()));
  }

  private void awaitLastRecord(Job target) {
    await("the new topic's last record")
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(500))
        .untilAsserted(
            () ->
                assertThat(target.decoded(target.output))
                    .last()
                    .extracting(ConsumerRecord::value)
                    .isEqualTo(NEW.get(NEW.size() - 1)));
  }
}
