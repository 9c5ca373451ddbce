package io.github.kafkalzw.store;

import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.PUMPS;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.IndexRecord;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.TestBroker;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MarkRecordsIT {
  private static final DictionaryHash HASH = DictionaryHash.of(ORDERS);
  private static final Mark RETIRED = new Mark(HASH, Standing.RETIRED);

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final String topic = clients.dictionaryTopic();
  private final DictionaryStore store = clients.store();

  @BeforeEach
  void publishAndRetire() {
    store.publish(ORDERS);
    store.marks().put(RETIRED);
  }

  @AfterEach
  void close() {
    clients.close();
  }

  @Test
  void aDeletedDictionaryIsNeverPublishedUnderItsId() {
    store.marks().put(new Mark(HASH, Standing.DELETED));

    assertThatThrownBy(() -> store.restore(ORDERS, "")).hasMessageContaining("was deleted");
    assertThat(store.publish(ORDERS).id()).isNotEqualTo(ORDERS.id());
  }

  @Test
  void anIndexRecordTellsOfTheMarksBeforeIt() {
    crowd();
    store.point(new Pointer("orders", HASH, 1));
    assertThat(last().key()).asString(US_ASCII).isEqualTo(IndexRecord.KEY);
    assertThat(Mark.fromHeader(last().headers().lastHeader(Mark.HEADER).value()))
        .contains(List.of(RETIRED));

    DictionaryStore newcomer = caughtUp();
    assertThat(newcomer.marks().standing(HASH)).isEqualTo(Standing.RETIRED);
    assertThat(newcomer.marks().of(HASH).orElseThrow().since().toEpochMilli())
        .as("it took the hint")
        .isEqualTo(last().timestamp());
  }

  @Test
  void anIndexRecordOfVersion110HidesNoMarkAndIsReplaced() {
    crowd();
    var listed = new IndexRecord.Listed(HASH, 0, false);
    var old = new IndexRecord(last().offset() + 1, List.of(listed), List.of());
    broker.produce(
        List.of(new ProducerRecord<>(topic, IndexRecord.KEY.getBytes(US_ASCII), old.value())));

    DictionaryStore newcomer = clients.store();
    assertThat(newcomer.finder().lookUp(HASH.id(), patience()).orElseThrow().published())
        .as("a reader takes the hint")
        .isEqualTo(Instant.EPOCH);
    assertThat(newcomer.marks().standing(HASH)).isEqualTo(Standing.RETIRED);

    newcomer.marks().mend();
    assertThat(last().headers().lastHeader(Mark.HEADER)).isNotNull();
  }

  @Test
  void aMarkOnAMirrorCountsWhateverTheLocalTopicSays() {
    String local = broker.createTopic("local", 1, Map.of("cleanup.policy", "compact"));
    DictionaryStore east = clients.store("lzw.dictionary.topic=" + local + "," + topic);
    east.marks().put(new Mark(HASH, Standing.IN_SERVICE));

    assertThat(east.marks().standing(HASH)).isEqualTo(Standing.RETIRED);
    assertThat(east.marks().mirrorThatMarks(HASH, Standing.RETIRED)).contains(topic);
    assertThat(east.marks().standing(DictionaryHash.of(PUMPS))).isEqualTo(Standing.IN_SERVICE);
  }

  @Test
  void aLostMarkStillCountsAndComesBackBeforeItsDictionary() {
    TestBroker.get(broker.admin().deleteTopics(List.of(topic)).all());
    patiently().until(() -> !broker.topicExists(topic));
    patiently().ignoreExceptions().until(() -> store.restore(ORDERS, "orders"));

    assertThat(broker.readAll(topic))
        .map(ConsumerRecord::key)
        .containsExactly(StoreFormat.key(RETIRED), StoreFormat.key(HASH));
    assertThat(caughtUp().marks().standing(HASH)).isEqualTo(Standing.RETIRED);
  }

  private void crowd() {
    byte[] key = StoreFormat.key(new Pointer("other", HASH, 0));
    broker.produce(
        Collections.nCopies(IndexRecord.CROWDED, new ProducerRecord<>(topic, key, null)));
  }

  private ConsumerRecord<byte[], byte[]> last() {
    List<ConsumerRecord<byte[], byte[]>> records = broker.readAll(topic);
    return records.get(records.size() - 1);
  }

  private DictionaryStore caughtUp() {
    DictionaryStore newcomer = clients.store();
    newcomer.newInspector().inspect(Set.of(), false, true, patience());
    return newcomer;
  }

  private static Deadline patience() {
    return Deadline.after(TestBroker.PATIENCE);
  }
}
