package io.github.kafkalzw.batches;

import io.github.kafkalzw.batches.BatchSample.Overhead;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.errors.OffsetOutOfRangeException;
import org.apache.kafka.common.message.FetchResponseData.PartitionData;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.record.internal.Record;
import org.apache.kafka.common.record.internal.RecordBatch;
import org.apache.kafka.common.record.internal.Records;
import org.apache.kafka.common.record.internal.SimpleRecord;
import org.apache.kafka.common.requests.FetchResponse;
import org.apache.kafka.common.utils.internals.BufferSupplier;

/**
 * The latest batches of one partition. Nothing tells beforehand how many bytes an offset stands
 * for, and compaction leaves gaps of any length. So it reads windows from the end backwards, each
 * sized by what the earlier ones held. Not thread-safe.
 */
final class PartitionTail {
  /** A window spans at most so many times the offsets read before it. */
  private static final int GROWTH = 32;

  private final LogRange log;
  private final double standsFor;
  private final Allowance allowance;
  private final BufferSupplier buffers;
  private final Map<Long, StoredBatch> byOffset = new TreeMap<>();
  private final Map<Long, TreeSet<Long>> markersByProducer = new HashMap<>();
  private Overhead overhead = Overhead.NONE;
  private long unbrokenFrom;
  private long offsetsInUse;
  private long offsetsRead;
  private double offsetsLeftOut;
  private long bytesRead;
  private long bytesHeld;
  private boolean passedOverLarge;
  private boolean full;

  /** {@code standsFor} is the number of the topic's offsets for which this partition is sampled. */
  PartitionTail(LogRange log, double standsFor, Allowance allowance, BufferSupplier buffers) {
    this.log = log;
    this.standsFor = standsFor;
    this.allowance = allowance;
    this.buffers = buffers;
    this.unbrokenFrom = log.end();
  }

  /** Reads about {@code share} bytes, and one batch however large, as far as the allowance goes. */
  void read(LogFetcher fetcher, long share) {
    long stop = Math.min(allowance.limit(), allowance.used() + share);
    long until = log.end();
    long span = 1;
    try {
      while (until > log.start() && span > 0 && mayGoOn(stop)) {
        until = readWindow(fetcher, Math.max(log.start(), until - span), until, stop);
        double costOfOffset = (double) Math.max(1, Math.max(bytesRead, bytesHeld)) / offsetsRead;
        long affordable = (long) ((stop - allowance.used()) / costOfOffset);
        long most = GROWTH * offsetsRead;
        span = byOffset.isEmpty() ? most : Math.min(most, affordable);
      }
    } catch (OffsetOutOfRangeException deletedMeanwhile) {
      // Retention has caught up with the sample, which ends here.
    }
  }

  /** In the log's order. */
  List<StoredBatch> batches() {
    return byOffset.values().stream().map(each -> each.inTransaction(markerAfter(each))).toList();
  }

  /** The latest batches, back to where the limit has left a hole. */
  List<StoredBatch> unbrokenEnd() {
    return byOffset.values().stream().filter(each -> each.offset() >= unbrokenFrom).toList();
  }

  boolean isWholeLog() {
    return unbrokenFrom <= log.start();
  }

  LogRange log() {
    return log;
  }

  /** The offsets that were read and that compaction has emptied. */
  long offsetsRemoved() {
    return Math.max(0, offsetsRead - offsetsInUse);
  }

  private long markerAfter(StoredBatch batch) {
    TreeSet<Long> markers = markersByProducer.get(batch.source().producerId());
    Long marker = markers == null ? null : markers.higher(batch.offset());
    return marker == null ? log.end() : marker;
  }

  Overhead overhead() {
    return overhead;
  }

  double standsFor() {
    return standsFor;
  }

  /** The offsets that {@link #batches} and {@link #overhead} cover, with the gaps between them. */
  double offsetsSampled() {
    return offsetsRead - offsetsLeftOut;
  }

  boolean passedOverLarge() {
    return passedOverLarge;
  }

  /** Markers and aborted batches alone do not use up a partition's share. */
  private boolean mayGoOn(long stop) {
    return !full && allowance.used() < (byOffset.isEmpty() ? allowance.limit() : stop);
  }

  /** Returns where the window began, which is before {@code from} if that is inside a batch. */
  private long readWindow(LogFetcher fetcher, long from, long until, long stop) {
    long first = from;
    long next = from;
    while (next < until && mayGoOn(stop)) {
      // What comes from beyond the window is wasted, so ask for no more than it seems to hold.
      double expected = (double) (until - next) * bytesRead / Math.max(1, offsetsRead);
      int maxBytes = (int) Math.max(1, Math.min((long) expected, allowance.left()));
      PartitionData answer = fetcher.fetch(log, next, maxBytes);
      Records records = FetchResponse.recordsOrFail(answer);
      allowance.addFetched(records.sizeInBytes());
      AbortedTransactions aborted = new AbortedTransactions(answer.abortedTransactions());
      long before = next;
      for (RecordBatch batch : records.batches()) {
        if (batch.baseOffset() >= until || full) {
          break;
        }
        first = Math.min(first, batch.baseOffset());
        offsetsRead +=
            batch.nextOffset() - Math.max(log.start(), Math.min(next, batch.baseOffset()));
        next = batch.nextOffset();
        add(batch, aborted.holds(batch));
      }
      if (next == before && !full) {
        // Compaction has left nothing of the rest of the window.
        offsetsRead += until - next;
        next = until;
      }
    }
    if (next >= until && !full && until == unbrokenFrom) {
      unbrokenFrom = first;
    }
    return first;
  }

  private void add(RecordBatch batch, boolean aborted) {
    batch.ensureValid();
    bytesRead += batch.sizeInBytes();
    int offsets = (int) (batch.nextOffset() - batch.baseOffset());
    int count = Objects.requireNonNullElse(batch.countOrNull(), offsets);
    offsetsInUse += count;
    if (batch.isControlBatch()) {
      markersByProducer
          .computeIfAbsent(batch.producerId(), id -> new TreeSet<>())
          .add(batch.baseOffset());
    }
    if (batch.isControlBatch() || count == 0) {
      overhead = overhead.plus(new Overhead(batch.sizeInBytes(), 0, count), 1);
    } else if (aborted) {
      overhead = overhead.plus(new Overhead(0, batch.sizeInBytes(), count), 1);
    } else {
      List<SimpleRecord> records = unpack(batch);
      if (batch.baseOffset() >= log.start()) {
        offsetsLeftOut += (double) offsets * (count - records.size()) / count;
      }
      if (!records.isEmpty()) {
        double bytes = (double) batch.sizeInBytes() * records.size() / count;
        byOffset.put(
            batch.baseOffset(),
            new StoredBatch(
                new StoredBatch.Source(
                    log.partition().partition(),
                    log.leader().id(),
                    batch.producerId(),
                    0,
                    batch.timestampType() == TimestampType.LOG_APPEND_TIME),
                Math.max(log.start(), batch.baseOffset()),
                new Batch(records),
                bytes,
                count,
                batch.compressionType().name,
                1));
      }
    }
  }

  /**
   * The records, as far as they fit. A batch can unpack to a thousand times its size. A part of one
   * compresses worse than the whole, so it is taken only by a sample that would be small without.
   */
  private List<SimpleRecord> unpack(RecordBatch batch) {
    List<SimpleRecord> records = new ArrayList<>();
    long cost = 0;
    try (var stream = batch.streamingIterator(buffers, allowance.limit())) {
      while (stream.hasNext()) {
        Record record = stream.next();
        long more = Allowance.costOf(record);
        if (more > allowance.limit()) {
          passedOverLarge = true;
          break;
        }
        if (cost + more > allowance.room()) {
          full = true;
          break;
        }
        // The log's start may lie inside a batch, and what is before it counts as deleted.
        if (record.offset() >= log.start()) {
          records.add(new SimpleRecord(record));
          cost += more;
        }
      }
    } catch (InvalidRecordException overTheLimit) {
      // The checksum was right, so the record's size is all that Kafka's reader can object to.
      passedOverLarge = true;
    }
    if (full && allowance.room() < allowance.limit() / 2) {
      return List.of();
    }
    allowance.addHeld(cost);
    bytesHeld += cost;
    return records;
  }
}
