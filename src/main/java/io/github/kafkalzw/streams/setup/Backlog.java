package io.github.kafkalzw.streams.setup;

import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Samples the records that the app has yet to read. A long backlog drifts, so the sample comes from
 * several stretches of every partition, each in proportion to its length.
 */
public final class Backlog {
  private static final int STRETCHES = 4;
  private static final Duration TIME_LIMIT = Duration.ofSeconds(20);
  private static final Duration POLL = Duration.ofMillis(100);

  /** Only the start of a longer value is taken, so that a few cannot fill the sample. */
  private static final int MAX_VALUE_BYTES = Exclusion.CUT_RECORD_BYTES;

  private final Consumer<byte[], byte[]> consumer;
  private final UnaryOperator<byte[]> reader;
  private final long deadline = System.nanoTime() + TIME_LIMIT.toNanos();
  private final List<byte[]> sample = new ArrayList<>();
  private long sampleBytes;

  /** What is left to read of one partition in one stretch. */
  private static final class Quota {
    final long endOffset;
    long bytes;

    Quota(long endOffset, long bytes) {
      this.endOffset = endOffset;
      this.bytes = bytes;
    }
  }

  private Backlog(Consumer<byte[], byte[]> consumer, UnaryOperator<byte[]> reader) {
    this.consumer = consumer;
    this.reader = reader;
  }

  /**
   * Returns what the reader makes of the values from the committed offsets on, up to what the
   * trainer can use.
   */
  public static List<byte[]> sample(
      Consumer<byte[], byte[]> consumer,
      TopicFacts input,
      Map<TopicPartition, Long> committed,
      UnaryOperator<byte[]> reader) {
    List<TopicPartition> partitions = input.topicPartitions();
    consumer.assign(partitions);
    Map<TopicPartition, Long> starts = new HashMap<>(consumer.beginningOffsets(partitions));
    starts.replaceAll((partition, first) -> Math.max(first, committed.getOrDefault(partition, 0L)));
    Map<TopicPartition, Long> lengths = new HashMap<>(consumer.endOffsets(partitions));
    lengths.replaceAll((partition, end) -> end - starts.getOrDefault(partition, end));
    lengths.values().removeIf(length -> length <= 0);

    Backlog backlog = new Backlog(consumer, reader);
    for (int stretch = 0; stretch < STRETCHES; stretch++) {
      backlog.read(backlog.seek(stretch, starts, lengths));
    }
    return backlog.sample;
  }

  private Map<TopicPartition, Quota> seek(
      int stretch, Map<TopicPartition, Long> starts, Map<TopicPartition, Long> lengths) {
    double total = lengths.values().stream().mapToDouble(Long::doubleValue).sum();
    long room = (DictionaryTrainer.MAX_SAMPLE_BYTES - sampleBytes) / (STRETCHES - stretch);
    Map<TopicPartition, Quota> quotas = new HashMap<>();
    lengths.forEach(
        (partition, length) -> {
          long start = starts.getOrDefault(partition, 0L);
          consumer.seek(partition, start + length * stretch / STRETCHES);
          long end = start + length * (stretch + 1) / STRETCHES;
          quotas.put(partition, new Quota(end, (long) Math.ceil(room * (length / total))));
        });
    return quotas;
  }

  private void read(Map<TopicPartition, Quota> quotas) {
    while (!quotas.isEmpty() && !isFull() && deadline - System.nanoTime() > 0) {
      consumer.pause(consumer.assignment());
      consumer.resume(quotas.keySet());
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        Quota quota = quotas.get(new TopicPartition(record.topic(), record.partition()));
        if (quota != null && quota.bytes > 0 && record.offset() < quota.endOffset) {
          quota.bytes -= take(record);
        }
      }
      quotas
          .entrySet()
          .removeIf(
              entry ->
                  entry.getValue().bytes <= 0
                      || consumer.position(entry.getKey()) >= entry.getValue().endOffset);
    }
  }

  private int take(ConsumerRecord<byte[], byte[]> record) {
    byte[] value = record.value() == null || isFull() ? null : reader.apply(record.value());
    if (value == null || value.length == 0) {
      return 0;
    }
    int bytes = Math.min(value.length, MAX_VALUE_BYTES);
    sample.add(bytes == value.length ? value : Arrays.copyOf(value, bytes));
    sampleBytes += bytes;
    return bytes;
  }

  private boolean isFull() {
    return sampleBytes >= DictionaryTrainer.MAX_SAMPLE_BYTES;
  }
}
