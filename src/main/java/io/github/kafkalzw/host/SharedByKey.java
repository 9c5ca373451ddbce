package io.github.kafkalzw.host;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One value for each key, which is closed when its last user has gone. Thread-safe. */
public final class SharedByKey<K, V> {
  private final Consumer<V> close;
  private final Map<K, Used<V>> byKey = new HashMap<>();

  private record Used<V>(V value, int users) {}

  public SharedByKey(Consumer<V> close) {
    this.close = close;
  }

  /** Each call needs one {@link #release}. {@code open} runs under a lock, and must not wait. */
  public synchronized V acquire(K key, Supplier<V> open) {
    Used<V> before = byKey.get(key);
    Used<V> used =
        before == null ? new Used<>(open.get(), 1) : new Used<>(before.value(), before.users() + 1);
    byKey.put(key, used);
    return used.value();
  }

  /** Closing may wait, and holds up no other key. */
  public void release(K key) {
    Used<V> used;
    synchronized (this) {
      used = Objects.requireNonNull(byKey.remove(key), "released more often than acquired");
      if (used.users() > 1) {
        byKey.put(key, new Used<>(used.value(), used.users() - 1));
        return;
      }
    }
    close.accept(used.value());
  }
}
