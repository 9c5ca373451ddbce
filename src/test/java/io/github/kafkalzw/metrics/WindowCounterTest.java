package io.github.kafkalzw.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WindowCounterTest {
  private static final Origin ORIGIN =
      new Origin(Origin.Source.SERDE, "a", "i", Operation.COMPRESS);
  private static final Coding RECORD_MODE = Coding.recordMode(12);
  private static final Coding DICTIONARY = Coding.dictionary(7, 16, 300);
  private static final LastError MALFORMED = new LastError("malformed", null, null, false);
  private static final LastError TOO_LARGE = new LastError("too-large", null, null, false);

  private final WindowCounter counter = new WindowCounter("t", 1000);

  @Test
  void givesOneRecordForEachDictionary() {
    counter.count(Coding.UNKNOWN, 0, 0, 0);
    counter.count(RECORD_MODE, 100, 90, 5);
    counter.count(DICTIONARY, 100, 20, 7);
    counter.countError(DICTIONARY, TOO_LARGE);
    counter.countError(Coding.UNKNOWN, MALFORMED);

    assertThat(counter.closeWindow(ORIGIN, 6000))
        .containsExactly(
            new MetricsRecord(
                ORIGIN,
                "t",
                null,
                1000,
                6000,
                RECORD_MODE,
                new Counts(2, 1, 100, 90, 5),
                MALFORMED),
            new MetricsRecord(
                ORIGIN,
                "t",
                null,
                1000,
                6000,
                DICTIONARY,
                new Counts(1, 1, 100, 20, 7),
                TOO_LARGE));
  }

  @Test
  void aWindowHasItsLastReasonAndItsLastError() {
    counter.count(new Coding(12, null, 0, "learning"), 100, 90, 5);
    counter.countError(RECORD_MODE, TOO_LARGE);
    counter.count(new Coding(12, null, 0, "forbidden"), 100, 90, 5);
    counter.countError(Coding.UNKNOWN, MALFORMED);
    MetricsRecord first = counter.closeWindow(ORIGIN, 6000).get(0);
    counter.count(DICTIONARY, 100, 20, 7);
    MetricsRecord second = counter.closeWindow(ORIGIN, 11_000).get(0);

    assertThat(first.coding().reason()).isEqualTo("forbidden");
    assertThat(first.lastError()).isEqualTo(MALFORMED);
    assertThat(second.coding().reason()).isNull();
    assertThat(second.lastError()).isNull();
    assertThat(counter.lastErrorCause()).isEqualTo("malformed");
  }

  @Test
  void anIdleWindowGivesNoRecordAndTheNextStartsWhereItEnded() {
    assertThat(counter.closeWindow(ORIGIN, 6000)).isEmpty();
    counter.count(RECORD_MODE, 1, 1, 1);

    assertThat(counter.closeWindow(ORIGIN, 11_000).get(0).windowStart()).isEqualTo(6000);
  }

  @Test
  void aClockThatStepsBackStillGivesAReadableRecord() {
    counter.count(RECORD_MODE, 1, 1, 1);

    assertThat(MetricsRecord.parse(counter.closeWindow(ORIGIN, 500).get(0).toJson())).isPresent();
  }

  @Test
  void losesNoCountWhileWindowsCloseUnderOtherThreads() {
    CompletableFuture<Void> counting =
        CompletableFuture.runAsync(
            () ->
                IntStream.range(0, 200_000)
                    .parallel()
                    .forEach(i -> counter.count(DICTIONARY, 3, 2, 1)));

    Counts total = Counts.ZERO;
    boolean done = false;
    while (!done) {
      done = counting.isDone();
      for (MetricsRecord record : counter.closeWindow(ORIGIN, 2000)) {
        total = total.plus(record.counts());
      }
    }

    assertThat(total).isEqualTo(new Counts(200_000, 0, 600_000, 400_000, 200_000));
  }
}
