package io.github.kafkalzw.metrics;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The counters of one client, one for each topic that its serdes were called for. Thread-safe. */
final class ClientCounters {
  private final Client client;
  private final Map<String, SerdeCounters> byTopic = new ConcurrentHashMap<>();

  ClientCounters(Client client) {
    this.client = client;
  }

  WindowCounter of(@Nullable String topic) {
    String name = Objects.requireNonNullElse(topic, "");
    SerdeCounters counters = byTopic.get(name);
    if (counters == null) {
      counters = byTopic.computeIfAbsent(name, key -> SerdeCounters.register(client, key));
    }
    return counters.window;
  }

  boolean isEmpty() {
    return byTopic.isEmpty();
  }

  List<MetricsRecord> closeWindows() {
    Origin origin = client.origin();
    long now = System.currentTimeMillis();
    return byTopic.values().stream()
        .flatMap(counters -> counters.window.closeWindow(origin, now).stream())
        .toList();
  }

  void unregister() {
    byTopic.values().forEach(SerdeCounters::unregister);
  }
}
