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
  private @Nullable String lastErrorCause;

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
  synchronized void countError(Coding coding, LastError error) {
    Tally tally = tallyOf(coding);
    tally.errors++;
    tally.lastError = error;
    lastErrorCause = error.cause();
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
          new MetricsRecord(
              origin,
              topic,
              null,
              start,
              nowMillis,
              tally.coding,
              tally.counts(),
              tally.lastError));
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

  /** Returns the cause of the last error in any window. */
  synchronized @Nullable String lastErrorCause() {
    return lastErrorCause;
  }

  private Tally tallyOf(Coding coding) {
    Tally tally = tallies.computeIfAbsent(coding.dictionaryId(), id -> new Tally());
    tally.coding = tally.coding.followedBy(coding);
    return tally;
  }

  private static final class Tally {
    Coding coding = Coding.UNKNOWN;
    @Nullable LastError lastError;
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
