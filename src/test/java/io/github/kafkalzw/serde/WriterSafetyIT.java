package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A writer whose dictionary is, or could become, out of its readers' reach. */
class WriterSafetyIT {
  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final String topic = clients.dictionaryTopic();

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void aPinnedDictionaryIsNotUsedWhileTheSecondTopicOnWhichItLiesCouldDeleteIt() {
    String mirror = TestBroker.uniqueName("mirror");
    clients.store().ensureTopic();
    clients.store("lzw.dictionary.topic=" + mirror).publish(ORDERS);
    set(mirror, "cleanup.policy", "delete");
    Serializer<byte[]> writer =
        clients.serializer(
            "lzw.dictionary.topic=" + topic + "," + mirror,
            "lzw.dictionary.id=" + Dictionary.formatId(ORDERS.id()));

    try (var log = new CapturedLog()) {
      patiently()
          .until(
              () -> {
                assertThat(dictionaryOf(writer.serialize("orders", ORDER))).isEmpty();
                return log.text().contains(mirror + " has cleanup.policy=delete");
              });
    }

    set(mirror, "cleanup.policy", "compact");
    awaitFrame(writer, "orders", ORDERS);
  }

  @Test
  void aDictionaryThatIsCutOffTheStartOfTheLogIsRestored() {
    DictionaryStore store = clients.store();
    store.publishAsCurrent(ORDERS, "orders");
    byte[] frame = awaitFrame(clients.serializer(), "orders", ORDERS);

    cutOffBefore(1);

    patiently().until(() -> store.list().size() == 1);
    assertThat(clients.deserializer().deserialize("orders", frame)).isEqualTo(ORDER);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWriterThatClosesWithTheLastCopySaysSo(boolean interrupted) {
    clients.store().publishAsCurrent(ORDERS, "orders");
    Serializer<byte[]> writer = clients.serializer();
    awaitFrame(writer, "orders", ORDERS);
    set(topic, "max.message.bytes", "100");
    cutOffBefore(2);
    awaitFrame(writer, "orders", OptionalInt::isEmpty);

    try (var log = new CapturedLog()) {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
      writer.close();

      assertThat(Thread.interrupted()).isEqualTo(interrupted);
      assertThat(log.linesWith("Closing with dictionaries"))
          .singleElement()
          .asString()
          .contains(Dictionary.formatId(ORDERS.id()));
    }
  }

  @Test
  void aRetiredDictionaryIsLeftByAllWritersAndRestoredWithItsMarkButADeletedOneIsNot() {
    DictionaryStore store = clients.store();
    store.publishAsCurrent(ORDERS, "orders");
    DictionaryHash hash = DictionaryHash.of(ORDERS);
    Serializer<byte[]> learner = clients.serializer("lzw.bits=10");
    Serializer<byte[]> pinned = clients.serializer("lzw.dictionary.id=" + hash);
    byte[] frame = awaitFrame(learner, "orders", ORDERS);
    awaitFrame(pinned, "orders", ORDERS);

    store.marks().put(new Mark(hash, Standing.RETIRED));
    awaitFrame(pinned, "orders", OptionalInt::isEmpty);
    awaitFrame(learner, "orders", OptionalInt::isEmpty);
    List<byte[]> records = SampleRecords.orders(200, 2);
    patiently()
        .until(
            () -> {
              records.forEach(record -> learner.serialize("orders", record));
              return dictionaryOf(learner.serialize("orders", ORDER));
            },
            id -> id.isPresent() && id.getAsInt() != ORDERS.id());

    cutOffBefore(-1);
    DictionaryStore newcomer = clients.store();
    patiently().until(() -> holds(newcomer, hash));
    assertThat(newcomer.marks().standing(hash)).isEqualTo(Standing.RETIRED);
    assertThat(clients.deserializer().deserialize("orders", frame)).isEqualTo(ORDER);

    pinned.close();
    store.marks().put(new Mark(hash, Standing.DELETED));
    broker.produce(List.of(new ProducerRecord<>(topic, StoreFormat.key(hash), (byte[]) null)));
    // The writer has acted on all that came before once it has followed this.
    awaitFrame(learner, "orders", store.publishAsCurrent(ORDERS.salted(), "orders"));
    assertThat(broker.readAll(topic))
        .filteredOn(record -> Arrays.equals(record.key(), StoreFormat.key(hash)))
        .last()
        .matches(record -> record.value() == null);
  }

  private static boolean holds(DictionaryStore store, DictionaryHash hash) {
    return store.list().stream().anyMatch(stored -> stored.hash().equals(hash));
  }

  /** Kafka cuts only a topic that may delete. Those who cut one mend its policy afterwards. */
  private void cutOffBefore(long offset) {
    set(topic, "cleanup.policy", "delete");
    var cut = Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(offset));
    patiently()
        .ignoreExceptions()
        .until(() -> broker.admin().deleteRecords(cut).all().get() == null);
    set(topic, "cleanup.policy", "compact");
  }

  private void set(String name, String setting, String value) {
    var change = new AlterConfigOp(new ConfigEntry(setting, value), AlterConfigOp.OpType.SET);
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, name);
    TestBroker.get(broker.admin().incrementalAlterConfigs(Map.of(resource, List.of(change))).all());
    patiently()
        .until(
            () ->
                TestBroker.get(broker.admin().describeConfigs(List.of(resource)).all())
                    .get(resource)
                    .get(setting)
                    .value(),
            value::equals);
  }
}
