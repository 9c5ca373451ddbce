package io.github.kafkalzw.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.monitor.DictionaryHistory.Change;
import io.github.kafkalzw.monitor.Traffic.Point;
import io.github.kafkalzw.testing.Report;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

class MetricsHistoryTest {
  private static final long START = Instant.parse("2026-01-05T00:00:00Z").toEpochMilli();
  private static final Comparator<Double> ROUGHLY =
      Comparator.comparingLong(value -> Math.round(value * 100));

  private long now = START + 60_000;
  private final MetricsHistory history = new MetricsHistory(() -> Instant.ofEpochMilli(now));

  @Test
  void addsUpAllWritersButNoReader() {
    add(Report.on("orders").instance("a"), 0);
    add(Report.on("orders").instance("b"), 0);
    add(Report.on("logs").instance("a"), 0);
    add(Report.on("orders").readBy("billing"), 0);

    assertThat(details().total().savedBytes()).isEqualTo(24_000);
    assertThat(details().chart().get(0).originalPerSecond()).isEqualTo(6000);
    assertThat(details().instances().rows()).hasSize(2);
    assertThat(history.summaries())
        .extracting(row -> row.job().topic() + "/" + row.job().reader() + row.total().records())
        .containsExactly("logs/100", "orders/200", "orders/billing100");
  }

  @Test
  void neverAddsUpTwoReadersOfOneTopic() {
    add(Report.on("orders").readBy("billing"), 0);
    add(Report.on("orders").readBy("shipping").counts(1, 0, 50, 10), 0);
    var shipping = new Job(Operation.DECOMPRESS, "orders", "shipping");

    assertThat(details().total().records()).isEqualTo(100);
    assertThat(history.details(shipping, Range.MINUTES).orElseThrow().total().records()).isOne();
  }

  @Test
  void aSteadyFlowGivesAFlatLineWhereWindowsAndBucketsDoNotLineUp() {
    for (long start = START + 300; start < START + 200_000; start += 5000) {
      now = start + 5000;
      history.add(Report.on("orders").window(start, now).build());
    }
    now += 8000;

    for (Range range : Range.values()) {
      assertThat(history.details(null, range).orElseThrow().chart())
          .extracting(Point::originalPerSecond)
          .usingElementComparator(ROUGHLY)
          .containsOnly(2000.0);
    }
  }

  @Test
  void givesNoRateForATimeOnWhichAnInstanceMayStillReport() {
    for (int second = 0; second < 55; second += 5) {
      add(Report.on("orders").instance("a"), second);
      add(Report.on("orders").instance("b"), second);
    }
    add(Report.on("orders").instance("a"), 55);

    assertThat(details().recordsPerSecond()).isCloseTo(40, within(0.01));
    assertThat(details().chart()).extracting(Point::originalPerSecond).containsOnly(4000.0, null);
  }

  @Test
  void hasARateFromTheFirstReportOn() {
    add(Report.on("orders"), 55);

    assertThat(details().recordsPerSecond()).isCloseTo(20, within(0.01));
  }

  @Test
  void turnsStaleWhenReportsStopButKeepsItsChart() {
    add(Report.on("orders"), 55);
    assertThat(details().stale()).isFalse();

    now += Duration.ofDays(30).toMillis();

    assertThat(details().stale()).isTrue();
    assertThat(details().recordsPerSecond()).isZero();
    assertThat(details().chart()).extracting(Point::ratio).containsOnly(5.0);
  }

  @Test
  void marksEachChangeOfDictionaryOnceThoughInstancesChangeAtDifferentTimes() {
    add(Report.on("orders"), 0);
    add(Report.on("orders").instance("a").dictionary("aaaaaaaa"), 5);
    add(Report.on("orders").instance("b"), 5);
    add(Report.on("orders").instance("a").dictionary("bbbbbbbb"), 10);
    add(Report.on("orders").instance("b").dictionary("aaaaaaaa"), 10);
    add(Report.on("orders").instance("b").dictionary("aaaaaaaa"), 15);
    add(Report.on("orders").dictionary("bbbbbbbb"), 15);

    assertThat(details().changes())
        .containsExactly(
            new Change(START + 10_000, "bbbbbbbb"), new Change(START + 5000, "aaaaaaaa"));
    assertThat(history.summaries().get(0).dictionaryId()).isEqualTo("bbbbbbbb");
  }

  @Test
  void marksTheWayBackToAnOlderDictionary() {
    add(Report.on("orders").dictionary("aaaaaaaa"), 0);
    add(Report.on("orders").dictionary("bbbbbbbb"), 5);
    add(Report.on("orders").dictionary("aaaaaaaa"), 10);

    assertThat(details().changes())
        .extracting(Change::dictionaryId)
        .containsExactly("aaaaaaaa", "bbbbbbbb", "aaaaaaaa");
  }

  @Test
  void theDictionaryIsInUseUntilItsLastWriterHasLostIt() {
    for (int second = 0; second < 20; second += 5) {
      add(Report.on("orders").instance("a").dictionary("aaaaaaaa"), second);
      add(Report.on("orders").instance("b").reason("forbidden"), second + 1);
    }
    assertThat(details().inUse().dictionaryId()).isEqualTo("aaaaaaaa");
    assertThat(details().changes()).hasSize(1);

    for (int second = 20; second < 40; second += 5) {
      add(Report.on("orders").instance("a").reason("unreachable"), second);
    }
    assertThat(details().inUse().dictionaryId()).isNull();
    assertThat(history.summaries().get(0).reasons()).containsExactly("forbidden", "unreachable");
  }

  @Test
  void aStopStandsUntilAWindowThatEndedAfterItInWhateverOrderReportsCome() {
    add(Report.on("orders").stoppedBy("malformed", 7), 0);
    add(Report.on("orders"), -1);
    add(Report.on("orders").application("another"), 20);
    assertThat(history.troubles()).extracting(Trouble::offset).containsExactly(7L);

    add(Report.on("logs"), 30);
    add(Report.on("orders").stoppedBy("malformed", 8), 10);
    assertThat(history.troubles()).isEmpty();
  }

  @Test
  void aStopEndsThoughTheAppsNewWorkFallsIntoTheWindowThatWasOpenAtIt() {
    add(Report.on("orders").stoppedBy("malformed", 7), 10);
    history.add(Report.on("orders").instance("2@host").window(START, START + 60_000).build());
    assertThat(history.stops()).isEmpty();

    add(Report.on("orders").instance("2@host").stoppedBy("malformed", 9), 56);
    assertThat(history.troubles()).extracting(Trouble::offset).containsExactly(9L);
  }

  @Test
  void theRatioOfTheDictionariesInUseLeavesOutTopicsThatHaveNone() {
    add(Report.on("logs").reason("configured").counts(900, 0, 90_000, 45_000), 0);
    assertThat(details().inUse().total().ratio()).isEqualTo(2);

    add(Report.on("orders").dictionary("aaaaaaaa"), 0);
    assertThat(details().inUse().total().ratio()).isEqualTo(5);
  }

  @Test
  void troubleThatIsOverStaysAsHistoryUnlessTheTopicHasWrittenSince() {
    add(Report.on("orders").instance("old").reason("forbidden"), 0);
    add(Report.on("logs").reason("memory").counts(1, 1, 9, 3), 0);
    assertThat(history.troubles()).hasSize(3).allMatch(Trouble::current);

    now += Duration.ofDays(2).toMillis();
    add(Report.on("orders").instance("new").dictionary("aaaaaaaa"), 600);

    assertThat(history.troubles())
        .noneMatch(Trouble::current)
        .extracting(trouble -> trouble.job().topic() + " " + trouble.kind())
        .containsExactly("logs NO_DICTIONARY", "logs ERRORS");
  }

  @Test
  void tombstonesAreNoChangeOfDictionary() {
    add(Report.on("orders").dictionary("aaaaaaaa"), 0);
    add(Report.on("orders").counts(3, 0, 0, 0), 10);

    assertThat(history.summaries().get(0).dictionaryId()).isEqualTo("aaaaaaaa");
  }

  @Test
  void aReportFromTheFutureDoesNotPushOthersOffTheChart() {
    add(Report.on("orders"), 0);
    add(Report.on("orders"), 1_000_000_000);

    assertThat(details().chart()).hasSize(60).first().extracting(Point::ratio).isEqualTo(5.0);
  }

  @Test
  void windowsOfNoLengthAndOfAllTimeAreCounted() {
    history.add(Report.on("orders").window(now, now).build());
    history.add(Report.on("orders").window(0, now).build());

    assertThat(details().total().records()).isEqualTo(200);
    assertThat(details().recordsPerSecond()).isFinite();
  }

  @Test
  void keepsABoundedHistoryButExactTotals() {
    now = START + Duration.ofDays(1).toMillis();
    for (int i = 0; i < 3000; i++) {
      add(Report.on("topic-" + i), i * 5L);
      add(Report.on("busy").instance("i" + i).dictionary("d" + i).counts(100, 1, 9, 3), i * 5L);
    }
    Details busy =
        history.details(new Job(Operation.COMPRESS, "busy", ""), Range.MINUTES).orElseThrow();

    assertThat(history.summaries()).hasSize(MetricsHistory.KEPT_JOBS);
    assertThat(details().total().records()).isEqualTo(600_000);
    assertThat(busy.chart()).hasSize(600).extracting(Point::ratio).doesNotContainNull();
    assertThat(busy.chart().get(0).originalPerSecond()).isCloseTo(1.8, within(0.001));
    assertThat(busy.dictionaries().rows()).hasSize(20);
    assertThat(busy.changes()).hasSize(20);
    assertThat(busy.errors().rows()).hasSize(10);
    assertThat(busy.instances().rows()).hasSize(50);
    assertThat(List.of(busy.dictionaries(), busy.errors(), busy.instances()))
        .allMatch(Details.Rows::cutShort);
    assertThat(history.hasForgottenJobs()).isTrue();
  }

  /** Adds the report for the five seconds from this second on. */
  private void add(Report report, long second) {
    history.add(report.window(START + second * 1000, START + second * 1000 + 5000).build());
  }

  private Details details() {
    return history.details(null, Range.MINUTES).orElseThrow();
  }
}
