package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A writer must not write a frame whose dictionary readers cannot get. */
class DictionaryTopicIT {
  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final String topic = clients.dictionaryTopic();
  private final ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void theTopicIsCreatedSoThatItKeepsEveryDictionary() {
    clients.store().publishAsCurrent(ORDERS, "orders");

    Config config =
        TestBroker.get(broker.admin().describeConfigs(List.of(resource)).all()).get(resource);
    assertThat(config.get("cleanup.policy").value()).isEqualTo("compact");
    assertThat(config.get("unclean.leader.election.enable").value()).isEqualTo("false");
    assertThat(Integer.parseInt(config.get("max.message.bytes").value()))
        .isGreaterThan(Dictionary.MAX_FILE_BYTES);
    assertThat(
            TestBroker.get(broker.admin().describeTopics(List.of(topic)).allTopicNames())
                .get(topic)
                .partitions())
        .hasSize(1);
    assertThat(new String(broker.readAll(topic).get(0).key(), UTF_8))
        .isEqualTo(DictionaryHash.of(ORDERS).hex());
  }

  @Test
  void aDictionaryOverKafkasUsualSizeLimitIsPublishedAndFetched() {
    var random = new Random(1);
    byte[] text = new byte[200_000];
    random.nextBytes(text);
    List<byte[]> records = new ArrayList<>();
    for (int i = 0; i < 8_000; i++) {
      int start = 100 * random.nextInt(1_995);
      records.add(Arrays.copyOfRange(text, start, start + 500));
    }
    Dictionary large = DictionaryTrainer.train(records, 20);
    assertThat(large.fileBytes()).isGreaterThan(1 << 20);

    clients.store().publish(large);

    DictionaryStore other = clients.store();
    assertThat(other.read(other.finder().locate(large.id())).sha256()).isEqualTo(large.sha256());
  }

  @ParameterizedTest
  @ValueSource(strings = {"delete", "compact,delete"})
  void aTopicThatCouldDeleteIsRefusedWithTheCommandThatMendsIt(String policy) {
    String deleting = broker.createTopic("deleting", 1, Map.of("cleanup.policy", policy));
    DictionaryStore store = clients.store("lzw.dictionary.topic=" + deleting);

    assertThatThrownBy(() -> store.publishAsCurrent(ORDERS, "orders"))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("--entity-name " + deleting + " --add-config cleanup.policy=compact");
    assertThat(broker.readAll(deleting)).isEmpty();
  }

  @Test
  void aWriterLeavesItsDictionaryWhileTheTopicCouldDeleteIt() {
    clients.store().publishAsCurrent(ORDERS, "orders");
    Serializer<byte[]> serializer = clients.serializer();
    awaitFrame(serializer, "orders", ORDERS);

    setCleanupPolicy("delete");
    awaitFrame(serializer, "orders", OptionalInt::isEmpty);

    setCleanupPolicy("compact");
    awaitFrame(serializer, "orders", ORDERS);
  }

  @Test
  void aWriterPublishesItsDictionaryAgainAfterTheTopicIsDeletedAndRecreated() {
    clients.store().publishAsCurrent(ORDERS, "orders");
    Serializer<byte[]> serializer = clients.serializer();
    byte[] frame = awaitFrame(serializer, "orders", ORDERS);

    TestBroker.get(broker.admin().deleteTopics(List.of(topic)).all());
    patiently().until(() -> !broker.topicExists(topic));
    // As many records as before, so that offsets alone do not give the change away.
    DictionaryStore store = clients.store();
    store.publishAsCurrent(SampleDictionaries.PUMPS, "pumps");

    patiently().until(() -> store.list().size() == 2 && store.pointers().size() == 2);
    assertThat(store.pointers())
        .contains(new Pointer("orders", DictionaryHash.of(ORDERS), Pointer.SETTLED));
    assertThat(clients.deserializer().deserialize("orders", frame)).isEqualTo(ORDER);
  }

  @Test
  void aWriterPublishesItsDictionaryAgainAfterATombstoneOnIt() {
    clients.store().publishAsCurrent(ORDERS, "orders");
    awaitFrame(clients.serializer(), "orders", ORDERS);
    var original = broker.readAll(topic).get(0);

    broker.produce(List.of(new ProducerRecord<>(topic, original.key(), (byte[]) null)));

    var again = broker.awaitRecords(topic, 4).get(3);
    assertThat(again.key()).isEqualTo(original.key());
    assertThat(again.value()).isEqualTo(original.value());
  }

  @Test
  void junkIsLoggedAndPassedOverByWritersAndReaders() {
    DictionaryStore store = clients.store();
    store.ensureTopic();
    byte[] junk = "<junk>".getBytes(UTF_8);
    byte[] pointerKey = "current:orders".getBytes(UTF_8);
    broker.produce(
        List.of(
            new ProducerRecord<>(topic, junk, junk),
            new ProducerRecord<>(topic, DictionaryHash.of(ORDERS).hex().getBytes(UTF_8), junk)));
    store.publishAsCurrent(ORDERS, "orders");
    broker.produce(List.of(new ProducerRecord<>(topic, pointerKey, junk)));

    try (var log = new CapturedLog()) {
      byte[] frame = awaitFrame(clients.serializer(), "orders", ORDERS);
      assertThat(log.linesWith(topic))
          .hasSize(3)
          .allMatch(line -> line.contains("Passing over offset"));
      assertThat(clients.deserializer().deserialize("orders", frame)).isEqualTo(ORDER);
    }
  }

  @Test
  void aDictionaryWhoseIdIsTakenIsSaltedAndCannotBeRestored() {
    List<Dictionary> twins = SampleDictionaries.withOneId();
    DictionaryStore store = clients.store();
    store.publishAsCurrent(twins.get(0), "first");

    Dictionary salted = store.publishAsCurrent(twins.get(1), "second");

    assertThat(salted.id()).isNotEqualTo(twins.get(1).id());
    assertThatThrownBy(() -> store.restore(twins.get(1), ""))
        .hasMessageContaining("Another dictionary has the id");
    assertThat(store.list()).hasSize(2);
    assertThat(clients.deserializer().deserialize("second", frameFor(salted))).isEqualTo(ORDER);
  }

  @Test
  void recordsThatNoDictionaryHelpsPublishNothing() {
    var random = new Random(1);
    Serializer<byte[]> serializer = clients.serializer();
    for (int i = 0; i < 3_000; i++) {
      byte[] noise = new byte[100];
      random.nextBytes(noise);
      serializer.serialize("encrypted", noise);
    }
    patiently().until(() -> broker.topicExists(topic));
    // One thread trains, in order, so the noise has had its turn once the orders have had theirs.
    SampleRecords.orders(3_000, 1).forEach(record -> serializer.serialize("orders", record));
    awaitFrame(serializer, "orders", OptionalInt::isPresent);

    assertThat(clients.store().list()).allMatch(stored -> stored.origin().equals("orders"));
    assertThat(dictionaryOf(serializer.serialize("encrypted", ORDER))).isEmpty();
  }

  private void setCleanupPolicy(String policy) {
    var change =
        new AlterConfigOp(new ConfigEntry("cleanup.policy", policy), AlterConfigOp.OpType.SET);
    TestBroker.get(broker.admin().incrementalAlterConfigs(Map.of(resource, List.of(change))).all());
  }
}
