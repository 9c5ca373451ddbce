package io.github.kafkalzw.batches;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.record.internal.SimpleRecord;

/**
 * When each producer was handed each of some sampled records, as far as their timestamps tell.
 * Immutable and thread-safe.
 */
final class Arrivals {
  /**
   * One record.
   *
   * @param stored the batch in which it was found
   */
  record Arrival(long time, SimpleRecord record, StoredBatch stored) {}

  /**
   * One producer's records, oldest first.
   *
   * @param sticky whether it fills one partition at a time, as Java's does with records that have
   *     no key. Their partitions then follow from the batches, and not the other way round.
   */
  record Sender(List<Arrival> arrivals, boolean sticky) {}

  /** Threads that share a producer may overtake each other by so much. */
  private static final long OVERTAKING_MS = 50;

  /** Hardly a producer waits longer, so such a batch shows the times of events. */
  private static final long LONGEST_LINGER_MS = 5_000;

  /** The share of records that may be odd without spoiling a figure. */
  private static final double ODD = 0.1;

  /**
   * A sticky producer stays for {@code batch.size}; one that takes turns, for a record or a few.
   */
  private static final int STICKY_BYTES = 4_096;

  private static final double STICKY_RECORDS = 2.5;

  /** Two producers would have overlapped about so often, if none did. */
  private static final int CONVINCING_OVERLAPS = 10;

  /** Each partition's, in the log's order. */
  private final List<List<Arrival>> logs;

  private final BatchSample sample;

  private Arrivals(List<List<Arrival>> logs, BatchSample sample) {
    this.logs = logs;
    this.sample = sample;
  }

  /** {@code change} is applied to each value that is not null. */
  static Arrivals of(List<StoredBatch> batches, UnaryOperator<byte[]> change, BatchSample sample) {
    List<List<Arrival>> logs = new ArrayList<>();
    for (List<StoredBatch> log : byPartition(batches)) {
      RecordTimes timeline = new RecordTimes(log);
      List<Arrival> arrivals = new ArrayList<>();
      for (StoredBatch stored : log) {
        for (SimpleRecord record : stored.batch().records()) {
          long time = timeline.time(arrivals.size());
          arrivals.add(new Arrival(time, Batch.withValue(record, change), stored));
        }
      }
      logs.add(arrivals);
    }
    return new Arrivals(logs, sample);
  }

  /** Why the timestamps do not tell when the records were sent, if that shows. */
  Optional<String> doubt() {
    long now = System.currentTimeMillis();
    if (share(each -> !RecordTimes.isPossible(each.time, now)) > ODD) {
      return Optional.of("its timestamps are missing or lie in the future");
    }
    if (share(each -> each.time % 100 == 0) > 1 - ODD
        || all().stream().mapToLong(Arrival::time).distinct().limit(2).count() < 2) {
      return Optional.of("its timestamps are too coarse");
    }
    if (share(each -> each.stored.source().stampedByBroker() && each.stored.records() > 2) > 0.5) {
      return Optional.of("the broker gives all records of a batch one timestamp");
    }
    if (sample.isThinned()) {
      return Optional.of("compaction has removed some of its records");
    }
    if (share(each -> each.stored.source().producerId() < 0) > ODD && !seemsOneProducer()) {
      return Optional.of("its producers are not idempotent, and so cannot be told apart");
    }
    return showsEventTimes()
        ? Optional.of("its timestamps are not the times at which the records were sent")
        : Optional.empty();
  }

  List<Sender> senders() {
    List<Sender> senders = new ArrayList<>();
    for (List<Arrival> own : byProducer(all())) {
      own.sort(comparingLong(Arrival::time));
      boolean sticky = isSticky(own);
      senders.add(new Sender(sticky && !sample.hasAllPartitions() ? spliced(own) : own, sticky));
    }
    return senders;
  }

  private boolean showsEventTimes() {
    long odd = 0;
    for (List<Arrival> log : logs) {
      for (List<Arrival> own : byProducer(log)) {
        long latest = Long.MIN_VALUE + OVERTAKING_MS;
        Arrival opener = own.get(0);
        for (Arrival each : own) {
          opener = each.stored.offset() == opener.stored.offset() ? opener : each;
          boolean late = each.time - opener.time > LONGEST_LINGER_MS;
          odd += late || each.time < latest - OVERTAKING_MS ? 1 : 0;
          latest = each.time;
        }
      }
    }
    return odd > ODD * all().size();
  }

  /** One producer's batches in a partition follow each other, and those of several overlap. */
  private boolean seemsOneProducer() {
    double expected = 0;
    long seen = 0;
    for (List<Arrival> log : logs) {
      double open = 0;
      long batches = 0;
      for (int i = 1; i < log.size(); i++) {
        long step = log.get(i).time - log.get(i - 1).time;
        if (log.get(i).stored.offset() == log.get(i - 1).stored.offset()) {
          open += step;
        } else {
          batches++;
          seen += step < -1 ? 1 : 0;
        }
      }
      expected += batches * open / Math.max(1, log.get(log.size() - 1).time - log.get(0).time) / 2;
    }
    return expected >= CONVINCING_OVERLAPS && seen <= expected / CONVINCING_OVERLAPS;
  }

  private static boolean isSticky(List<Arrival> own) {
    double bytes = 0;
    int stays = 1;
    for (int i = 0; i < own.size(); i++) {
      Arrival each = own.get(i);
      if (each.record.key() != null) {
        return false;
      }
      bytes += each.record.value() == null ? 0 : each.record.value().remaining();
      // Within a millisecond the order of two partitions' records is not known.
      stays += i > 0 && movesOn(own, i) && each.time > own.get(i - 1).time ? 1 : 0;
    }
    return bytes / stays >= STICKY_BYTES && own.size() >= STICKY_RECORDS * stays;
  }

  /** Leaves out the time that the producer spent on partitions that were not sampled. */
  private static List<Arrival> spliced(List<Arrival> own) {
    List<Arrival> spliced = new ArrayList<>(own.subList(0, 1));
    long step = 0;
    for (int i = 1; i < own.size(); i++) {
      Arrival each = own.get(i);
      step = movesOn(own, i) ? step : each.time - own.get(i - 1).time;
      spliced.add(new Arrival(spliced.get(i - 1).time + step, each.record, each.stored));
    }
    return spliced;
  }

  private static boolean movesOn(List<Arrival> own, int i) {
    return own.get(i).stored.partition() != own.get(i - 1).stored.partition();
  }

  private double share(Predicate<Arrival> test) {
    return all().stream().mapToInt(each -> test.test(each) ? 1 : 0).average().orElse(0);
  }

  private List<Arrival> all() {
    return logs.stream().flatMap(List::stream).toList();
  }

  private static Collection<List<Arrival>> byProducer(List<Arrival> arrivals) {
    return arrivals.stream()
        .collect(groupingBy(each -> each.stored.source().producerId(), TreeMap::new, toList()))
        .values();
  }

  private static Collection<List<StoredBatch>> byPartition(List<StoredBatch> batches) {
    return batches.stream()
        .sorted(comparingLong(StoredBatch::offset))
        .collect(groupingBy(StoredBatch::partition, TreeMap::new, toList()))
        .values();
  }
}
