package io.github.kafkalzw.reading;

import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.reading.DictionaryCache.Slot;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DictionaryCacheTest {
  private final List<Dictionary> dictionaries =
      Stream.iterate(ORDERS, Dictionary::salted).limit(20).toList();

  @Test
  void itHoldsNoMoreThanItsLimitEvenForThoseWhoKeepASlot() {
    var cache = new DictionaryCache(4 * ORDERS.memoryBytes());
    List<Slot> slots = dictionaries.stream().map(cache::put).toList();

    assertThat(
            dictionaries.stream()
                .filter(d -> slots.get(dictionaries.indexOf(d)).dictionary(d.id()) != null))
        .containsExactlyElementsOf(dictionaries.subList(16, 20));
  }

  @Test
  void aDictionaryInUseOutlastsOnesThatAreNot() {
    var cache = new DictionaryCache(4 * ORDERS.memoryBytes());
    Slot busy = cache.put(ORDERS);
    for (Dictionary other : dictionaries.subList(1, 20)) {
      cache.put(other);
      assertThat(busy.dictionary(ORDERS.id())).isSameAs(ORDERS);
    }
  }

  @Test
  void aDictionaryOverTheLimitIsKeptAlone() {
    assertThat(new DictionaryCache(1).put(ORDERS).dictionary(ORDERS.id())).isSameAs(ORDERS);
  }
}
