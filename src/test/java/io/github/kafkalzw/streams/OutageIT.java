package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.DECOMPRESS;
import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static io.github.kafkalzw.testing.TestBroker.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.streams.conversion.Decompression;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A broker of its own, which the tests stop and start. */
class OutageIT {
  private static final List<byte[]> ORDERS = SampleRecords.orders(400, 1);

  private static EmbeddedBroker server;
  private static TestBroker fragile;

  @BeforeAll
  static void startBroker() {
    server = EmbeddedBroker.start();
    fragile = TestBroker.on(server);
  }

  @AfterAll
  static void closeBroker() {
    fragile.close();
  }

  @Test
  void aRestartOfTheBrokerUnderLoadLosesAndRepeatsNothing() {
    assertSurvives(app -> server.restart());
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void soDoesAnOutageLongerThanEveryTimeoutOfTheClients() {
    assertSurvives(
        app -> {
          server.stop();
          await().during(Duration.ofSeconds(80)).atMost(PATIENCE).until(() -> isAlive(app));
          server.restart();
        });
  }

  /** The dictionaries are on another cluster here, so that they alone are out of reach. */
  @Test
  void anUnreachableDictionaryTopicIsWaitedForPastTheTransactionTimeoutAndNothingIsSkipped() {
    TestBroker steady = TestBroker.shared();
    Job job =
        new Job(steady, DECOMPRESS, steady.createTopic("in", 1))
            .with("transaction.timeout.ms", 3_000)
            .with("lzw.dead.letter.causes", "malformed,missing-dictionary");
    LzwConfig elsewhere =
        new LzwConfig(
            Map.of(
                "bootstrap.servers", fragile.bootstrapServers(),
                "lzw.dictionary.topic", TestBroker.uniqueName("dictionaries"),
                "lzw.dictionary.wait.ms", 5_000));
    Dictionary dictionary;
    try (DictionaryStore store = new DictionaryStore(elsewhere)) {
      dictionary = store.publishAsCurrent(DictionaryTrainer.train(ORDERS, 12), job.input);
    }
    server.stop();
    FrameWriter writer = new FrameWriter(16, false, 1 << 20);
    // The plain half opens a transaction before the first frame holds the thread up.
    job.feed(
        IntStream.range(0, ORDERS.size())
            .mapToObj(i -> i < 200 ? ORDERS.get(i) : writer.write(ORDERS.get(i), dictionary))
            .toList(),
        1);
    job.with("commit.interval.ms", 2_500).with("max.poll.records", 1_000);

    try (LzwApp app =
        new LzwApp(job.config(), report -> {}, wait -> new Decompression(elsewhere, wait))) {
      app.start();
      await().atMost(PATIENCE).until(() -> hasAbortedTransaction(job));
      Job.awaitState(app, State.REBALANCING);
      server.restart();
      job.awaitReported(ORDERS.size());
      Job.awaitState(app, State.RUNNING);
    }

    assertThat(steady.readAll(job.output))
        .extracting(ConsumerRecord::value)
        .containsExactlyElementsOf(ORDERS);
    assertThat(steady.readAll(job.deadLetters)).isEmpty();
    assertThat(job.reported().records()).isEqualTo(ORDERS.size());
    assertThat(job.reported().originalBytes()).isEqualTo(Job.bytes(ORDERS));
  }

  private static void assertSurvives(Consumer<LzwApp> outage) {
    Job job = Job.compressing(fragile, 3);
    try (LzwApp app = job.start();
        Feed feed = new Feed(job, 3)) {
      job.awaitReported(1_000);
      outage.accept(app);
      job.awaitReported(feed.stop());
    }
    job.assertExactlyOnce();
  }

  private static boolean isAlive(LzwApp app) {
    return app.state().isRunningOrRebalancing();
  }

  private static boolean hasAbortedTransaction(Job job) {
    String applicationId = job.config().applicationId();
    return get(job.broker.admin().listTransactions().all()).stream()
        .filter(transaction -> transaction.transactionalId().startsWith(applicationId + "-"))
        .anyMatch(transaction -> transaction.state() == TransactionState.COMPLETE_ABORT);
  }
}
