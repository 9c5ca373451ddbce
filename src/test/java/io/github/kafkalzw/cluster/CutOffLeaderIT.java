package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.cluster.Cluster.eventually;
import static io.github.kafkalzw.cluster.Cluster.leaderOf;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static io.github.kafkalzw.testing.TestBroker.get;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.cli.Main;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.TestBroker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewPartitionReassignment;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.ElectionType;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Broker 1 leads the dictionary partition and loses the controller. It goes on telling clients that
 * it leads, while a dictionary is published on its successor.
 */
@Tag("long")
@Tag("safety")
class CutOffLeaderIT {
  private static final Dictionary LATE = ORDERS.salted();
  private static Cluster cluster;

  private String dictionaries;
  private LzwClients everywhere;

  @BeforeAll
  static void start() {
    cluster = new Cluster();
  }

  @BeforeEach
  void publishTheFirstDictionary() {
    cluster.heal();
    dictionaries =
        cluster.createTopic(
            "dictionaries",
            Map.of("cleanup.policy", "compact", "min.insync.replicas", "2"),
            1,
            2,
            3);
    everywhere = new LzwClients(cluster.clients().clientConfig(), dictionaries);
    everywhere.store().publish(ORDERS);
  }

  @AfterEach
  void closeClients() {
    everywhere.close();
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void aDeserializerFindsTheDictionaryEvenIfItWasGivenOnlyTheOldLeadersAddress() {
    try (var atOldLeader = new LzwClients(cluster.clientConfig(1), dictionaries)) {
      List<Deserializer<byte[]>> running =
          List.of(everywhere.deserializer(), atOldLeader.deserializer());
      running.forEach(reader -> assertReads(reader, ORDERS));

      publishOnTheNewLeader();

      running.forEach(reader -> assertReads(reader, LATE));
      assertReads(atOldLeader.deserializer(), LATE);
    }
  }

  @Test
  void theAppFindsTheDictionaryAndGoesOnThoughThatBrokerLedAllItsPartitions() {
    String input = cluster.createTopic("in", Map.of(), 1, 2, 3);
    String output = cluster.createTopic("out", Map.of(), 1, 2, 3);
    String metrics = cluster.createTopic("stats", Map.of(), 1, 2, 3);
    try (var others = new TestBroker(cluster.clientConfig(2, 3), () -> {});
        var app =
            new Jvm(
                Main.class,
                "run",
                "--direction=decompress",
                "--bootstrap-server=" + cluster.clients().bootstrapServers(),
                "--input-topic=" + input,
                "--output-topic=" + output,
                "--metrics-topic=" + metrics,
                "--set=lzw.dictionary.topic=" + dictionaries)) {
      others.produce(input, List.of(frameFor(ORDERS)));
      others.awaitRecords(output, 1);
      letBroker1LeadEverything(others.admin());
      // The app's clients have now turned to it.
      others.produce(input, List.of(frameFor(ORDERS)));
      others.awaitRecords(output, 2);

      publishOnTheNewLeader();
      others.produce(input, List.of(frameFor(LATE)));

      try {
        eventually("the last record")
            .until(() -> !app.process().isAlive() || others.readAll(output).size() > 2);
      } catch (ConditionTimeoutException e) {
        throw new AssertionError(app.log(), e);
      }
      assertThat(app.process().isAlive()).withFailMessage(app::log).isTrue();
      assertThat(others.readAll(output))
          .extracting(ConsumerRecord::value)
          .containsExactly(ORDER, ORDER, ORDER);
    }
  }

  /** Also the app's changelog, group and transactions, whose place is otherwise chance. */
  private static void letBroker1LeadEverything(Admin admin) {
    Set<String> topics = get(admin.listTopics(new ListTopicsOptions().listInternal(true)).names());
    Map<TopicPartition, Optional<NewPartitionReassignment>> moves = new HashMap<>();
    var first = Optional.of(new NewPartitionReassignment(Cluster.BROKERS));
    for (TopicDescription topic : get(admin.describeTopics(topics).allTopicNames()).values()) {
      topic
          .partitions()
          .forEach(p -> moves.put(new TopicPartition(topic.name(), p.partition()), first));
    }
    get(admin.alterPartitionReassignments(moves).all());
    eventually("broker 1 to lead every partition")
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              get(admin.electLeaders(ElectionType.PREFERRED, moves.keySet()).partitions());
              assertThat(get(admin.describeTopics(topics).allTopicNames()).values())
                  .flatExtracting(TopicDescription::partitions)
                  .allMatch(p -> leaderOf(p) == 1 && p.isr().size() == Cluster.BROKERS.size());
            });
  }

  private void publishOnTheNewLeader() {
    cluster.cutOff(1);
    cluster.awaitFenced();
    cluster.awaitPartition(dictionaries, partition -> leaderOf(partition) > 1);
    try (var others = new LzwClients(cluster.clientConfig(2, 3), dictionaries)) {
      others.store().publish(LATE);
    }
    var bytes = new ByteArrayDeserializer();
    try (var consumer = new KafkaConsumer<>(cluster.clientConfig(1), bytes, bytes)) {
      assertThat(consumer.partitionsFor(dictionaries).get(0).leader().id())
          .as("the leader, by broker 1's word")
          .isEqualTo(1);
    }
  }

  private static void assertReads(Deserializer<byte[]> reader, Dictionary dictionary) {
    assertThat(reader.deserialize("orders", frameFor(dictionary))).isEqualTo(ORDER);
  }
}
