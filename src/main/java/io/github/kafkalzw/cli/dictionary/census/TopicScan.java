package io.github.kafkalzw.cli.dictionary.census;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Progress;
import io.github.kafkalzw.settings.ClientSettings;
import io.github.kafkalzw.store.Deadline;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Reads topics to their present ends, open and aborted transactions too. A second call reads what
 * has come since the first. Not thread-safe.
 */
final class TopicScan {
  private static final Duration POLL = Duration.ofMillis(200);

  /** By id, since a topic that is made again has new records at old offsets. */
  private record Log(Uuid topicId, TopicPartition partition) {}

  private final ClientSettings cluster;
  private final Duration wait;
  private final Map<Log, Long> readUpTo = new HashMap<>();

  /** Gives up after {@code wait} without progress. */
  TopicScan(ClientSettings cluster, Duration wait) {
    this.cluster = cluster;
    this.wait = wait;
  }

  void read(
      Collection<TopicDescription> topics,
      java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> each) {
    Map<TopicPartition, Log> logs = new HashMap<>();
    for (TopicDescription topic : topics) {
      for (var info : topic.partitions()) {
        var partition = new TopicPartition(topic.name(), info.partition());
        logs.put(partition, new Log(topic.topicId(), partition));
      }
    }
    if (logs.isEmpty()) {
      return;
    }
    try (Consumer<byte[], byte[]> consumer = newConsumer()) {
      consumer.assign(logs.keySet());
      Map<TopicPartition, Long> starts = consumer.beginningOffsets(logs.keySet(), wait);
      Map<TopicPartition, Long> ends = consumer.endOffsets(logs.keySet(), wait);
      for (Log log : logs.values()) {
        long start = offset(starts, log);
        long done = readUpTo.getOrDefault(log, start);
        // A log that has shrunk hands out its offsets again.
        consumer.seek(log.partition(), done > offset(ends, log) ? start : Math.max(start, done));
      }
      readTo(ends, consumer, each);
      logs.values().forEach(log -> readUpTo.put(log, offset(ends, log)));
    }
  }

  private void readTo(
      Map<TopicPartition, Long> ends,
      Consumer<byte[], byte[]> consumer,
      java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> each) {
    Map<TopicPartition, Long> unfinished = new HashMap<>(ends);
    long left = offsetsLeft(consumer, unfinished);
    Deadline stalled = Deadline.after(wait);
    try (Progress progress = Progress.ofSteps("Records", left)) {
      while (left > 0) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
          var partition = new TopicPartition(record.topic(), record.partition());
          if (record.offset() < ends.getOrDefault(partition, 0L)) {
            each.accept(record);
            progress.step();
          }
        }
        long before = left;
        left = offsetsLeft(consumer, unfinished);
        if (left < before) {
          stalled = Deadline.after(wait);
        } else if (stalled.hasPassed()) {
          throw CommandException.failed(
              "Cannot read %s to its end: no answer in time. Check that its brokers are up."
                  .formatted(unfinished.keySet().iterator().next().topic()));
        }
      }
    }
  }

  /** Pauses and removes the partitions that have none left. */
  private long offsetsLeft(Consumer<?, ?> consumer, Map<TopicPartition, Long> ends) {
    long total = 0;
    for (Map.Entry<TopicPartition, Long> end : Map.copyOf(ends).entrySet()) {
      long left = end.getValue() - consumer.position(end.getKey(), wait);
      if (left > 0) {
        total += left;
      } else {
        consumer.pause(List.of(end.getKey()));
        ends.remove(end.getKey());
      }
    }
    return total;
  }

  private static long offset(Map<TopicPartition, Long> offsets, Log log) {
    Long offset = offsets.get(log.partition());
    if (offset == null) {
      throw CommandException.failed(
          "Cannot learn where " + log.partition() + " starts and ends. Try again.");
    }
    return offset;
  }

  private Consumer<byte[], byte[]> newConsumer() {
    Map<String, Object> settings = cluster.forClient("census");
    settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    settings.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_uncommitted");
    settings.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 5_000);
    settings.put(ConsumerConfig.FETCH_MAX_BYTES_CONFIG, 8 << 20);
    settings.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50);
    return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }
}
