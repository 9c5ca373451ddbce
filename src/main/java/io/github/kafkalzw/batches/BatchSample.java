package io.github.kafkalzw.batches;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summingDouble;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.record.internal.SimpleRecord;
import org.apache.kafka.common.utils.Utils;

/**
 * The latest committed batches of a topic. Its means stand for the whole topic, since each
 * partition counts by its size; they are NaN where the sample has no record. Immutable and
 * thread-safe.
 */
public final class BatchSample {
  /**
   * What a log holds besides its committed batches, weighted as they are.
   *
   * @param markerBytes transaction markers, and batches that compaction has emptied
   * @param abortedBytes the batches of aborted transactions
   * @param offsets the offsets that both use up
   */
  record Overhead(double markerBytes, double abortedBytes, double offsets) {
    static final Overhead NONE = new Overhead(0, 0, 0);

    Overhead plus(Overhead other, double weight) {
      return new Overhead(
          markerBytes + weight * other.markerBytes,
          abortedBytes + weight * other.abortedBytes,
          offsets + weight * other.offsets);
    }
  }

  /** What is known of the topic besides its batches. */
  private record Facts(
      Overhead overhead,
      Activity activity,
      int replicas,
      long fetchedBytes,
      boolean passedOverLarge,
      boolean allPartitions,
      boolean thinned) {
    Facts withOverhead(Overhead other) {
      return new Facts(
          other, activity, replicas, fetchedBytes, passedOverLarge, allPartitions, thinned);
    }
  }

  /** Compaction that has removed a smaller share of the records changes no figure much. */
  private static final double THINNED = 0.1;

  /** Oldest first. Those of a way of writing that has ended weigh nothing. */
  private final List<StoredBatch> batches;

  private final Facts facts;

  private BatchSample(List<StoredBatch> batches, Facts facts) {
    this.batches = batches;
    this.facts = facts;
  }

  /** {@code partitions} counts all that hold records, sampled or not. */
  static BatchSample of(
      List<PartitionTail> tails,
      int partitions,
      int replicas,
      Activity activity,
      long fetchedBytes) {
    record Timed(long time, StoredBatch batch) {}
    // Where large batches use up the limit early, the partitions read stand for the others too.
    List<PartitionTail> read = tails.stream().filter(tail -> tail.offsetsSampled() > 0).toList();
    double scale = standFor(tails) / standFor(read);
    List<Timed> timed = new ArrayList<>();
    Overhead overhead = Overhead.NONE;
    for (PartitionTail tail : read) {
      double weight = scale * tail.standsFor() / tail.offsetsSampled();
      List<StoredBatch> log = tail.batches();
      RecordTimes timeline = new RecordTimes(log);
      int record = 0;
      for (StoredBatch batch : log) {
        timed.add(new Timed(timeline.time(record), batch.weighing(weight)));
        record += batch.records();
      }
      overhead = overhead.plus(tail.overhead(), weight);
    }
    return new BatchSample(
        timed.stream().sorted(comparingLong(Timed::time)).map(Timed::batch).toList(),
        new Facts(
            overhead,
            activity,
            replicas,
            fetchedBytes,
            tails.stream().anyMatch(PartitionTail::passedOverLarge),
            read.size() == partitions,
            read.stream().mapToDouble(PartitionTail::offsetsRemoved).sum()
                > THINNED * read.stream().mapToDouble(PartitionTail::offsetsSampled).sum()));
  }

  /**
   * The same, with means that count only the batches since its producers {@linkplain LastChange
   * last changed} their way of writing. The earlier ones still serve for training.
   */
  public BatchSample asWrittenNow() {
    int change = LastChange.in(batches);
    List<StoredBatch> weighed = new ArrayList<>(batches);
    for (int i = 0; i < change; i++) {
      weighed.set(i, batches.get(i).weighing(0));
    }
    return change == 0 ? this : standingForAll(weighed);
  }

  /** Whether {@link #asWrittenNow} has set earlier batches aside. */
  public boolean hasChanged() {
    return !batches.isEmpty() && batches.get(0).weight() == 0;
  }

  /**
   * The latest batches with their values decoded, as many as fit in a sample. They keep the bytes
   * that they take in the log.
   */
  public BatchSample decoded(UnaryOperator<byte[]> decode) {
    List<StoredBatch> latest = new ArrayList<>();
    long room = BatchSampler.MAX_BYTES;
    for (int i = batches.size() - 1; i >= 0 && room > 0; i--) {
      StoredBatch stored = batches.get(i);
      List<SimpleRecord> records = new ArrayList<>();
      while (records.size() < stored.records() && room > 0) {
        SimpleRecord record = Batch.withValue(stored.batch().records().get(records.size()), decode);
        room -= record.value() == null ? 0 : record.value().remaining();
        records.add(record);
      }
      // A part of a batch compresses worse than the whole.
      if (records.size() == stored.records() || latest.isEmpty()) {
        latest.add(stored.part(0, records.size()).holding(new Batch(records)));
      }
    }
    Collections.reverse(latest);
    return standingForAll(latest);
  }

  /**
   * The part of the topic that lies in batches with such a value, with its share of the overhead.
   * What {@link #asWrittenNow} has set aside stays.
   */
  public BatchSample inBatchesWith(Predicate<byte[]> value) {
    List<StoredBatch> part =
        batches.stream()
            .filter(each -> each.weight() == 0 || valuesOf(List.of(each)).stream().anyMatch(value))
            .toList();
    double share = new BatchSample(part, facts).recordsHeld() / recordsHeld();
    return new BatchSample(part, facts.withOverhead(Overhead.NONE.plus(facts.overhead(), share)));
  }

  private BatchSample standingForAll(List<StoredBatch> some) {
    double scale = recordsHeld() / new BatchSample(some, facts).recordsHeld();
    return new BatchSample(
        some.stream().map(each -> each.weighing(scale * each.weight())).toList(), facts);
  }

  /** The sampled records, with tombstones. */
  public int records() {
    return batches.stream().mapToInt(StoredBatch::records).sum();
  }

  /** The bytes of batches that the brokers sent for this sample. */
  public long fetchedBytes() {
    return facts.fetchedBytes();
  }

  /** Whether a record was left out because it alone is larger than a sample. */
  public boolean passedOverLarge() {
    return facts.passedOverLarge();
  }

  /** The values from all partitions, oldest first, without tombstones and empty ones. */
  public List<byte[]> values() {
    return valuesOf(batches);
  }

  /** Those of the {@link #values} that {@link #asWrittenNow} has not set aside. */
  public List<byte[]> presentValues() {
    return valuesOf(batches.stream().filter(stored -> stored.weight() > 0).toList());
  }

  public double recordsPerBatch() {
    return total(StoredBatch::records)
        / total(batch -> (double) batch.records() / batch.recordsInWhole());
  }

  /** The bytes in one replica's log for each committed record, markers and aborted ones counted. */
  public double bytesPerRecord() {
    return withOverhead(total(StoredBatch::bytes) / recordsHeld());
  }

  /** The {@code compression.type} under which most of the records lie. */
  public String compressionType() {
    return sharesOfCompressionTypes().entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse("none");
  }

  /** The share of the records that lies under each {@code compression.type}. */
  public Map<String, Double> sharesOfCompressionTypes() {
    double records = recordsHeld();
    return batches.stream()
        .collect(
            groupingBy(
                StoredBatch::compressionType,
                TreeMap::new,
                summingDouble(batch -> batch.weight() * batch.records() / records)));
  }

  /** The committed records written in a day, at the rate of {@link #activity}; NaN without one. */
  public double recordsPerDay() {
    double committed = recordsHeld() / (recordsHeld() + facts.overhead().offsets());
    return activity().offsetsPerDay() * committed;
  }

  /** About as many committed records as the topic holds. */
  public double recordsHeld() {
    return total(StoredBatch::records);
  }

  public Activity activity() {
    return facts.activity();
  }

  /** The topic's replication factor. */
  public int replicas() {
    return facts.replicas();
  }

  boolean hasAllPartitions() {
    return facts.allPartitions();
  }

  /** Whether compaction has removed records from among the sampled ones. */
  boolean isThinned() {
    return facts.thinned();
  }

  /** Oldest first. */
  List<StoredBatch> batches() {
    return batches;
  }

  double plainBytesPerRecord() {
    return total(stored -> (double) stored.batch().plainBytes()) / recordsHeld();
  }

  /**
   * Adds a record's share of the {@link Overhead} to what it takes in its own batch. Aborted
   * batches grow and shrink as the committed ones do, and markers stay as they are.
   */
  double withOverhead(double bytesPerRecord) {
    Overhead overhead = facts.overhead();
    double withAborted = 1 + overhead.abortedBytes() / total(StoredBatch::bytes);
    return withAborted * bytesPerRecord + overhead.markerBytes() / recordsHeld();
  }

  static List<byte[]> valuesOf(List<StoredBatch> batches) {
    return batches.stream()
        .flatMap(stored -> stored.batch().records().stream())
        .sorted(comparingLong(SimpleRecord::timestamp))
        .map(SimpleRecord::value)
        .filter(Objects::nonNull)
        .filter(value -> value.remaining() > 0)
        .map(Utils::toArray)
        .toList();
  }

  private static double standFor(List<PartitionTail> tails) {
    return tails.stream().mapToDouble(PartitionTail::standsFor).sum();
  }

  private double total(ToDoubleFunction<StoredBatch> figure) {
    return batches.stream().mapToDouble(each -> each.weight() * figure.applyAsDouble(each)).sum();
  }
}
