package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.cluster.Cluster.eventually;
import static io.github.kafkalzw.cluster.WriterProgram.acknowledged;
import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.cluster.WriterProgram.Acknowledged;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.DictionaryCommands;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.TestBroker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A dictionary has as many copies as the records that need it. */
@Tag("long")
@Tag("safety")
class ReplicasIT {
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
  void whatWasFirstPublishedWithTwoBrokersDownOutlivesTheDiskOfTheThird() {
    String topic = cluster.createTopic("ledger", Map.of(), 3, 1, 2);
    var clients = new LzwClients(cluster.clients().clientConfig());
    String dictionaries = clients.dictionaryTopic();
    cluster.kill(1);
    cluster.kill(2);
    cluster.awaitFenced();

    List<String> keys;
    try (Jvm writer =
        WriterProgram.start(topic, Duration.ofDays(36_500), clients.settings("lzw.bits=10"))) {
      cluster.awaitPartition(dictionaries, created -> true);
      cluster.heal();
      WriterProgram.awaitDictionary(writer);
      writer.kill();
      keys = acknowledged(writer).stream().map(Acknowledged::key).toList();
    }
    cluster.emptyDisk(3);
    cluster.heal();

    assertThat(ReaderProgram.readAll(cluster, topic, dictionaries)).containsAll(keys);
    assertThat(cluster.awaitPartition(dictionaries, any -> true).replicas()).hasSize(3);
  }

  @Test
  void aFrameThatAPartitionHidesForWantOfReplicasKeepsItsDictionary() {
    String hiding = cluster.createTopic("hiding", Map.of("min.insync.replicas", "2"), 1, 3);
    String sound = cluster.createTopic("sound", Map.of("min.insync.replicas", "2"), 1, 2, 3);
    String dictionaries =
        cluster.createTopic("dictionaries", Map.of("cleanup.policy", "compact"), 1, 2);
    cluster.kill(3);
    cluster.awaitPartition(hiding, partition -> partition.isr().size() == 1);
    cluster.awaitFenced();
    Map<String, Object> leaderAlone = cluster.clientConfig(1, 2);
    leaderAlone.put("acks", "1");
    try (var up = new TestBroker(cluster.clientConfig(1, 2), () -> {});
        var clients = new LzwClients(up.clientConfig(), dictionaries);
        var producer =
            new KafkaProducer<>(
                leaderAlone, new ByteArraySerializer(), new ByteArraySerializer())) {
      var commands = new DictionaryCommands(up, dictionaries);
      clients.store().publish(ORDERS);
      commands.retireLongAgo(ORDERS);
      TestBroker.get(producer.send(new ProducerRecord<>(hiding, frameFor(ORDERS))));

      assertThat(commands.fails("delete", ORDERS, "--yes", "--topic", hiding))
          .contains("lacks replicas in sync");
      assertThat(commands.fails("delete", ORDERS, "--topic", sound)).contains("Answer yes");
    }
  }

  @Test
  void aTopicWithTooFewReplicasKeepsWritersInRecordModeUntilTheLoggedCommandIsRun(
      @TempDir Path folder) throws Exception {
    String safe = cluster.createTopic("safe", Map.of(), 1, 2, 3);
    String frail = cluster.createTopic("frail", Map.of(), 1);
    String dictionaries =
        cluster.createTopic("dictionaries", Map.of("cleanup.policy", "compact"), 2);
    var cli = new DictionaryCli(cluster.clients(), dictionaries);
    Path file = Files.write(folder.resolve("orders.lzwd"), ORDERS.toBytes());
    String id = Dictionary.formatId(ORDERS.id());

    try (var clients = new LzwClients(cluster.clients().clientConfig(), dictionaries)) {
      cli.run(0, "import", file);
      assertThat(clients.deserializer().deserialize(safe, frameFor(ORDERS))).isEqualTo(ORDER);
      clients.store().publishAsCurrent(ORDERS, safe);
      cli.run(0, "use", id, "--topic", frail);

      Serializer<byte[]> writer = clients.serializer();
      String advice;
      try (var log = new CapturedLog()) {
        advice =
            eventually("the advice")
                .until(
                    () -> {
                      assertThat(dictionaryOf(writer.serialize(safe, ORDER))).isEmpty();
                      return log.linesWith(KafkaTools.ADVICE);
                    },
                    lines -> !lines.isEmpty())
                .get(0);
        awaitFrame(writer, frail, ORDERS);
      }
      assertThat(dictionaryOf(writer.serialize(safe, ORDER))).isEmpty();
      assertThat(cli.run(1, "check", "--topic", safe)).contains("kafka-reassign-partitions.sh");

      KafkaTools.follow(advice, folder);

      awaitFrame(writer, safe, ORDERS);
      assertThat(cluster.awaitPartition(dictionaries, p -> p.isr().size() == 3).replicas())
          .hasSize(3);
      cli.run(0, "check", "--topic", safe);
    }
  }
}
