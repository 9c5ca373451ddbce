package io.github.kafkalzw.monitor;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** A map of bounded size, which forgets the entry that was put longest ago. Not thread-safe. */
final class RecentMap<K, V> {
  private final Map<K, V> entries = new LinkedHashMap<>();
  private final int capacity;
  private boolean forgotten;

  RecentMap(int capacity) {
    this.capacity = capacity;
  }

  Optional<V> get(K key) {
    return Optional.ofNullable(entries.get(key));
  }

  void put(K key, V value) {
    entries.remove(key);
    entries.put(key, value);
    if (entries.size() > capacity) {
      entries.remove(entries.keySet().iterator().next());
      forgotten = true;
    }
  }

  /** Returns whether an entry has had to give way. */
  boolean hasForgotten() {
    return forgotten;
  }

  /** Returns the values, oldest first. */
  Collection<V> values() {
    return entries.values();
  }
}
