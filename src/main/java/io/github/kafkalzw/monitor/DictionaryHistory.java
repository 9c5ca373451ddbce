package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import java.util.Collection;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The latest dictionaries of one job, and when it changed between them. Not thread-safe. */
final class DictionaryHistory {
  private static final int KEPT = 20;

  /** A dictionary is new until the report that brings its records up to this. */
  private static final int RECORDS_WHILE_NEW = 1000;

  private final RecentMap<Optional<String>, Use> uses = new RecentMap<>(KEPT);
  private final RecentMap<Change, Change> changes = new RecentMap<>(KEPT);
  private @Nullable String currentId;

  /** The end of the window in which the current dictionary was taken up. */
  private long currentSince;

  /** All that a job did with one dictionary, or with none. */
  record Use(
      String topic, Coding coding, long firstUsed, long lastUsed, Counts total, Counts whenNew) {}

  /** A job took up this dictionary, or record mode if it is null, in the window from this time. */
  record Change(long time, @Nullable String dictionaryId) {}

  void add(MetricsRecord record) {
    if (record.counts().records() == 0) {
      return;
    }
    Optional<String> key = Optional.ofNullable(record.coding().dictionaryId());
    Use before = uses.get(key).orElse(null);
    if (isChange(record, before)) {
      currentId = record.coding().dictionaryId();
      currentSince = record.windowEnd();
      var change = new Change(record.windowStart(), currentId);
      changes.put(change, change);
    }
    uses.put(key, after(record, before));
  }

  /**
   * Partitions and instances change at different moments, so reports on the old dictionary still
   * come after the first on the new. An old one is back only after a window without it.
   */
  private boolean isChange(MetricsRecord record, @Nullable Use before) {
    String id = record.coding().dictionaryId();
    // Readers meet tombstones and record-mode frames among the frames of any dictionary.
    boolean incidental =
        id == null
            && (record.origin().operation() == Operation.DECOMPRESS
                || record.counts().originalBytes() == 0);
    if (incidental || Objects.equals(id, currentId)) {
      return false;
    }
    if (id == null) {
      // One writer's lack is no change while another goes on with the dictionary.
      long length = record.windowEnd() - record.windowStart();
      return current().map(use -> record.windowStart() > use.lastUsed() + length).orElse(true);
    }
    return before == null
        || (record.windowStart() > before.lastUsed() && record.windowStart() >= currentSince);
  }

  private static Use after(MetricsRecord record, @Nullable Use before) {
    if (before == null) {
      return new Use(
          record.topic(),
          record.coding(),
          record.windowStart(),
          record.windowEnd(),
          record.counts(),
          record.counts());
    }
    return new Use(
        record.topic(),
        record.coding().bits() == null ? before.coding() : record.coding(),
        Math.min(before.firstUsed(), record.windowStart()),
        Math.max(before.lastUsed(), record.windowEnd()),
        before.total().plus(record.counts()),
        before.whenNew().records() < RECORDS_WHILE_NEW
            ? before.whenNew().plus(record.counts())
            : before.whenNew());
  }

  @Nullable String currentId() {
    return currentId;
  }

  Optional<Use> current() {
    return uses.get(Optional.ofNullable(currentId));
  }

  boolean hasForgotten() {
    return uses.hasForgotten();
  }

  Collection<Use> uses() {
    return uses.values();
  }

  Collection<Change> changes() {
    return changes.values();
  }
}
