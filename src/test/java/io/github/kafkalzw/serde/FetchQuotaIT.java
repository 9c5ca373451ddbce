package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.store.format.StoreRecord;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;
import org.apache.kafka.common.serialization.Deserializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A reader under a fetch quota, before a topic that takes several of its waits to read. */
@Tag("long")
class FetchQuotaIT {
  @Test
  void whatWasFetchedIsKeptSoALaterTrySucceedsAndEarlierOnesNameTheQuota() {
    TestBroker broker = TestBroker.shared();
    try (var clients = new LzwClients(broker.clientConfig())) {
      clients.store().ensureTopic();
      Dictionary first = DictionaryTrainer.train(SampleRecords.orders(3_000, 1), 16);
      List<Dictionary> all = Stream.iterate(first, Dictionary::salted).limit(70).toList();
      assertThat(first.fileBytes() * all.size()).isBetween(2_000_000, 6_000_000);
      broker.produce(
          all.stream()
              .map(d -> new StoreRecord.Published(DictionaryHash.of(d), "", d.toBytes()))
              .map(
                  d ->
                      new ProducerRecord<>(
                          clients.dictionaryTopic(), StoreFormat.key(d), StoreFormat.value(d)))
              .toList());
      String slow = TestBroker.uniqueName("slow");
      var quota =
          new ClientQuotaAlteration(
              new ClientQuotaEntity(Map.of(ClientQuotaEntity.CLIENT_ID, slow)),
              List.of(new ClientQuotaAlteration.Op("consumer_byte_rate", 100_000.0)));
      TestBroker.get(broker.admin().alterClientQuotas(List.of(quota)).all());
      Deserializer<byte[]> reader = clients.deserializer("lzw.client.client.id=" + slow);
      byte[] frame = frameFor(all.get(all.size() - 1));
      List<String> failures = new ArrayList<>();

      byte[] record =
          patiently()
              // The last 32 records and then all 70 are 8 MB, of which a try gets about one.
              .atMost(Duration.ofMinutes(6))
              .ignoreExceptionsMatching(
                  e -> e instanceof DictionaryUnavailableException && failures.add(e.getMessage()))
              .until(() -> reader.deserialize("orders", frame), Objects::nonNull);

      assertThat(record).isEqualTo(ORDER);
      assertThat(failures).anyMatch(message -> message.contains("consumer_byte_rate"));
    }
  }
}
