package io.github.kafkalzw.streams.counting;

import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.streams.setup.Route;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * The tallies of one task's open window, over its state store. Belongs to one stream thread.
 *
 * <p>Each count is put into the store. Streams' cache keeps the last, and writes it to the
 * changelog just before a commit.
 */
public final class TallyStore {
  private final KeyValueStore<Bytes, byte[]> store;

  /** By dictionary id; record mode is under null. */
  private final Map<@Nullable String, Tally> tallies = new LinkedHashMap<>();

  /** Takes up what has been restored from the changelog. */
  TallyStore(KeyValueStore<Bytes, byte[]> store) {
    this.store = store;
    try (KeyValueIterator<Bytes, byte[]> stored = store.all()) {
      stored.forEachRemaining(
          entry -> {
            Tally tally = Tally.parse(entry.key, entry.value);
            tallies.put(tally.coding().dictionaryId(), tally);
          });
    }
  }

  /** In memory, so that the app needs no disk and instances on one host share no directory. */
  public static StoreBuilder<KeyValueStore<Bytes, byte[]>> builder(Route route) {
    return Stores.keyValueStoreBuilder(
            Stores.inMemoryKeyValueStore(route.store()), Serdes.Bytes(), Serdes.ByteArray())
        .withCachingEnabled()
        .withLoggingEnabled(Route.CHANGELOG_SETTINGS);
  }

  Collection<Tally> tallies() {
    return tallies.values();
  }

  Tally tallyFor(Coding coding, long windowStart, long windowEnd) {
    return tallies.computeIfAbsent(
        coding.dictionaryId(), id -> new Tally(coding, windowStart, windowEnd, Counts.ZERO));
  }

  void save(Tally tally) {
    store.put(tally.key(), tally.value());
  }

  void deleteAll() {
    tallies.values().forEach(tally -> store.delete(tally.key()));
    tallies.clear();
  }
}
