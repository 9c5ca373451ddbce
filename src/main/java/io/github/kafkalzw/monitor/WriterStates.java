package io.github.kafkalzw.monitor;

import static java.util.stream.Collectors.toMap;

import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Origin;
import io.github.kafkalzw.writing.Fallback;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What each writer said last of its dictionary. A writer is one application in one process, on one
 * topic. Not thread-safe.
 */
final class WriterStates {
  /** In place of a reason: the writer has a dictionary. */
  static final String NONE = "none";

  /** In place of a reason that the report lacks, or that this release does not know. */
  static final String UNKNOWN = "unknown";

  private static final int KEPT = 20_000;

  /** Shorter than the alerts wait, so that a writer that has ended raises none. */
  private static final Duration LIFE = Duration.ofMinutes(5);

  private static final Set<String> REASONS =
      Arrays.stream(Fallback.values()).map(Fallback::label).collect(Collectors.toSet());

  private static final Set<String> HARMLESS =
      Set.of(
          NONE,
          UNKNOWN,
          Fallback.CONFIGURED.label(),
          Fallback.LEARNING.label(),
          Fallback.NO_GAIN.label());

  private final RecentMap<Key, Writer> writers = new RecentMap<>(KEPT);

  private record Key(String topic, Origin origin) {}

  record Writer(String topic, Origin origin, String reason, long lastReport) {
    boolean isActive(long now) {
      return now - lastReport <= LIFE.toMillis();
    }

    boolean isInTrouble() {
      return !HARMLESS.contains(reason);
    }
  }

  /** Takes a writer's report. */
  void add(MetricsRecord record) {
    var key = new Key(record.topic(), record.origin());
    if (record.tellsOfAStop()) {
      writers.values().removeIf(writer -> writer.origin().equals(record.origin()));
      return;
    }
    var now = new Writer(key.topic(), key.origin(), reasonOf(record.coding()), record.windowEnd());
    if (writers.get(key).map(before -> supersedes(now, before)).orElse(true)) {
      writers.put(key, now);
    }
  }

  /**
   * In the window in which a dictionary came, a quiet partition may have seen only the learning.
   */
  private static boolean supersedes(Writer now, Writer before) {
    boolean backToLearning =
        before.reason().equals(NONE) && now.reason().equals(Fallback.LEARNING.label());
    return now.lastReport() > before.lastReport()
        || (now.lastReport() == before.lastReport() && !backToLearning);
  }

  private static String reasonOf(Coding coding) {
    if (coding.dictionaryId() != null) {
      return NONE;
    }
    String reason = coding.reason();
    return reason != null && REASONS.contains(reason) ? reason : UNKNOWN;
  }

  List<Writer> all() {
    return List.copyOf(writers.values());
  }

  /** Returns the active writers, and of a topic that has none, the one that reported last. */
  List<Writer> latest(long now) {
    Map<String, Long> lastByTopic =
        writers.values().stream().collect(toMap(Writer::topic, Writer::lastReport, Math::max));
    return writers.values().stream()
        .filter(
            writer ->
                writer.isActive(now)
                    || writer.lastReport() == lastByTopic.getOrDefault(writer.topic(), 0L))
        .toList();
  }
}
