package io.github.kafkalzw.store;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.PUMPS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.IndexRecord;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.store.format.StoreRecord.Published;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.testing.TestBroker;
import java.lang.management.ManagementFactory;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A newcomer to a topic with many dictionaries reads little of it, and no hint misleads it. */
class CrowdedTopicIT {
  private static final byte[] INDEX_KEY = "index".getBytes(UTF_8);

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final String topic = clients.dictionaryTopic();
  private final Random random = new Random(1);

  @BeforeEach
  void createTopic() {
    clients.store().ensureTopic();
  }

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void aNewReaderAndANewWriterFetchASmallPartOfTheTopic() throws JMException {
    assertThat(mostBytesForANewcomer(400, 50_000)).isLessThan(400 * 50_000 / 6);
  }

  @Test
  @Tag("long")
  void threeThousandDictionariesCostANewcomerUnderTenMegabytes() throws JMException {
    long bytes = mostBytesForANewcomer(3_000, 210_000);

    System.out.printf("A newcomer to 3,000 dictionaries fetched %,d bytes%n", bytes);
    assertThat(bytes).isLessThan(10_000_000);
  }

  @Test
  void aSmallTopicGetsNoIndexRecord() {
    fill(25, 10);
    clients.store().publishAsCurrent(ORDERS, "orders");

    assertThat(broker.readAll(topic)).noneMatch(record -> Arrays.equals(record.key(), INDEX_KEY));
  }

  @Test
  void recordsAfterTheIndexRecordAreReadHoweverManyTheyAre() {
    fill(40, 10);
    clients.store().publishAsCurrent(PUMPS, "pumps");
    publishAsVersionOneDoes(ORDERS);
    assertReadable(ORDERS);

    fill(40, 10);
    assertReadable(ORDERS);
  }

  @Test
  void anIndexRecordThatLacksTheDictionaryIsNotBelieved() {
    publishAsVersionOneDoes(ORDERS);
    fill(40, 10);
    writeIndex(0);

    assertReadable(ORDERS);
  }

  @Test
  void anIndexRecordThatMisplacesTheDictionaryIsNotBelieved() {
    publishAsVersionOneDoes(ORDERS);
    fill(40, 10);
    writeIndex(0, new IndexRecord.Listed(DictionaryHash.of(ORDERS), 3, false));

    DictionaryStore store = clients.store();
    assertThat(store.read(store.finder().locate(ORDERS.id())).sha256()).isEqualTo(ORDERS.sha256());
  }

  @Test
  void aWriterDoesNotTakeAnIndexRecordsWordThatItsDictionaryIsThere() {
    fill(40, 10);
    writeIndex(0, new IndexRecord.Listed(DictionaryHash.of(ORDERS), 2, false));

    assertThat(clients.store().restore(ORDERS, "orders")).isTrue();
    assertReadable(ORDERS);
  }

  @Test
  void anIdWithTwoHashesIsRefusedWhetherTheIndexRecordListsOneOrBoth() {
    List<Dictionary> twins = SampleDictionaries.withOneId();
    publishAsVersionOneDoes(twins.get(0));
    fill(40, 10);
    clients.store().publish(PUMPS);
    publishAsVersionOneDoes(twins.get(1));
    assertRefused(twins);

    fill(10, 10);
    clients.store().publish(ORDERS);
    assertRefused(twins);
  }

  @Test
  void aMirrorsCopyOfAnIndexRecordHidesNothingThatTheMirrorHolds() {
    List<Dictionary> twins = SampleDictionaries.withOneId();
    publishAsVersionOneDoes(twins.get(0));
    publishAsVersionOneDoes(twins.get(1));
    fill(40, 10);
    writeIndex(-1, new IndexRecord.Listed(DictionaryHash.of(twins.get(0)), 0, false));

    assertRefused(twins);
  }

  @Test
  void commandsSeeWhatAnIndexRecordLeavesOut() {
    publishAsVersionOneDoes(ORDERS);
    fill(40, 10);
    clients.store().publish(PUMPS);

    assertThat(clients.store().finder().locate(ORDERS.id()).origin()).isEqualTo("orders");
    assertThat(clients.store().list())
        .hasSize(42)
        .noneMatch(d -> d.published().equals(Instant.EPOCH));
  }

  @Test
  void aDictionaryThatWasOverwrittenBeforeTheIndexRecordIsPublishedAgain() {
    publishAsVersionOneDoes(ORDERS);
    byte[] key = DictionaryHash.of(ORDERS).hex().getBytes(UTF_8);
    broker.produce(List.of(new ProducerRecord<>(topic, key, (byte[]) null)));
    fill(40, 10);
    clients.store().publish(PUMPS);

    assertThat(clients.store().restore(ORDERS, "orders")).isTrue();
  }

  /** The wanted dictionary and its pointer are the topic's oldest records. */
  private long mostBytesForANewcomer(int dictionaries, int bytesEach) throws JMException {
    clients.store().publishAsCurrent(ORDERS, "orders");
    fill(dictionaries, bytesEach);
    try (var publisher = new LzwClients(broker.clientConfig(), topic)) {
      publisher.store("lzw.dictionary.wait.ms=300000").publishAsCurrent(PUMPS, "pumps");
    }
    long start = bytesSentByTheBroker();
    assertThat(clients.deserializer().deserialize("orders", frameFor(ORDERS))).isEqualTo(ORDER);
    long afterReader = bytesSentByTheBroker();
    awaitFrame(clients.serializer(), "orders", ORDERS);
    long afterWriter = bytesSentByTheBroker();
    assertThat(afterReader).isGreaterThan(start);
    return Math.max(afterReader - start, afterWriter - afterReader);
  }

  private long bytesSentByTheBroker() throws JMException {
    var jmx = ManagementFactory.getPlatformMBeanServer();
    var ours =
        new ObjectName("kafka.consumer:type=consumer-metrics,client-id=kafka-lzw-dictionaries-*");
    double bytes = 0;
    for (ObjectName name : jmx.queryNames(ours, null)) {
      bytes += (Double) jmx.getAttribute(name, "incoming-byte-total");
    }
    return (long) bytes;
  }

  /** Adds files that match their keys, each with a pointer, and no index record. */
  private void fill(int dictionaries, int bytesEach) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int i = 1; i <= dictionaries; i++) {
      byte[] file = new byte[bytesEach];
      random.nextBytes(file);
      String dataTopic = "data-topic-number-" + i / 3;
      var pointer = new Pointer(dataTopic, DictionaryHash.ofFile(file), 1);
      records.add(recordOf(file, dataTopic));
      records.add(
          new ProducerRecord<>(topic, StoreFormat.key(pointer), StoreFormat.value(pointer)));
      if (i % 200 == 0 || i == dictionaries) {
        broker.produce(records);
        records.clear();
      }
    }
  }

  private void publishAsVersionOneDoes(Dictionary dictionary) {
    broker.produce(List.of(recordOf(dictionary.toBytes(), "orders")));
  }

  private ProducerRecord<byte[], byte[]> recordOf(byte[] file, String origin) {
    var published = new Published(DictionaryHash.ofFile(file), origin, file);
    return new ProducerRecord<>(topic, StoreFormat.key(published), StoreFormat.value(published));
  }

  private void writeIndex(int offBy, IndexRecord.Listed... listed) {
    var index = new IndexRecord(broker.readAll(topic).size() + offBy, List.of(listed), List.of());
    broker.produce(List.of(new ProducerRecord<>(topic, INDEX_KEY, index.value())));
  }

  private void assertReadable(Dictionary dictionary) {
    assertThat(clients.deserializer().deserialize("orders", frameFor(dictionary))).isEqualTo(ORDER);
  }

  private void assertRefused(List<Dictionary> twins) {
    assertThatThrownBy(() -> clients.deserializer().deserialize("orders", frameFor(twins.get(0))))
        .hasMessageContaining("Different dictionaries have the id");
  }
}
