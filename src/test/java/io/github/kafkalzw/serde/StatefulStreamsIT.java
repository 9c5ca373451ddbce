package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.testing.TestBroker;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.TableJoined;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A user's own Streams app, with our serde as its default for keys and values. */
class StatefulStreamsIT {
  private static final int COUNT = 20;
  private static final String ORDER = new String(SampleDictionaries.ORDER, UTF_8);

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final String application = TestBroker.uniqueName("shop");
  private final String orders = broker.createTopic("orders", 1);
  private final String customers = broker.createTopic("customers", 1);
  private final String changelog = application + "-orders-changelog";
  private final Map<String, String> joined = new ConcurrentHashMap<>();

  @TempDir private Path stateFolder;

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void storesAndAForeignKeyJoinGiveTheSameResultsAcrossAChangeOfDictionary() {
    try (KafkaStreams app = start("first")) {
      switchTo(ORDERS);
      send(orders, IntStream.range(0, COUNT).boxed().toList(), ORDER);
      send(customers, List.of(0), "before");
      awaitJoinedWith("before");

      // The join now compares hashes that were taken under the first dictionary.
      switchTo(ORDERS.salted());
      send(customers, List.of(0), "after");
      awaitJoinedWith("after");
    }

    // With no local state, the stores come back from changelogs that hold both dictionaries.
    try (KafkaStreams app = start("second")) {
      send(customers, List.of(0), "restored");
      awaitJoinedWith("restored");
    }
  }

  private KafkaStreams start(String instance) {
    var builder = new StreamsBuilder();
    table(builder, orders, "orders")
        .join(
            table(builder, customers, "customers"),
            order -> key(0),
            (order, customer) -> order + customer,
            TableJoined.as("join"))
        .toStream()
        .filter((key, value) -> value != null)
        .foreach(joined::put);
    var settings = new Properties();
    settings.putAll(clients.settings("lzw.dictionary.learn=off"));
    settings.put("application.id", application);
    settings.put("default.key.serde", LzwSerde.class);
    settings.put("default.value.serde", LzwSerde.class);
    settings.put("state.dir", stateFolder.resolve(instance).toString());
    settings.put("statestore.cache.max.bytes", 0);
    settings.put("commit.interval.ms", 100);
    settings.put("consumer.group.instance.id", "only");
    var app = new KafkaStreams(builder.build(), settings);
    app.start();
    return app;
  }

  private static KTable<String, String> table(StreamsBuilder builder, String topic, String store) {
    return builder.<String, String>stream(topic)
        .toTable(Materialized.as(Stores.inMemoryKeyValueStore(store)));
  }

  /** Points the store's changelog and the join's pseudo-topic at it, and waits for the store. */
  private void switchTo(Dictionary dictionary) {
    clients
        .store()
        .publishAsCurrent(dictionary, application + "-join-subscription-registration-topic-vh");
    clients.store().publishAsCurrent(dictionary, changelog);
    patiently()
        .until(
            () -> {
              send(orders, List.of(COUNT), ORDER);
              return broker.topicExists(changelog)
                  && broker.readAll(changelog).stream()
                      .anyMatch(
                          r -> dictionaryOf(r.value()).equals(OptionalInt.of(dictionary.id())));
            });
  }

  private void send(String topic, List<Integer> ids, String value) {
    Serde<String> keys = LzwSerde.forKeys(Serdes.String());
    broker.produce(
        ids.stream()
            .map(
                id ->
                    new ProducerRecord<>(
                        topic, keys.serializer().serialize(topic, key(id)), value.getBytes(UTF_8)))
            .toList());
  }

  private void awaitJoinedWith(String customer) {
    Map<String, String> expected = new HashMap<>();
    IntStream.rangeClosed(0, COUNT).forEach(id -> expected.put(key(id), ORDER + customer));
    patiently().untilAsserted(() -> assertThat(joined).isEqualTo(expected));
  }

  /** Long enough to be compressed. */
  private static String key(int id) {
    return "shop/".repeat(20) + id;
  }
}
