package io.github.kafkalzw.reading;

import io.github.kafkalzw.host.SharedByKey;
import io.github.kafkalzw.reading.DictionaryCache.Slot;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Entry;
import io.github.kafkalzw.store.SharedConnection;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.store.StoredDictionary;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Gets the dictionaries that frames name, for all readers on one connection. Thread-safe. */
final class DictionaryFetcher {
  /** A miss within this time of the last one is part of a flood, and is not waited for. */
  private static final Duration FLOOD = Duration.ofMinutes(1);

  private static final SharedByKey<SharedConnection.Key, DictionaryFetcher> OPEN =
      new SharedByKey<>(fetcher -> fetcher.connection.release());

  private final SharedConnection connection;
  private volatile Deadline floodUntil = Deadline.now();

  private DictionaryFetcher(SharedConnection connection) {
    this.connection = connection;
  }

  /** Does no I/O. Each call needs one {@link #release}. */
  static DictionaryFetcher acquire(LzwConfig config) {
    return OPEN.acquire(
        SharedConnection.Key.of(config),
        () -> new DictionaryFetcher(SharedConnection.acquire(config)));
  }

  void release() {
    OPEN.release(connection.key());
  }

  /** The dictionary with this id, from the cache or else from the topic. */
  Slot find(int id) {
    DictionaryStore store = connection.use();
    List<Entry> known = store.finder().indexed(id);
    if (!known.isEmpty() && !store.finder().isTaken(known.get(0).stored().hash())) {
      Optional<Slot> cached = DictionaryCache.SHARED.get(known.get(0).stored().hash());
      if (cached.isPresent()) {
        return cached.get();
      }
    }
    Deadline deadline = Deadline.after(connection.key().dictionaryWait());
    return tryFind(store, id, deadline).orElseGet(() -> awaitLate(store, id, deadline));
  }

  private static Optional<Slot> tryFind(DictionaryStore store, int id, Deadline deadline) {
    return store.finder().lookUp(id, deadline).flatMap(stored -> load(store, stored, deadline));
  }

  private static Optional<Slot> load(
      DictionaryStore store, StoredDictionary stored, Deadline deadline) {
    return DictionaryCache.SHARED
        .get(stored.hash())
        .or(
            () ->
                store.fetch(stored, deadline).map(stored::parse).map(DictionaryCache.SHARED::put));
  }

  /** On a mirror, a frame can arrive before its dictionary. */
  private Slot awaitLate(DictionaryStore store, int id, Deadline deadline) {
    try {
      while (floodUntil.hasPassed() && deadline.remaining().compareTo(DictionaryStore.GRACE) > 0) {
        Deadline.after(DictionaryStore.FRESH).sleepUntil();
        Optional<Slot> found = tryFind(store, id, deadline);
        if (found.isPresent()) {
          return found.get();
        }
      }
    } catch (StoreException e) {
      // A last look that ran out of time does not undo those that found the topic without it.
      if (!StoreException.isUnreachable(e) || !store.finder().indexed(id).isEmpty()) {
        throw e;
      }
    }
    floodUntil = Deadline.after(FLOOD);
    throw store.finder().missing(id);
  }
}
