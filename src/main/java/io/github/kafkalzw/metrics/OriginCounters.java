package io.github.kafkalzw.metrics;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The counters of one origin, one for each topic that its serdes were called for. Thread-safe. */
final class OriginCounters {
  private final Origin origin;
  private final Map<String, SerdeCounters> byTopic = new ConcurrentHashMap<>();

  OriginCounters(Origin origin) {
    this.origin = origin;
  }

  WindowCounter of(@Nullable String topic) {
    String name = Objects.requireNonNullElse(topic, "");
    SerdeCounters counters = byTopic.get(name);
    if (counters == null) {
      counters = byTopic.computeIfAbsent(name, key -> SerdeCounters.register(origin, key));
    }
    return counters.window;
  }

  boolean isEmpty() {
    return byTopic.isEmpty();
  }

  List<MetricsRecord> closeWindows() {
    long now = System.currentTimeMillis();
    return byTopic.values().stream()
        .flatMap(counters -> counters.window.closeWindow(now).stream())
        .toList();
  }

  void unregister() {
    byTopic.values().forEach(SerdeCounters::unregister);
  }
}
