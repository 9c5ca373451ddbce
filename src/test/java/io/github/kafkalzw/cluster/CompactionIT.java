package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.cluster.Cluster.eventually;
import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.TestBroker;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The broker's log cleaner at work on the dictionary topic. */
@Tag("long")
@Tag("safety")
class CompactionIT {
  private static final Map<String, String> EAGER =
      Map.of("cleanup.policy", "compact", "segment.ms", "100", "min.cleanable.dirty.ratio", "0");

  @Test
  void whenEveryRecordThatClientsIndexedIsCompactedAwayTheyFindItsLaterCopy() {
    try (var broker = TestBroker.on(EmbeddedBroker.start(Map.of("log.cleaner.backoff.ms", "200")));
        var clients =
            new LzwClients(broker.clientConfig(), broker.createTopic("dictionaries", 1, EAGER));
        var log = new CapturedLog()) {
      String topic = clients.dictionaryTopic();
      List<Dictionary> dictionaries = Stream.iterate(ORDERS, Dictionary::salted).limit(4).toList();
      Dictionary current = dictionaries.get(3);
      DictionaryStore store = clients.store();
      dictionaries.forEach(dictionary -> store.publishAsCurrent(dictionary, "orders"));
      Serializer<byte[]> writer = clients.serializer("lzw.dictionary.learn=off");
      Deserializer<byte[]> reader = clients.deserializer();
      assertThat(reader.deserialize("orders", awaitFrame(writer, "orders", current)))
          .isEqualTo(ORDER);

      // Two writers that publish at one moment, or a send that is retried, leave such copies.
      List<ConsumerRecord<byte[], byte[]>> originals = broker.readAll(topic);
      broker.produce(originals.stream().map(CompactionIT::copy).toList());
      ConsumerRecord<byte[], byte[]> last = originals.get(originals.size() - 1);
      eventually("compaction")
          .until(
              () -> {
                // The cleaner leaves the newest segment alone, and only a write begins another.
                broker.produce(List.of(copy(last)));
                return broker.readAll(topic).get(0).offset() > last.offset();
              });

      for (Deserializer<byte[]> each : List.of(reader, clients.deserializer())) {
        for (Dictionary dictionary : dictionaries) {
          assertThat(each.deserialize("orders", frameFor(dictionary))).isEqualTo(ORDER);
        }
      }
      awaitFrame(clients.serializer("lzw.dictionary.learn=off"), "orders", current);
      store.publishAsCurrent(ORDERS, "orders");
      awaitFrame(writer, "orders", ORDERS);
      assertThat(store.list()).hasSameSizeAs(dictionaries);
      assertThat(log.linesWith("lost")).isEmpty();
    }
  }

  private static ProducerRecord<byte[], byte[]> copy(ConsumerRecord<byte[], byte[]> record) {
    return new ProducerRecord<>(record.topic(), record.key(), record.value());
  }
}
