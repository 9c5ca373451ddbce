package io.github.kafkalzw.streams;

import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The app as a process of its own, killed with SIGKILL. */
class CrashIT {
  private static final int PARTITIONS = 4;
  private static final long NO_WINDOW_ENDS = Duration.ofDays(36_500).toMillis();

  private final TestBroker broker = TestBroker.shared();
  private final Job job =
      Job.compressing(broker, PARTITIONS)
          .with("session.timeout.ms", 4_000)
          .with("transaction.timeout.ms", 5_000);

  @Test
  void killedWhileItTrainsThenBeforeItUsesItsDictionaryThenInMidStreamItLosesAndRepeatsNothing() {
    int backlog = 28_000;
    // Every count is still in the store when the app is killed.
    job.with("lzw.metrics.interval.ms", NO_WINDOW_ENDS);
    job.feed(SampleRecords.orders(backlog, 1), PARTITIONS);

    killWhileTraining();
    String published = killBetweenPublishingAndUsing();
    int fed;
    try (Feed feed = new Feed(job, PARTITIONS);
        ChildProcess app = job.launch()) {
      broker.awaitRecords(job.output, backlog / 2);
      app.kill();
      fed = feed.stop();
    }
    assertThat(job.reports()).isEmpty();
    try (ChildProcess app = job.launch()) {
      broker.awaitRecords(job.output, backlog + fed);
      assertThat(app.terminate()).isZero();
    }

    job.assertExactlyOnce();
    assertThat(job.dictionariesInOutput()).startsWith(Dictionary.parseId(published));
  }

  @Test
  void twoInstancesShareThePartitionsSettleOnOneDictionaryAndOneOutlivesTheOther() {
    int fed;
    // So small a dictionary is full at once, and no larger one follows.
    job.with("lzw.bits", 10);
    try (ChildProcess first = job.launch();
        ChildProcess second = job.launch()) {
      first.awaitLine("Running");
      second.awaitLine("Running");
      try (Feed feed = new Feed(job, PARTITIONS)) {
        await()
            .atMost(PATIENCE)
            .pollInterval(Duration.ofMillis(500))
            .untilAsserted(this::assertTwoInstancesUseOneDictionary);
        first.kill();
        fed = feed.stop();
      }
      job.awaitReported(fed);
      assertThat(second.terminate()).isZero();
    }

    job.assertExactlyOnce();
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void countsThatACrashLeftAreReportedOnceThoughTheInputStaysQuiet() {
    job.with("lzw.mode", "record").with("lzw.metrics.interval.ms", NO_WINDOW_ENDS);
    job.feed(SampleRecords.orders(100, 1), PARTITIONS);
    try (ChildProcess app = job.launch()) {
      app.awaitLine("Running");
      broker.awaitRecords(job.output, 100);
      app.kill();
    }

    for (int restart = 0; restart < 2; restart++) {
      try (ChildProcess app = job.launch()) {
        app.awaitLine("Running");
        assertThat(app.terminate()).isZero();
      }
      job.assertExactlyOnce();
    }
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void bothDirectionsSurviveKillsAndStopsAtRandomPointsUnderLoad() {
    Job back = job.with("num.stream.threads", 2).wayBack();
    Random random = new Random(7);
    int fed;
    try (Feed feed = new Feed(job, PARTITIONS)) {
      for (int round = 0; round < 8; round++) {
        Job victim = round % 2 == 0 ? job : back;
        try (ChildProcess app = victim.launch()) {
          app.awaitLine("Running");
          int done = broker.readAll(victim.output).size();
          int available = round % 2 == 0 ? 3_000 : broker.readAll(job.output).size() - done;
          broker.awaitRecords(victim.output, done + random.nextInt(available + 1));
          if (round % 3 == 2) {
            assertThat(app.terminate()).isZero();
          }
        }
      }
      fed = feed.stop();
    }
    try (ChildProcess compressing = job.launch();
        ChildProcess restoring = back.launch()) {
      try {
        job.awaitReported(fed);
        back.awaitReported(fed);
      } catch (ConditionTimeoutException e) {
        throw new AssertionError(e.getMessage() + "\n" + compressing + restoring, e);
      }
      assertThat(List.of(compressing.terminate(), restoring.terminate())).containsOnly(0);
    }

    job.assertExactlyOnce();
    back.assertExactlyOnce();
  }

  private void killWhileTraining() {
    try (ChildProcess app = job.launch()) {
      app.awaitLine("Training on");
      app.kill();
    }
    assertThat(broker.readAll((String) job.settings.get("lzw.dictionary.topic"))).isEmpty();
  }

  /** Offsets in an open transaction keep any member of the group from starting to read. */
  private String killBetweenPublishingAndUsing() {
    Map<String, Object> config = broker.clientConfig();
    config.put("group.id", job.config().applicationId());
    config.put("transactional.id", TestBroker.uniqueName("holder"));
    config.put("transaction.timeout.ms", (int) PATIENCE.multipliedBy(2).toMillis());
    try (var holder =
            new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
        var group =
            new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      holder.initTransactions();
      holder.beginTransaction();
      holder.sendOffsetsToTransaction(
          Map.of(new TopicPartition(job.input, 0), new OffsetAndMetadata(0)),
          group.groupMetadata());
      String line;
      try (ChildProcess app = job.launch()) {
        line = app.awaitLine("Starting with dictionary");
        app.kill();
      }
      holder.abortTransaction();
      assertThat(broker.readAll(job.output)).isEmpty();
      return line.replaceAll(".*dictionary (\\w+).*", "$1");
    }
  }

  private void assertTwoInstancesUseOneDictionary() {
    List<MetricsRecord> reports = job.reports();
    List<MetricsRecord> latest =
        reports.subList(Math.max(0, reports.size() - 2 * PARTITIONS), reports.size());
    assertThat(latest.stream().map(report -> report.origin().instance()).distinct()).hasSize(2);
    assertThat(latest.stream().map(report -> report.coding().dictionaryId()).distinct())
        .singleElement()
        .isNotNull();
  }
}
