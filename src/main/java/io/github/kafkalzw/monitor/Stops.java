package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Origin;
import java.util.List;

/**
 * The apps that an error has stopped, and that have not worked since. It goes by the reports'
 * times, since those on different topics come in any order. Not thread-safe.
 */
final class Stops {
  private static final int KEPT = 1000;

  // By application.
  private final RecentMap<String, MetricsRecord> lastStops = new RecentMap<>(KEPT);
  private final RecentMap<String, Long> lastWindowStarts = new RecentMap<>(KEPT);

  void add(MetricsRecord record) {
    String application = record.origin().applicationId();
    if (record.tellsOfAStop()) {
      if (lastStops.get(application).map(MetricsRecord::windowEnd).orElse(0L)
          <= record.windowEnd()) {
        lastStops.put(application, record);
      }
    } else if (record.origin().source() == Origin.Source.APP) {
      lastWindowStarts.put(application, Math.max(lastWindowStart(record), record.windowStart()));
    }
  }

  /**
   * Returns each one's last word. A window that began before it is no sign of life: an app that
   * starts again first reports the window that was open when it stopped.
   */
  List<MetricsRecord> reports() {
    return lastStops.values().stream()
        .filter(stop -> lastWindowStart(stop) < stop.windowEnd())
        .toList();
  }

  private long lastWindowStart(MetricsRecord record) {
    return lastWindowStarts.get(record.origin().applicationId()).orElse(0L);
  }
}
