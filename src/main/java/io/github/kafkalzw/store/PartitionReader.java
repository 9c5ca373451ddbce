package io.github.kafkalzw.store;

import io.github.kafkalzw.settings.LzwConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;

/** Reads ranges of one partition of a dictionary topic, within a deadline. Not thread-safe. */
final class PartitionReader {
  private static final Duration POLL = Duration.ofMillis(100);

  private final Clients clients;
  private final LogBounds.Partition partition;
  private final Deadline deadline;

  PartitionReader(Clients clients, LogBounds.Partition partition, Deadline deadline) {
    this.clients = clients;
    this.partition = partition;
    this.deadline = deadline;
  }

  /** Hands over the records from {@code from} to just before {@code to}. */
  void read(long from, long to, java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> each) {
    readWhile(
        from,
        to,
        record -> {
          each.accept(record);
          return true;
        });
  }

  /** Hands over the records behind {@code last}. False, and none, if that one is not there. */
  boolean readBehind(
      RecordFingerprint last, java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> each) {
    var found = new AtomicBoolean();
    if (last.offset() >= partition.start()) {
      readWhile(
          last.offset(),
          partition.end(),
          record -> {
            if (found.get()) {
              each.accept(record);
            } else {
              found.set(RecordFingerprint.of(record).equals(last));
            }
            return found.get();
          });
    }
    return found.get();
  }

  private void readWhile(long from, long to, Predicate<ConsumerRecord<byte[], byte[]>> each) {
    if (from >= to) {
      return;
    }
    Consumer<byte[], byte[]> consumer = clients.consumer(LogBounds.inSync(partition.info()));
    consumer.assign(List.of(partition.name()));
    consumer.seek(partition.name(), from);
    long next = from;
    do {
      if (deadline.hasPassed() && isThrottled(consumer)) {
        throw new KafkaException(
            "a fetch quota holds this client back. What was read is kept, so try again; or raise the login's consumer_byte_rate, or "
                + LzwConfig.DICTIONARY_WAIT_MS
                + ".");
      }
      deadline.throwIfPassed();
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        if (record.offset() < next) {
          throw new KafkaException("it lost records while it was being read. Try again.");
        }
        next = record.offset() + 1;
        if (record.offset() < to && !each.test(record)) {
          return;
        }
      }
    } while (consumer.position(partition.name(), deadline.remaining()) < to);
  }

  private static boolean isThrottled(Consumer<?, ?> consumer) {
    return consumer.metrics().values().stream()
        .filter(metric -> metric.metricName().name().equals("fetch-throttle-time-max"))
        .anyMatch(metric -> metric.metricValue() instanceof Double millis && millis > 0);
  }

  /** Empty where the partition no longer has the offset. */
  Optional<ConsumerRecord<byte[], byte[]>> at(long offset) {
    List<ConsumerRecord<byte[], byte[]>> found = new ArrayList<>();
    if (offset >= partition.start()) {
      read(offset, Math.min(offset + 1, partition.end()), found::add);
    }
    return found.stream().findAny();
  }
}
