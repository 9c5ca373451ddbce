package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.cluster.Cluster.eventually;
import static io.github.kafkalzw.cluster.Cluster.leaderOf;
import static io.github.kafkalzw.cluster.WriterProgram.acknowledged;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static io.github.kafkalzw.testing.TestBroker.get;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.cluster.WriterProgram.Acknowledged;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.testing.LzwClients;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.ElectionType;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Deserializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * While a writer is paused, the dictionary partition loses its records and keeps its id. Other
 * dictionaries then take the same offsets, and more.
 */
@Tag("long")
@Tag("safety")
class LostRecordsIT {
  private static final Map<String, String> COMPACT = Map.of("cleanup.policy", "compact");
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
  void afterANewDiskTheWriterPublishesAgainAllThatItUsed() {
    String topic = cluster.createTopic("ledger", Map.of(), 3);
    String dictionaries = cluster.createTopic("dictionaries", COMPACT, 1);

    assertNothingIsLost(topic, dictionaries, () -> cluster.emptyDisk(1));
  }

  @Test
  void afterAnUncleanElectionTheWriterPublishesAgainAllThatItUsed() {
    String topic = cluster.createTopic("ledger", Map.of(), 3);
    String dictionaries = cluster.createTopic("dictionaries", COMPACT, 1, 2);
    cluster.freeze(2);
    cluster.awaitFenced();

    assertNothingIsLost(
        topic,
        dictionaries,
        () -> {
          cluster.freeze(1);
          cluster.awaitFenced();
          cluster.revive(2);
          cluster.awaitFenced();
          var partition = Set.of(new TopicPartition(dictionaries, 0));
          cluster.ask(admin -> get(admin.electLeaders(ElectionType.UNCLEAN, partition).all()));
          cluster.awaitPartition(dictionaries, elected -> leaderOf(elected) == 2);
        });
  }

  private static void assertNothingIsLost(String topic, String dictionaries, Runnable loss) {
    Dictionary earlier = ledgerDictionary();
    Dictionary current = earlier.salted();
    List<Dictionary> fillers = Stream.iterate(ORDERS, Dictionary::salted).limit(8).toList();
    try (var clients = new LzwClients(cluster.clientConfig(1, 3), dictionaries);
        Jvm writer =
            WriterProgram.start(
                topic, Duration.ofDays(36_500), clients.settings("lzw.dictionary.learn=off"))) {
      DictionaryStore before = clients.store();
      for (Dictionary dictionary : List.of(earlier, current)) {
        before.publishAsCurrent(dictionary, topic);
        awaitWriting(writer, dictionary, 0);
      }
      Dictionary known = before.publish(fillers.get(fillers.size() - 1).salted());
      Deserializer<byte[]> reader = clients.deserializer();
      assertThat(reader.deserialize(topic, frameFor(known))).isEqualTo(ORDER);
      before.close();

      writer.freeze();
      loss.run();
      cluster.heal();
      assertThat(cluster.clients().readAll(dictionaries)).isEmpty();
      DictionaryStore after = clients.store();
      fillers.forEach(after::publish);
      writer.thaw();

      eventually("the lost dictionaries")
          .untilAsserted(
              () ->
                  assertThat(after.list())
                      .extracting(stored -> stored.hash().id())
                      .contains(earlier.id(), current.id()));
      awaitWriting(writer, current, acknowledged(writer).size());
      writer.kill();
      assertThat(ReaderProgram.readAll(cluster, topic, dictionaries))
          .containsAll(acknowledged(writer).stream().map(Acknowledged::key).toList());
      // The reader's index has other dictionaries at these offsets.
      for (Dictionary filler : fillers) {
        assertThat(reader.deserialize(topic, frameFor(filler))).isEqualTo(ORDER);
      }
      byte[] frame = lastFrame(topic);
      assertThat(reader.deserialize(topic, frame))
          .isEqualTo(clients.deserializer().deserialize(topic, frame));
    }
  }

  private static byte[] lastFrame(String topic) {
    var records = cluster.clients().readAll(topic);
    return records.get(records.size() - 1).value();
  }

  private static void awaitWriting(Jvm writer, Dictionary dictionary, int skipped) {
    String id = Dictionary.formatId(dictionary.id());
    eventually("a record with dictionary " + id)
        .until(
            () ->
                acknowledged(writer).stream()
                    .skip(skipped)
                    .anyMatch(record -> record.dictionary().equals(id)));
  }

  private static Dictionary ledgerDictionary() {
    return DictionaryTrainer.train(
        IntStream.range(0, 100).mapToObj(n -> Ledger.value(Ledger.key(0, "sample", n))).toList(),
        10);
  }
}
