package io.github.kafkalzw.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.spec.Golden;
import io.github.kafkalzw.streams.counting.Drain;
import io.github.kafkalzw.streams.input.GuardedClients;
import io.github.kafkalzw.streams.input.InputIds;
import io.github.kafkalzw.streams.setup.TopicAdmin;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * An app that starts with a topic more or less. Each new name sorts first, so all task ids shift.
 */
class ChangingInputsIT {
  private static final List<byte[]> VALUES = SampleRecords.orders(60, 1);

  /** No window ends, so a killed instance leaves every count in its store. */
  private final Fleet fleet =
      new Fleet()
          .with("lzw.mode", "record")
          .with("lzw.metrics.interval.ms", Duration.ofDays(36_500).toMillis())
          .with("session.timeout.ms", 2_000)
          .with("transaction.timeout.ms", 5_000);

  private final TestBroker broker = fleet.broker;
  private final Job a = fleet.add("a", 1);
  private final Job b = fleet.add("b", 2);
  private final Job c = fleet.add("c", 3);

  @Test
  void countsInTheUnnamedStoreAreReportedOnceForTheTopicThatHadIt() {
    runAndStop(c);
    String[] threeRecords = Golden.rows("changelog").get(0);
    broker.produce(
        List.of(
            new ProducerRecord<>(
                fleet.id + "-open-window-changelog",
                2,
                Golden.bytes(threeRecords[1]),
                Golden.bytes(threeRecords[2]))));

    runAndStop(b, c);
    fleet.start(c).close();

    b.assertExactlyOnce();
    assertThat(c.reported().records()).isEqualTo(2L * VALUES.size() + 3);
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void theCountsThatACrashLeftOfOneInputAreReportedOnceByTwoInstancesWithTwoInputs() {
    crash(c);
    assertThat(c.reports()).isEmpty();
    feed(b, c);

    var other =
        CompletableFuture.supplyAsync(() -> fleet.start(b, c), task -> new Thread(task).start());
    try (LzwApp first = fleet.start(b, c);
        LzwApp second = other.join()) {
      awaitCopied(b, c);
      Job.awaitState(first, State.RUNNING);
      Job.awaitState(second, State.RUNNING);
    }
    // A window that moved while the two stopped is reported by the next.
    runAndStop(b, c);

    b.assertExactlyOnce();
    c.assertExactlyOnce();
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void anyChangeOfInputsAfterAStopOrACrashLosesAndRepeatsNothing() {
    runAndStop(c);
    crash(c);
    crash(b, c);
    crash(a, b, c);
    // The unnamed store has more partitions than this topic.
    crash(a);
    runAndStop(a, c);
    crash(a, b);
    runAndStop(b);

    List.of(a, b, c).forEach(Job::assertExactlyOnce);
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void whileOthersRunOtherInputsAreRefusedAndAPatternYieldsToTheirMatches() {
    try (LzwApp running = fleet.startWithPattern()) {
      Job.awaitState(running, State.RUNNING);
      Job late = fleet.add("0", 1);

      assertThatThrownBy(() -> fleet.start(late, a, b, c))
          .hasMessageContaining("stop all instances");
      assertThatThrownBy(() -> fleet.start(a)).hasMessageContaining("stop all instances");
      try (LzwApp joining = fleet.startWithPattern()) {
        assertThat(joining.inputTopics()).containsExactly(a.input, b.input, c.input);
        Job.awaitState(joining, State.RUNNING);
        feed(a, b, c);
        awaitCopied(a, b, c);
      }
      assertThat(broker.topicExists(late.output)).isFalse();
    }
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void anInstanceThatWakesAmongOthersWithMoreMatchesTakesThoseUp() {
    fleet.with("lzw.metrics.interval.ms", 500);
    try (ChildProcess sleeper = fleet.launchWithPattern()) {
      sleeper.awaitLine("Running");
      feed(a, b, c);
      awaitCopied(a, b, c);
      sleeper.freeze();
      Job late = fleet.add("0", 2);
      await().atMost(TestBroker.PATIENCE).until(this::members, List::isEmpty);

      try (LzwApp second = fleet.startWithPattern()) {
        Job.awaitState(second, State.RUNNING);
        sleeper.thaw();
        sleeper.awaitLine("have other inputs");
        await("two members with the same inputs, and partitions for each")
            .atMost(TestBroker.PATIENCE)
            .until(
                this::members,
                members ->
                    members.size() == 2
                        && members.stream()
                            .noneMatch(m -> m.assignment().topicPartitions().isEmpty())
                        && members.stream()
                                .map(m -> m.clientId().replaceAll(".*-inputs-", ""))
                                .distinct()
                                .count()
                            == 1);
        feed(a, b, c);
        late.feed(VALUES, 2);
        List.of(a, b, c, late).forEach(job -> job.awaitReported(broker.readAll(job.input).size()));
      }
      List.of(a, b, c, late).forEach(Job::assertExactlyOnce);
    }
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void ofAnInstanceThatWakesAndOneThatWasGivenOtherInputsOneStopsAndOneGoesOn() {
    fleet.with("lzw.metrics.interval.ms", 500);
    try (ChildProcess sleeper = fleet.launch(b, c)) {
      sleeper.awaitLine("Running");
      sleeper.freeze();
      await().atMost(TestBroker.PATIENCE).until(this::members, List::isEmpty);

      try (ChildProcess second = fleet.launch(a, b, c)) {
        second.awaitLine("Running");
        sleeper.thaw();
        await().atMost(TestBroker.PATIENCE).until(() -> !sleeper.isAlive() || !second.isAlive());
        ChildProcess stopped = sleeper.isAlive() ? second : sleeper;
        assertThat(stopped.err()).contains("running with other inputs");

        feed(b, c);
        List.of(b, c).forEach(job -> job.awaitReported(VALUES.size()));
      }
    }
    List.of(b, c).forEach(Job::assertExactlyOnce);
  }

  /** It would stay for good in a rebalance among members with other inputs. */
  @Test
  void aThreadThatStaysInItsConsumerIsFreed() {
    Map<String, Object> config = broker.clientConfig();
    config.put("group.id", fleet.id);
    try (TopicAdmin admin = new TopicAdmin(a.config().streams())) {
      InputIds ids = InputIds.read(admin, List.of(a.input));
      var clients = new GuardedClients(admin, ids, new Drain(), "", (input, offsets) -> {});
      try (var consumer = clients.getConsumer(config)) {
        consumer.subscribe(List.of(a.input));

        clients.abandon();

        assertThatThrownBy(() -> consumer.poll(TestBroker.PATIENCE))
            .isInstanceOf(WakeupException.class);
      }
    }
  }

  private List<MemberDescription> members() {
    var groups = TestBroker.get(broker.admin().describeConsumerGroups(List.of(fleet.id)).all());
    return List.copyOf(groups.get(fleet.id).members());
  }

  private void crash(Job... jobs) {
    feed(jobs);
    try (ChildProcess app = fleet.launch(jobs)) {
      app.awaitLine("Running");
      awaitCopied(jobs);
      app.kill();
    }
  }

  private void runAndStop(Job... jobs) {
    feed(jobs);
    try (LzwApp app = fleet.start(jobs)) {
      awaitCopied(jobs);
      Job.awaitState(app, State.RUNNING);
    }
  }

  private void feed(Job... jobs) {
    for (Job job : jobs) {
      job.feed(VALUES, List.of(a, b, c).indexOf(job) + 1);
    }
  }

  private void awaitCopied(Job... jobs) {
    for (Job job : jobs) {
      broker.awaitRecords(job.output, broker.readAll(job.input).size());
    }
  }
}
