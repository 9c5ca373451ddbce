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
  private final RecentMap<String, Long> lastWindowEnds = new RecentMap<>(KEPT);

  void add(MetricsRecord record) {
    String application = record.origin().applicationId();
    if (record.tellsOfAStop()) {
      if (lastStops.get(application).map(MetricsRecord::windowEnd).orElse(0L)
          <= record.windowEnd()) {
        lastStops.put(application, record);
      }
    } else if (record.origin().source() == Origin.Source.APP) {
      lastWindowEnds.put(application, Math.max(lastWindowEnd(record), record.windowEnd()));
    }
  }

  /**
   * Returns each one's last word. Any window that ended after it is a sign of life, since an app
   * that starts again goes on counting in the one that was open. If it fails again, it says so.
   */
  List<MetricsRecord> reports() {
    return lastStops.values().stream()
        .filter(stop -> lastWindowEnd(stop) <= stop.windowEnd())
        .toList();
  }

  private long lastWindowEnd(MetricsRecord record) {
    return lastWindowEnds.get(record.origin().applicationId()).orElse(0L);
  }
}
