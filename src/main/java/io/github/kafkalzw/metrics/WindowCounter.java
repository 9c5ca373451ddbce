package io.github.kafkalzw.metrics;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Counts a serde's values on one topic by dictionary. Each value is in exactly one window.
 * Thread-safe.
 */
final class WindowCounter {
  private final String topic;

  /** By dictionary id, in order of first use; record mode is under null. */
  private final Map<@Nullable String, Tally> tallies = new LinkedHashMap<>();

  private long windowStart;
  private Counts closedWindows = Counts.ZERO;

  /** Opens the first window at the given wall-clock time. */
  WindowCounter(String topic, long nowMillis) {
    this.topic = topic;
    this.windowStart = nowMillis;
  }

  /** Counts a value that went through. A tombstone has no bytes on either side. */
  synchronized void count(Coding coding, int originalBytes, int compressedBytes, long codecNanos) {
    Tally tally = tallyOf(coding);
    tally.records++;
    tally.originalBytes += originalBytes;
    tally.compressedBytes += compressedBytes;
    tally.codecNanos += Math.max(0, codecNanos);
  }

  /** Counts a value that did not go through. */
  synchronized void countError(Coding coding) {
    tallyOf(coding).errors++;
  }

  /**
   * Ends the window and opens the next. Returns a record for each dictionary that was used, so none
   * for an idle window.
   */
  synchronized List<MetricsRecord> closeWindow(Origin origin, long nowMillis) {
    // The wall clock can step back, and no window may end before it starts.
    long start = Math.min(windowStart, nowMillis);
    List<MetricsRecord> records = new ArrayList<>();
    for (Tally tally : tallies.values()) {
      records.add(
          new MetricsRecord(origin, topic, null, start, nowMillis, tally.coding, tally.counts()));
    }
    closedWindows = total();
    tallies.clear();
    windowStart = nowMillis;
    return records;
  }

  /** Returns the sums of all windows, the open one included. */
  synchronized Counts total() {
    return tallies.values().stream().map(Tally::counts).reduce(closedWindows, Counts::plus);
  }

  private Tally tallyOf(Coding coding) {
    Tally tally = tallies.computeIfAbsent(coding.dictionaryId(), id -> new Tally());
    if (tally.coding.bits() == null) {
      tally.coding = coding;
    }
    return tally;
  }

  private static final class Tally {
    Coding coding = Coding.UNKNOWN;
    long records;
    long errors;
    long originalBytes;
    long compressedBytes;
    long codecNanos;

    Counts counts() {
      return new Counts(records, errors, originalBytes, compressedBytes, codecNanos);
    }
  }
}
