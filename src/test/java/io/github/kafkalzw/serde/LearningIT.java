package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import io.github.kafkalzw.writing.ValueWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LearningIT {
  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final AtomicInteger seeds = new AtomicInteger(100);

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void aPlainProducerSwitchesToADictionaryAndAPlainConsumerReadsEveryRecord() {
    String topic = broker.createTopic("orders", 1);
    Map<String, Object> settings = broker.clientConfig();
    settings.put("lzw.mode", "dictionary");
    List<String> sent = new ArrayList<>();
    try (var producer = producer(settings)) {
      patiently().until(() -> sendOrders(producer, topic, sent).isPresent());
    }

    assertThat(dictionaryOf(broker.readAll(topic).get(0).value())).isEmpty();
    assertThat(consume(broker.clientConfig(), topic, sent.size())).isEqualTo(sent);
  }

  @Test
  void twoProducersThatLearnAtOnceSettleOnOneDictionary() {
    String topic = broker.createTopic("orders", 1);
    List<String> sent = new ArrayList<>();
    DictionaryStore store = clients.store();
    try (var one = producer(clients.settings("lzw.bits=10"));
        var other = producer(clients.settings("lzw.bits=10"))) {
      patiently()
          .until(
              () -> {
                OptionalInt first = sendOrders(one, topic, sent);
                OptionalInt second = sendOrders(other, topic, sent);
                return first.isPresent() && first.equals(second) && first.equals(current(store));
              });
    }

    assertThat(consume(clients.settings(), topic, sent.size())).isEqualTo(sent);
  }

  @Test
  void whenTwoPointersRaceTheLastWinsAndFramesOfTheOtherStayReadable() {
    Serializer<byte[]> serializer = clients.serializer();
    Dictionary loser = clients.store().publishAsCurrent(ORDERS, "orders");
    byte[] early = awaitFrame(serializer, "orders", loser);
    Dictionary winner = clients.store().publishAsCurrent(ORDERS.salted(), "orders");
    byte[] late = awaitFrame(serializer, "orders", winner);

    Deserializer<byte[]> reader = clients.deserializer();
    assertThat(reader.deserialize("orders", early)).isEqualTo(ORDER);
    assertThat(reader.deserialize("orders", late)).isEqualTo(ORDER);
  }

  @Test
  void aDictionaryGrowsInAFewStepsAndThenStaysStatic() {
    Serializer<byte[]> serializer = clients.serializer();
    DictionaryStore store = clients.store();
    store.ensureTopic();
    patiently()
        .until(
            () -> {
              SampleRecords.orders(400, seeds.incrementAndGet())
                  .forEach(r -> serializer.serialize("orders", r));
              return current(store).isPresent()
                  && store.pointers().get(0).sampleBytes() == Pointer.SETTLED;
            });
    List<StoredDictionary> grown = store.list();
    assertThat(grown).hasSizeBetween(2, 4);
    assertThat(grown.stream().map(stored -> store.read(stored).entries())).isSorted();

    // A second topic's dictionary shows that the background has since had its turn.
    for (byte[] record : SampleRecords.pumpLogs(50_000, 1)) {
      serializer.serialize("orders", record);
    }
    SampleRecords.orders(3_000, 1).forEach(record -> serializer.serialize("returns", record));
    awaitFrame(serializer, "returns", OptionalInt::isPresent);
    assertThat(store.list())
        .filteredOn(stored -> stored.origin().equals("orders"))
        .isEqualTo(grown);
    assertThat(store.pointers()).extracting(Pointer::topic).containsExactly("orders", "returns");
    assertThat(store.pointers()).extracting(Pointer::hash).doesNotHaveDuplicates();
  }

  @Test
  void theDictionaryOutlivesAnAbortedTransactionOfItsProducer() {
    String topic = broker.createTopic("orders", 1);
    List<String> committed = new ArrayList<>();
    try (var producer = producer(clients.settings("transactional.id=" + topic))) {
      producer.initTransactions();
      producer.beginTransaction();
      patiently().until(() -> sendOrders(producer, topic, new ArrayList<>()).isPresent());
      producer.abortTransaction();
      producer.beginTransaction();
      assertThat(sendOrders(producer, topic, committed)).isPresent();
      producer.commitTransaction();
    }

    assertThat(broker.readAll(clients.dictionaryTopic())).hasSizeGreaterThanOrEqualTo(2);
    assertThat(consume(clients.settings("isolation.level=read_committed"), topic, committed.size()))
        .isEqualTo(committed);
  }

  @Test
  void aBacklogIsTrainedOnBeforeTheFirstWriteAndNotAgainAfterARestart() {
    List<byte[]> backlog = SampleRecords.orders(1_000, 1);
    Dictionary trained;
    try (var writer = new ValueWriter(new LzwConfig(clients.settings()))) {
      trained = writer.prepare("orders", () -> backlog);
      assertThat(dictionaryOf(writer.write("orders", ORDER))).hasValue(trained.id());
    }
    try (var restarted = new ValueWriter(new LzwConfig(clients.settings()))) {
      assertThat(restarted.prepare("orders", () -> backlog.subList(1, 900)).id())
          .isEqualTo(trained.id());
    }
    assertThat(clients.store().list()).hasSize(1);
  }

  @Test
  void serdesThatAreNeverClosedShareTheirLearningAndTheirThreadsAreDaemons() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    Map<String, Object> settings = clients.settings();
    List<LzwSerde<byte[]>> serdes = new ArrayList<>();
    for (byte[] record : SampleRecords.orders(3_000, 1)) {
      LzwSerde<byte[]> serde = LzwSerde.forValues(Serdes.ByteArray(), settings);
      serde.serializer().serialize("orders", record);
      serdes.add(serde);
    }
    byte[] frame = awaitFrame(serdes.get(0).serializer(), "orders", OptionalInt::isPresent);
    serdes.forEach(
        serde -> assertThat(serde.deserializer().deserialize("orders", frame)).isEqualTo(ORDER));

    assertThat(ourThreadsSince(before)).hasSizeBetween(1, 4).allMatch(Thread::isDaemon);
    serdes.forEach(LzwSerde::close);
    patiently().until(() -> ourThreadsSince(before).isEmpty());
  }

  @Test
  void aSerdeStillWorksAfterOneOfItsClientsHasClosedIt() {
    clients.store().publishAsCurrent(ORDERS, "orders");
    Serializer<byte[]> serializer = clients.serializer();
    Deserializer<byte[]> deserializer = clients.deserializer();
    awaitFrame(serializer, "orders", ORDERS);
    serializer.close();
    deserializer.close();

    assertThat(deserializer.deserialize("orders", awaitFrame(serializer, "orders", ORDERS)))
        .isEqualTo(ORDER);
  }

  @Test
  void aSerializerThatIsConfiguredForAnotherClusterDropsTheFirstOnesDictionary() {
    clients.store().publishAsCurrent(ORDERS, "orders");
    try (var serializer = new LzwSerializer<>(Serdes.ByteArray().serializer())) {
      serializer.configure(clients.settings(), false);
      awaitFrame(serializer, "orders", ORDERS);

      serializer.configure(clients.settings("lzw.dictionary.topic=elsewhere"), false);

      assertThat(dictionaryOf(serializer.serialize("orders", ORDER))).isEmpty();
    }
  }

  private static List<Thread> ourThreadsSince(Set<Thread> before) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> !before.contains(thread) && thread.getName().contains("kafka-lzw"))
        .toList();
  }

  private static OptionalInt current(DictionaryStore store) {
    store.list();
    return store.pointers().stream().mapToInt(pointer -> pointer.hash().id()).findFirst();
  }

  private static KafkaProducer<String, String> producer(Map<String, Object> settings) {
    settings.put("key.serializer", StringSerializer.class.getName());
    settings.put("value.serializer", "io.github.kafkalzw.serde.LzwSerializer");
    return new KafkaProducer<>(settings);
  }

  /** Returns the dictionary that the last of the records was stored with. */
  private OptionalInt sendOrders(
      KafkaProducer<String, String> producer, String topic, List<String> sent) {
    long offset = 0;
    List<String> orders =
        SampleRecords.orders(1_000, seeds.incrementAndGet()).stream()
            .map(r -> new String(r, UTF_8))
            .toList();
    for (var result :
        orders.stream().map(o -> producer.send(new ProducerRecord<>(topic, o))).toList()) {
      offset = TestBroker.get(result).offset();
    }
    sent.addAll(orders);
    var partition = new TopicPartition(topic, 0);
    Deserializer<byte[]> bytes = Serdes.ByteArray().deserializer();
    try (var consumer = new KafkaConsumer<>(rawReading(), bytes, bytes)) {
      consumer.assign(List.of(partition));
      consumer.seek(partition, offset);
      return dictionaryOf(consumer.poll(TestBroker.PATIENCE).iterator().next().value());
    }
  }

  private Map<String, Object> rawReading() {
    Map<String, Object> settings = broker.clientConfig();
    settings.put("fetch.max.wait.ms", 10);
    return settings;
  }

  private static List<String> consume(Map<String, Object> settings, String topic, int count) {
    settings.put("key.deserializer", StringDeserializer.class.getName());
    settings.put("value.deserializer", "io.github.kafkalzw.serde.LzwDeserializer");
    settings.put("auto.offset.reset", "earliest");
    List<String> values = new ArrayList<>();
    try (var consumer = new KafkaConsumer<String, String>(settings)) {
      consumer.assign(List.of(new TopicPartition(topic, 0)));
      patiently()
          .pollInterval(Duration.ofMillis(1))
          .until(
              () -> {
                consumer.poll(Duration.ofMillis(100)).forEach(record -> values.add(record.value()));
                return values.size() >= count;
              });
    }
    return values;
  }
}
