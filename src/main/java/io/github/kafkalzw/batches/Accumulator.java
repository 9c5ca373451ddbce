package io.github.kafkalzw.batches;

import io.github.kafkalzw.batches.Arrivals.Arrival;
import io.github.kafkalzw.batches.Arrivals.Sender;
import io.github.kafkalzw.batches.StoredBatch.Source;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.kafka.common.record.internal.DefaultRecord;
import org.apache.kafka.common.record.internal.DefaultRecordBatch;
import org.apache.kafka.common.record.internal.SimpleRecord;
import org.jspecify.annotations.Nullable;

/**
 * Batches one producer's records as Kafka's Java producer does. A batch is due when it has waited
 * for {@code linger.ms}, is full, or its transaction ends. Then a batch for each other partition on
 * the same broker goes with it, however young.
 *
 * <p>A compressed batch is full by an estimate of its ratio, which one small batch spoils for long.
 * That costs a tenth and more where records have no key, so it is followed too. Not thread-safe.
 */
final class Accumulator {
  // The constants of Kafka's MemoryRecordsBuilder and CompressionRatioEstimator.
  private static final double ESTIMATE_FACTOR = 1.05;
  private static final double ESTIMATE_RISE = 0.05;
  private static final double ESTIMATE_FALL = 0.005;

  private static final class Filling {
    final List<Arrival> arrivals = new ArrayList<>();
    final double ratio;
    double bytes = DefaultRecordBatch.RECORD_BATCH_OVERHEAD;

    Filling(double ratio) {
      this.ratio = ratio;
    }
  }

  /** The batches that wait for one broker. */
  private static final class Request {
    final Map<Integer, Filling> byPartition = new TreeMap<>();
    long opened;
  }

  private final Sender sender;
  private final long lingerMs;
  private final int batchSize;
  private final @Nullable RatioCurve compression;
  private final Map<Integer, Request> byLeader = new TreeMap<>();
  private final Map<Integer, Long> transactionByPartition = new HashMap<>();
  private final List<Filling> sent = new ArrayList<>();
  private final Random random = new Random(1);
  private double estimate;

  /** Where a sticky producer sends to, and how much it has sent there. */
  private Source stuckTo;

  private double bytesSinceSwitch;

  private Accumulator(
      Sender sender, long lingerMs, int batchSize, @Nullable RatioCurve compression) {
    this.sender = sender;
    this.lingerMs = lingerMs;
    this.batchSize = batchSize;
    this.compression = compression;
    this.estimate = compression == null ? 1 : compression.at(Integer.MAX_VALUE);
    this.stuckTo = sender.arrivals().get(0).stored().source();
  }

  /** The batches that these producers would send once they have run for a while. */
  static List<Burst> batches(
      List<Sender> senders, long lingerMs, int batchSize, String compressionType) {
    List<SimpleRecord> records =
        senders.stream().flatMap(each -> each.arrivals().stream()).map(Arrival::record).toList();
    RatioCurve compression =
        compressionType.equals("none") ? null : new RatioCurve(records, compressionType);
    List<Burst> batches = new ArrayList<>();
    for (Sender sender : senders) {
      Accumulator producer = new Accumulator(sender, lingerMs, batchSize, compression);
      producer.run();
      // The end of the sample would cut batches short, and spoil the estimate.
      double settled = producer.estimate;
      producer.flush();
      producer.sent.clear();
      producer.estimate = settled;
      producer.run();
      producer.flush();
      producer.sent.forEach(filling -> batches.add(producer.burstOf(filling)));
    }
    return batches;
  }

  private void run() {
    transactionByPartition.clear();
    sender.arrivals().forEach(this::append);
  }

  private void append(Arrival arrival) {
    followTransactions(arrival.stored().source());
    for (Request request : byLeader.values()) {
      if (arrival.time() - request.opened > lingerMs) {
        send(request);
      }
    }
    SimpleRecord record = arrival.record();
    int bytes = DefaultRecord.sizeInBytes(0, 0, record.key(), record.value(), record.headers());
    Source first = sender.sticky() ? stuckTo : arrival.stored().source();
    Filling open = requestFor(first).byPartition.get(first.partition());
    boolean full = open != null && open.bytes + bytes > batchSize;
    Source target = sender.sticky() && (open == null || full) ? switched() : first;
    if (full && target.partition() == first.partition()) {
      send(requestFor(first));
    }
    add(arrival, bytes, target);
    if (full && target.partition() != first.partition()) {
      // By the time that the full batch leaves, the next partition's has begun.
      send(requestFor(first));
    }
  }

  private void followTransactions(Source source) {
    Long before = transactionByPartition.put(source.partition(), source.transaction());
    if (before != null && before != source.transaction()) {
      flush();
      // The other partitions will show the same commit.
      transactionByPartition.keySet().retainAll(List.of(source.partition()));
    }
  }

  /** Any partition may be next, the same one too. */
  private Source switched() {
    if (bytesSinceSwitch >= batchSize) {
      stuckTo = sender.arrivals().get(random.nextInt(sender.arrivals().size())).stored().source();
      bytesSinceSwitch = 0;
    }
    return stuckTo;
  }

  private void add(Arrival arrival, int bytes, Source target) {
    Request request = requestFor(target);
    if (request.byPartition.isEmpty()) {
      request.opened = arrival.time();
    }
    double ratio = compression == null ? 1 : ESTIMATE_FACTOR * estimate;
    Filling batch =
        request.byPartition.computeIfAbsent(target.partition(), p -> new Filling(ratio));
    double before = batch.arrivals.isEmpty() ? 0 : batch.bytes;
    batch.arrivals.add(arrival);
    batch.bytes += batch.ratio * bytes;
    bytesSinceSwitch += batch.bytes - before;
  }

  private Request requestFor(Source source) {
    return byLeader.computeIfAbsent(source.leader(), leader -> new Request());
  }

  private void flush() {
    byLeader.values().forEach(this::send);
  }

  private void send(Request request) {
    for (Filling batch : request.byPartition.values()) {
      sent.add(batch);
      double seen = compression == null ? 1 : compression.at(batch.arrivals.size());
      estimate = Math.max(seen, estimate + (seen > estimate ? ESTIMATE_RISE : -ESTIMATE_FALL));
    }
    request.byPartition.clear();
  }

  private Burst burstOf(Filling filling) {
    Batch batch = new Batch(filling.arrivals.stream().map(Arrival::record).toList());
    double weight =
        filling.arrivals.stream().mapToDouble(each -> each.stored().weight()).average().orElse(0);
    return new Burst(List.of(batch), batchSize, weight);
  }
}
