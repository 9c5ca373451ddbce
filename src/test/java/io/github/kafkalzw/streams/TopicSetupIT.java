package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;
import static io.github.kafkalzw.streams.Direction.DECOMPRESS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.streams.setup.AppException;
import io.github.kafkalzw.streams.setup.TopicAdmin;
import io.github.kafkalzw.streams.setup.TopicSetup;
import io.github.kafkalzw.streams.setup.TopicSetup.Topics;
import io.github.kafkalzw.testing.TestBroker;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopicSetupIT {
  private final TestBroker broker = TestBroker.shared();
  private final Map<String, Object> settings = broker.clientConfig();
  private final String metrics = TestBroker.uniqueName("stats");
  private final List<String> warnings = new CopyOnWriteArrayList<>();

  @Test
  void aNewOutputCopiesTheInputAndTheDeadLettersHaveMoreRoomAndNeverExpire() {
    Map<String, String> shape =
        Map.of(
            "cleanup.policy", "compact,delete",
            "retention.ms", "99999999999",
            "retention.bytes", "5000000000",
            "delete.retention.ms", "777777777",
            "min.compaction.lag.ms", "55555",
            "max.message.bytes", "2500000");

    Topics topics = setUp(COMPRESS, broker.createTopic("in", 5, shape), TestBroker.uniqueName("o"));

    assertThat(topics.output().partitions()).isEqualTo(5);
    shape.forEach(
        (name, value) -> assertThat(topics.output().config().get(name).value()).isEqualTo(value));
    assertThat(topics.deadLetters().compacts()).isFalse();
    assertThat(topics.deadLetters().maxBytes()).isGreaterThan(2_502_000);
    assertThat(topics.deadLetters().retention("retention.ms")).isEqualTo(Long.MAX_VALUE);
    await().atMost(TestBroker.PATIENCE).until(() -> broker.topicExists(metrics));
    assertThat(warnings).isEmpty();
  }

  @Test
  void instancesThatStartTogetherAllFindTheTopics() {
    String input = broker.createTopic("in", 2);
    String output = TestBroker.uniqueName("out");
    List<CompletableFuture<Topics>> instances = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      instances.add(
          CompletableFuture.supplyAsync(
              () -> setUp(COMPRESS, input, output), task -> new Thread(task).start()));
    }

    assertThat(instances).allMatch(instance -> instance.join().output().partitions() == 2);
  }

  @ParameterizedTest
  @CsvSource({
    "retention.ms, 100000000, retention.ms, 99999999, shorter retention",
    "retention.ms, -1, retention.ms, 999999999999, shorter retention",
    "retention.bytes, -1, retention.bytes, 1000000, shorter retention",
    "cleanup.policy, compact, cleanup.policy, delete, shorter retention",
    "cleanup.policy, delete, cleanup.policy, compact, is compacted",
    "retention.ms, 1000000, message.timestamp.type, LogAppendTime, lose their timestamps"
  })
  void anOutputThatKeepsLessGetsAWarning(
      String inName, String inValue, String outName, String outValue, String says) {
    String output = broker.createTopic("out", 1, Map.of(outName, outValue));

    setUp(COMPRESS, broker.createTopic("in", 1, Map.of(inName, inValue)), output);

    assertThat(warnings).singleElement().asString().contains(output, says);
  }

  @Test
  void restoringIntoATopicThatIsBoundedInSizeGetsAWarning() {
    String input = broker.createTopic("in", 1, Map.of("retention.bytes", "1000000"));

    setUp(DECOMPRESS, input, TestBroker.uniqueName("out"));

    assertThat(warnings).singleElement().asString().contains("larger", "retention.bytes");
  }

  @Test
  void anOutputWithFewerPartitionsIsRefused() {
    String output = broker.createTopic("out", 2);

    assertThatThrownBy(() -> setUp(COMPRESS, broker.createTopic("in", 3), output))
        .isInstanceOf(AppException.class)
        .hasMessageContaining("--alter --topic " + output + " --partitions 3");
  }

  @Test
  void aCompactedDeadLetterTopicIsRefused() {
    String letters = broker.createTopic("letters", 1, Map.of("cleanup.policy", "compact"));
    settings.put("errors.dead.letter.queue.topic.name", letters);

    assertThatThrownBy(
            () -> setUp(COMPRESS, broker.createTopic("in", 1), TestBroker.uniqueName("out")))
        .hasMessageContaining(letters + " is compacted");
  }

  @Test
  void aSmallDeadLetterTopicAndACompactedMetricsTopicGetWarnings() {
    settings.put("errors.dead.letter.queue.topic.name", broker.createTopic("letters", 1));
    NewTopic compacted =
        new NewTopic(metrics, 1, (short) 1).configs(Map.of("cleanup.policy", "compact"));
    TestBroker.get(broker.admin().createTopics(List.of(compacted)).all());

    setUp(COMPRESS, broker.createTopic("in", 1), TestBroker.uniqueName("out"));

    assertThat(warnings)
        .satisfiesExactly(
            first -> assertThat(first).contains("no room"),
            second -> assertThat(second).contains("will not add up"));
  }

  private Topics setUp(Direction direction, String input, String output) {
    AppConfig config = new AppConfig(direction, input, output, metrics, settings);
    try (TopicAdmin admin = new TopicAdmin(config.streams())) {
      return new TopicSetup(direction.operation(), metrics, config.streams(), admin, warnings::add)
          .run(config.routing().resolve(Set.of(), note -> {}), any -> Optional.empty())
          .get(0);
    }
  }
}
