package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.Corpora;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DriftIT {
  private static final String CONTINUOUS = "lzw.dictionary.learn=continuous";
  private static final String NO_INTERVAL = "lzw.dictionary.learn.interval.ms=0";

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void theRatioRecoversWhenTaxiRidesGiveWayToAccessLogs() {
    assertRecovers(Corpora.records("nyc-taxi.csv"), Corpora.records("apache-access.txt"));
  }

  @Test
  void theRatioRecoversWhenOrdersGiveWayToPumpLogs() {
    assertRecovers(SampleRecords.orders(10_000, 1), SampleRecords.pumpLogs(16_000, 1));
  }

  @Test
  void steadyDataCausesNoChurn() {
    clients
        .store()
        .publishAsCurrent(DictionaryTrainer.train(SampleRecords.orders(30_000, 1), 16), "orders");
    Serializer<byte[]> writer = clients.serializer(CONTINUOUS, NO_INTERVAL);
    awaitFrame(writer, "orders", OptionalInt::isPresent);

    for (int round = 0; round < 2; round++) {
      SampleRecords.orders(15_000, 2 + round).forEach(record -> writer.serialize("orders", record));
      awaitBackgroundWork(writer, "later-" + round);
    }

    assertThat(clients.store().list())
        .extracting(StoredDictionary::origin)
        .containsOnlyOnce("orders");
  }

  @Test
  void aPinnedWriterStaysOnAnOlderDictionaryAndOneWithLearningOffOnlyFollows() {
    DictionaryStore store = clients.store();
    store.publishAsCurrent(ORDERS, "orders");
    Dictionary newer = store.publishAsCurrent(ORDERS.salted(), "orders");
    Serializer<byte[]> pinned =
        clients.serializer(
            CONTINUOUS, NO_INTERVAL, "lzw.dictionary.id=" + Dictionary.formatId(ORDERS.id()));
    Serializer<byte[]> off = clients.serializer("lzw.dictionary.learn=off");

    for (byte[] record : SampleRecords.pumpLogs(5_000, 1)) {
      pinned.serialize("orders", record);
      off.serialize("pumps", record);
    }
    awaitFrame(pinned, "orders", ORDERS);
    awaitFrame(off, "orders", newer);
    awaitBackgroundWork(clients.serializer(), "later");

    assertThat(store.list())
        .extracting(StoredDictionary::origin)
        .containsExactly("orders", "orders", "later");
    assertThat(dictionaryOf(pinned.serialize("orders", ORDER))).hasValue(ORDERS.id());
  }

  @Test
  void aWriterThatIsPinnedToAMissingDictionarySaysSoAndWritesRecordMode() {
    try (var log = new CapturedLog()) {
      Serializer<byte[]> pinned = clients.serializer("lzw.dictionary.id=0badf00d");
      pinned.serialize("orders", ORDER);

      patiently().until(() -> log.text().contains("Dictionary 0badf00d is not on"));
      assertThat(dictionaryOf(pinned.serialize("orders", ORDER))).isEmpty();
    }
  }

  /**
   * Starts from a dictionary that has stopped growing, so that only drift can replace it. The
   * second half of the new records is measured and never learned from.
   */
  private void assertRecovers(List<byte[]> before, List<byte[]> after) {
    String topic = broker.createTopic("drifting", 1);
    DictionaryStore store = clients.store();
    Dictionary old = store.publishAsCurrent(DictionaryTrainer.train(before, 16), topic);
    List<byte[]> fed = after.subList(0, after.size() / 2);
    List<byte[]> unseen = after.subList(after.size() / 2, after.size());
    double ideal = ratio(unseen, DictionaryTrainer.train(fed, 16));
    Serializer<byte[]> writer =
        clients.serializer(CONTINUOUS, "lzw.dictionary.learn.interval.ms=1000");
    patiently().until(() -> dictionaryOf(writer.serialize(topic, before.get(0))).isPresent());

    List<byte[]> sent = new ArrayList<>(before);
    sent.addAll(fed);
    List<byte[]> frames = new ArrayList<>();
    sent.forEach(record -> frames.add(writer.serialize(topic, record)));
    double fallen = ratio(unseen, old);
    double recovered =
        patiently()
            .until(
                () -> {
                  int id = dictionaryOf(writer.serialize(topic, fed.get(0))).orElse(old.id());
                  return ratio(unseen, store.read(store.finder().locate(id)));
                },
                ratio -> ratio >= 0.85 * ideal);
    System.out.printf(
        "Ratio %.2f after the drift, %.2f recovered, %.2f ideal%n", fallen, recovered, ideal);
    sent.addAll(unseen);
    unseen.forEach(record -> frames.add(writer.serialize(topic, record)));
    broker.produce(topic, frames);

    assertThat(fallen).isLessThan(ideal / 2);
    assertThat(
            broker.readAll(topic, clients.deserializer()).stream()
                .map(ConsumerRecord::value)
                .toArray(byte[][]::new))
        .isDeepEqualTo(sent.toArray(byte[][]::new));
  }

  /** One thread trains for the JVM, in order, so earlier lessons are over once this one is. */
  private static void awaitBackgroundWork(Serializer<byte[]> writer, String newTopic) {
    SampleRecords.orders(2_500, 7).forEach(record -> writer.serialize(newTopic, record));
    awaitFrame(writer, newTopic, OptionalInt::isPresent);
  }

  private static double ratio(List<byte[]> records, Dictionary dictionary) {
    var frames = new FrameWriter(16, false, 1 << 20);
    return (double) records.stream().mapToLong(record -> record.length).sum()
        / (double)
            records.stream().mapToLong(record -> frames.write(record, dictionary).length).sum();
  }
}
