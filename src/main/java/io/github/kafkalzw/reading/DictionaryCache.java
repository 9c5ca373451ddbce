package io.github.kafkalzw.reading;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Parsed dictionaries within a bound on their memory. The key is the full hash, so clusters can
 * share the cache: what an id means is for each one's own topic to say. Thread-safe, and only
 * {@link #put} takes a lock.
 */
final class DictionaryCache {
  static final DictionaryCache SHARED = new DictionaryCache(Runtime.getRuntime().maxMemory() / 5);

  /** A place in the cache. Holding one does not keep its dictionary from being evicted. */
  static final class Slot {
    private final DictionaryHash hash;
    private final int id;
    private final long bytes;
    private volatile @Nullable Dictionary dictionary;

    /** Only a hint for eviction, so a lost update does no harm. */
    private boolean used;

    private Slot(Dictionary dictionary) {
      this.hash = DictionaryHash.of(dictionary);
      this.id = dictionary.id();
      this.bytes = dictionary.memoryBytes();
      this.dictionary = dictionary;
    }

    /** Null if the slot is another id's, or has been evicted. */
    @Nullable Dictionary dictionary(int wantedId) {
      if (wantedId != id) {
        return null;
      }
      if (!used) {
        used = true;
      }
      return dictionary;
    }
  }

  private final long limit;
  private final Map<DictionaryHash, Slot> slots = new ConcurrentHashMap<>();

  /** Next to be evicted first. A slot that was used since its last turn goes round again. */
  private final Deque<Slot> queue = new ArrayDeque<>();

  private long bytes;

  DictionaryCache(long limit) {
    this.limit = limit;
  }

  Optional<Slot> get(DictionaryHash hash) {
    return Optional.ofNullable(slots.get(hash));
  }

  /** A dictionary over the whole limit is kept too, alone. */
  synchronized Slot put(Dictionary dictionary) {
    Slot slot = new Slot(dictionary);
    Slot present = slots.putIfAbsent(slot.hash, slot);
    if (present != null) {
      return present;
    }
    bytes += slot.bytes;
    int reprieves = queue.size();
    while (bytes > limit && !queue.isEmpty()) {
      Slot oldest = queue.removeFirst();
      if (oldest.used && reprieves-- > 0) {
        oldest.used = false;
        queue.addLast(oldest);
      } else {
        slots.remove(oldest.hash);
        oldest.dictionary = null;
        bytes -= oldest.bytes;
      }
    }
    queue.addLast(slot);
    return slot;
  }
}
