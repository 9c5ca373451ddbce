package io.github.kafkalzw.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.store.format.StoreRecord.Published;
import io.github.kafkalzw.testing.CapturedLog;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class LogIndexTest {
  private static final byte[] FILE = {1, 2, 3};
  private static final DictionaryHash HASH = DictionaryHash.ofFile(FILE);
  private static final Published DICTIONARY = new Published(HASH, "orders", FILE);

  private final LogIndex index = new LogIndex();
  private long offset;

  @Test
  void aDictionaryThatIsPublishedTwiceIsOneAndLiesWhereCompactionKeepsIt() {
    add(0, StoreFormat.key(DICTIONARY), StoreFormat.value(DICTIONARY));
    add(0, StoreFormat.key(DICTIONARY), StoreFormat.value(DICTIONARY));

    assertThat(index.entries(HASH.id())).extracting(e -> e.stored().offset()).containsExactly(1L);
  }

  @Test
  void aTombstoneOverwritesADictionaryOnlyInItsOwnPartition() {
    add(0, StoreFormat.key(DICTIONARY), StoreFormat.value(DICTIONARY));
    add(1, StoreFormat.key(DICTIONARY), null);
    assertThat(index.entry(HASH).map(Entry::overwritten)).contains(false);

    add(0, StoreFormat.key(DICTIONARY), null);
    assertThat(index.entry(HASH).map(Entry::overwritten)).contains(true);
  }

  @Test
  void aDictionaryBeforeTheStartOfTheLogIsForgotten() {
    add(0, StoreFormat.key(DICTIONARY), StoreFormat.value(DICTIONARY));
    index.forgetBefore(new TopicPartition("d", 0), 0);
    assertThat(index.entry(HASH)).isPresent();

    index.forgetBefore(new TopicPartition("d", 0), 1);
    assertThat(index.entry(HASH)).isEmpty();
  }

  @Test
  void theLastPointerInPartitionZeroWins() {
    for (int sampleBytes = 1; sampleBytes <= 3; sampleBytes++) {
      var pointer = new Pointer("orders", HASH, sampleBytes);
      add(sampleBytes == 3 ? 1 : 0, StoreFormat.key(pointer), StoreFormat.value(pointer));
    }
    assertThat(index.pointers()).containsExactly(new Pointer("orders", HASH, 2));
  }

  @Test
  void aFloodOfJunkDoesNotFloodTheLog() {
    try (var log = new CapturedLog()) {
      for (int i = 0; i < 1_000; i++) {
        add(0, null, FILE);
      }
      assertThat(log.linesWith("Passing over")).hasSize(10);
    }
  }

  private void add(int partition, byte[] key, byte[] value) {
    index.add(new ConsumerRecord<>("d", partition, offset++, key, value));
  }
}
