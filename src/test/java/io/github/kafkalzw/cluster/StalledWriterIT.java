package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.cluster.Cluster.eventually;
import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static io.github.kafkalzw.testing.TestBroker.get;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.serde.LzwSerializer;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A writer whose own thread, or whose requests, get nowhere. */
@Tag("long")
@Tag("safety")
class StalledWriterIT {
  private static final Map<String, String> NEEDS_TWO =
      Map.of("cleanup.policy", "compact", "min.insync.replicas", "2");

  /** Well within a permit's minute, whose end would hide the fault. */
  private static final Duration SOON = Duration.ofSeconds(40);

  private static Cluster cluster;

  @BeforeAll
  static void start() {
    cluster = new Cluster();
  }

  @BeforeEach
  void heal() {
    cluster.heal();
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void aWriterThatWakesAfterItsMinuteWithItsBrokerSilentGivesNoValueADictionary() {
    String topic = cluster.createTopic("orders", Map.of(), 3);
    String dictionaries =
        cluster.createTopic("dictionaries", Map.of("cleanup.policy", "compact"), 1);
    try (var clients = new LzwClients(cluster.clientConfig(1), dictionaries);
        var store = clients.store()) {
      store.publishAsCurrent(ORDERS, topic);
    }
    try (var writer =
        new Jvm(
            Sleeper.class, cluster.clientConfig(1).get("bootstrap.servers"), dictionaries, topic)) {
      eventually("a dictionary").until(() -> writer.out().contains("ready"));
      cluster.freeze(1);
      cluster.awaitFenced();
      writer.freeze();
      Deadline.after(Duration.ofSeconds(61)).sleepUntil();
      writer.thaw();

      assertThat(eventually("the count").until(writer::out, out -> out.contains("after the pause")))
          .contains("after the pause, 0 had a dictionary");
    }
  }

  /** Writes without a break, and counts what it gets in the seconds after a long pause. */
  static final class Sleeper {
    public static void main(String[] args) {
      var serializer = new LzwSerializer<>(new ByteArraySerializer());
      serializer.configure(
          Map.of(
              "bootstrap.servers",
              args[0],
              "lzw.mode",
              "dictionary",
              "lzw.dictionary.topic",
              args[1],
              "lzw.dictionary.learn",
              "off"),
          false);
      awaitFrame(serializer, args[2], ORDERS);
      System.out.println("ready");
      Deadline pause;
      do {
        pause = Deadline.after(Duration.ofMinutes(1));
        LockSupport.parkNanos(200_000);
        serializer.serialize(args[2], ORDER);
      } while (!pause.hasPassed());
      int named = 0;
      for (Deadline end = Deadline.after(Duration.ofSeconds(2)); !end.hasPassed(); ) {
        named += dictionaryOf(serializer.serialize(args[2], ORDER)).isPresent() ? 1 : 0;
      }
      System.out.println("after the pause, " + named + " had a dictionary");
    }
  }

  @Test
  void whenTheLogIsLostAndCannotBeWrittenEveryTopicLeavesItsDictionary() {
    List<String> topics =
        Stream.generate(() -> cluster.createTopic("orders", Map.of(), 3)).limit(2).toList();
    String dictionaries = cluster.createTopic("dictionaries", NEEDS_TWO, 1, 2);
    try (var clients = new LzwClients(cluster.clientConfig(1, 3), dictionaries)) {
      Serializer<byte[]> writer = clients.serializer();
      Dictionary dictionary = ORDERS;
      for (String topic : topics) {
        dictionary = clients.store().publishAsCurrent(dictionary.salted(), topic);
        awaitFrame(writer, topic, dictionary);
      }
      leaveOneInSync(dictionaries);
      topics.forEach(topic -> awaitFrame(writer, topic, OptionalInt::isPresent));

      empty(dictionaries);

      eventually("record mode on both topics")
          .atMost(SOON)
          .until(
              () ->
                  topics.stream()
                      .allMatch(t -> dictionaryOf(writer.serialize(t, ORDER)).isEmpty()));
      cluster.heal();
      for (String topic : topics) {
        byte[] frame = awaitFrame(writer, topic, OptionalInt::isPresent);
        assertThat(clients.deserializer().deserialize(topic, frame)).isEqualTo(ORDER);
      }
    }
  }

  @Test
  void aClusterThatTakesNoWritesDoesNotHoldUpTheTrainingForAnother() {
    List<String> stuckTopics =
        Stream.generate(() -> cluster.createTopic("stuck", Map.of(), 3)).limit(12).toList();
    String topic = cluster.createTopic("orders", Map.of(), 3);
    String stuck = cluster.createTopic("dictionaries", NEEDS_TWO, 1, 2);
    String sound = cluster.createTopic("dictionaries", Map.of("cleanup.policy", "compact"), 3);
    leaveOneInSync(stuck);
    List<byte[]> records = SampleRecords.orders(2_500, 1);
    try (var down = new LzwClients(cluster.clientConfig(1), stuck);
        var up = new LzwClients(cluster.clientConfig(3), sound);
        var log = new CapturedLog()) {
      Serializer<byte[]> first = down.serializer("lzw.bits=10");
      stuckTopics.forEach(t -> records.forEach(record -> first.serialize(t, record)));
      eventually("a failed write").until(() -> log.text().contains("cannot publish"));

      Serializer<byte[]> second = up.serializer("lzw.bits=10");
      records.forEach(record -> second.serialize(topic, record));

      eventually("a dictionary")
          .atMost(SOON)
          .until(() -> dictionaryOf(second.serialize(topic, ORDER)).isPresent());
    }
  }

  private static void leaveOneInSync(String dictionaries) {
    cluster.kill(2);
    cluster.awaitFenced();
    cluster.awaitPartition(dictionaries, partition -> partition.isr().size() == 1);
  }

  /** Kafka cuts only a topic that may delete, so the policy changes for a moment. */
  private static void empty(String dictionaries) {
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, dictionaries);
    var all = Map.of(new TopicPartition(dictionaries, 0), RecordsToDelete.beforeOffset(-1));
    try (Admin admin = Admin.create(cluster.clientConfig(1))) {
      for (String policy : List.of("delete", "compact")) {
        var change =
            new AlterConfigOp(new ConfigEntry("cleanup.policy", policy), AlterConfigOp.OpType.SET);
        get(admin.incrementalAlterConfigs(Map.of(resource, List.of(change))).all());
        if (policy.equals("delete")) {
          eventually("the cut")
              .pollInterval(Duration.ofMillis(20))
              .ignoreExceptions()
              .until(() -> admin.deleteRecords(all).all().get() == null);
        }
      }
    }
  }
}
