package io.github.kafkalzw.batches;

import static io.github.kafkalzw.batches.Activity.DAY;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;

/**
 * Finds a topic's {@link Activity}. A broker finds a time at the first record that is stamped so
 * late, and thus one stray timestamp misleads it. So the sample is believed where it reaches back
 * far enough, and the broker elsewhere only after a check. Not thread-safe.
 */
final class RateMeter {
  /** Asks the brokers for the first record of each log with that timestamp or a later one. */
  interface Search {
    List<ListOffsetsResultInfo> firstFrom(List<LogRange> logs, ToLongFunction<LogRange> time);
  }

  /** A burst in the last seconds is no rate. */
  private static final Duration SHORTEST = Duration.ofMinutes(1);

  /** So few records of a large log may all be strays, or share a timestamp. */
  private static final int FEW = 100;

  /** The share of a day's offsets that may wrongly count. */
  private static final double TOLERANCE = 0.05;

  /**
   * What a partition got lately.
   *
   * @param age the time since the first of them
   * @param cut whether the day had more, which are deleted or cannot be found
   */
  private record Recent(long offsets, Duration age, boolean cut) {}

  private final long now;
  private final long dayAgo;
  private final List<Recent> recent = new ArrayList<>();
  private boolean holdsOlder;
  private Duration longestPeriod = DAY;
  private double offsetsUntold;

  private RateMeter(long now) {
    this.now = now;
    this.dayAgo = now - DAY.toMillis();
  }

  static Activity measure(List<LogRange> logs, List<PartitionTail> tails, Search search) {
    RateMeter meter = new RateMeter(System.currentTimeMillis());
    Map<LogRange, RecordTimes> timelines = new HashMap<>();
    List<LogRange> toSearch = new ArrayList<>(logs);
    for (PartitionTail tail : tails) {
      RecordTimes timeline = new RecordTimes(tail.unbrokenEnd());
      timelines.put(tail.log(), timeline);
      if (meter.addFromSample(tail, timeline)) {
        toSearch.remove(tail.log());
      }
    }
    RecordTimes none = new RecordTimes(List.of());
    meter.addFromBrokers(toSearch, log -> timelines.getOrDefault(log, none), search);
    return meter.activity(logs.stream().mapToDouble(LogRange::offsets).sum());
  }

  /** False if the sample does not settle it. */
  private boolean addFromSample(PartitionTail tail, RecordTimes timeline) {
    int size = timeline.size();
    int latest = Math.min(size, FEW);
    if (2 * timeline.times().skip(size - latest).filter(this::isPossible).count() < latest) {
      offsetsUntold += tail.log().offsets();
      return true;
    }
    long older = timeline.times().filter(time -> isPossible(time) && time < dayAgo).count();
    if (size == 0 || (older <= TOLERANCE * size && !tail.isWholeLog())) {
      return false;
    }
    holdsOlder |= older > 0;
    LongSummaryStatistics today = today(timeline);
    if (today.getCount() > 0) {
      // By their number, since timestamps need not be in order.
      LogRange log = tail.log();
      long first = older == 0 ? log.start() : timeline.offset(size - (int) today.getCount());
      recent.add(new Recent(log.end() - first, ageOf(today), older == 0 && log.start() > 0));
    }
    return true;
  }

  private void addFromBrokers(
      List<LogRange> logs, Function<LogRange, RecordTimes> timelines, Search search) {
    List<ListOffsetsResultInfo> firsts = search.firstFrom(logs, log -> dayAgo);
    Map<LogRange, Long> justLater = new HashMap<>();
    for (int i = 0; i < logs.size(); i++) {
      long time = firsts.get(i).timestamp();
      justLater.put(logs.get(i), isPossible(time) ? time + 1 : now);
    }
    List<ListOffsetsResultInfo> seconds =
        search.firstFrom(logs, log -> Objects.requireNonNull(justLater.get(log)));
    for (int i = 0; i < logs.size(); i++) {
      LogRange log = logs.get(i);
      ListOffsetsResultInfo first = firsts.get(i);
      long offsets = Math.max(0, log.end() - first.offset());
      // The records between the two answers are no later than the first: it is a stray if many are.
      long notLater =
          (seconds.get(i).offset() < 0 ? log.end() : seconds.get(i).offset()) - first.offset();
      if (first.offset() < 0) {
        holdsOlder = true;
      } else if (isPossible(first.timestamp()) && notLater <= Math.max(FEW, TOLERANCE * offsets)) {
        boolean older = first.offset() - log.start() > Math.min(FEW, TOLERANCE * log.offsets());
        holdsOlder |= older;
        Duration age = Duration.ofMillis(now - first.timestamp());
        recent.add(new Recent(offsets, age, !older && log.start() > 0));
      } else {
        addSampleAlone(log, timelines.apply(log));
      }
    }
  }

  private void addSampleAlone(LogRange log, RecordTimes timeline) {
    LongSummaryStatistics today = today(timeline);
    if (today.getCount() == 0) {
      offsetsUntold += log.offsets();
      return;
    }
    Duration age = ageOf(today);
    long first = timeline.offset(timeline.size() - (int) today.getCount());
    recent.add(new Recent(log.end() - first, age, true));
    longestPeriod = shorter(longestPeriod, atLeastShortest(age));
  }

  /** The partitions that tell stand for the others, if they hold most of the topic. */
  private Activity activity(double offsets) {
    if (2 * offsetsUntold > offsets) {
      return Activity.UNKNOWN;
    }
    Duration topicAge = recent.stream().map(Recent::age).max(Duration::compareTo).orElse(DAY);
    Duration period = holdsOlder ? DAY : atLeastShortest(topicAge);
    double offsetsPerDay = 0;
    for (Recent each : recent) {
      Duration own = each.cut() ? atLeastShortest(each.age()) : period;
      offsetsPerDay += (double) each.offsets() * DAY.toMillis() / own.toMillis();
    }
    double scale = offsetsUntold == 0 ? 1 : offsets / (offsets - offsetsUntold);
    return new Activity(scale * offsetsPerDay, shorter(period, longestPeriod));
  }

  private LongSummaryStatistics today(RecordTimes timeline) {
    return timeline.times().filter(time -> isPossible(time) && time >= dayAgo).summaryStatistics();
  }

  /** The producers' clocks may be a little ahead of ours. */
  private Duration ageOf(LongSummaryStatistics times) {
    return Duration.ofMillis(Math.max(now, times.getMax()) - times.getMin());
  }

  private boolean isPossible(long time) {
    return RecordTimes.isPossible(time, now);
  }

  private static Duration shorter(Duration one, Duration other) {
    return one.compareTo(other) < 0 ? one : other;
  }

  private static Duration atLeastShortest(Duration age) {
    return age.compareTo(SHORTEST) < 0 ? SHORTEST : age;
  }
}
