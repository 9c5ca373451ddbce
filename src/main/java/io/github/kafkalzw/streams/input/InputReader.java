package io.github.kafkalzw.streams.input;

import io.github.kafkalzw.streams.counting.Drain;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.CloseOptions.GroupMembershipOperation;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What the app adds to the calls that Streams makes on its input consumer, under either group
 * protocol. Belongs to one stream thread.
 */
final class InputReader {
  private static final Logger LOG = LoggerFactory.getLogger(InputReader.class);

  private final Consumer<byte[], byte[]> consumer;
  private final InputIds ids;
  private final Drain drain;
  private final ObjLongConsumer<String> onSkip;
  private final IdlePositions idle;

  /** Positions that the log no longer has, until it is known where Streams has moved them. */
  private final Map<TopicPartition, Long> outOfRange = new HashMap<>();

  InputReader(
      Consumer<byte[], byte[]> consumer,
      InputIds ids,
      Duration renewal,
      Drain drain,
      ObjLongConsumer<String> onSkip) {
    this.consumer = consumer;
    this.ids = ids;
    this.drain = drain;
    this.onSkip = onSkip;
    this.idle = new IdlePositions(consumer, ids, renewal, System::nanoTime);
    drain.busy(this);
  }

  /**
   * Once a drain has begun, nothing more is fetched. Records that Streams still holds may open
   * another window, so a partition may report twice, in counts that add up. {@code
   * KafkaStreams.pause} cannot do this, since it also stops punctuation.
   */
  ConsumerRecords<byte[], byte[]> poll(Supplier<ConsumerRecords<byte[], byte[]>> poll) {
    if (drain.hasBegun()) {
      consumer.pause(consumer.assignment());
      drain.done(this);
    }
    try {
      // Nothing that can throw comes after the poll, or its records would never reach Streams.
      reportMoves();
      idle.renew();
      ConsumerRecords<byte[], byte[]> records = poll.get();
      for (TopicPartition partition : records.partitions()) {
        List<ConsumerRecord<byte[], byte[]>> given = records.records(partition);
        reportMove(partition, given.get(0).offset());
        idle.noteGiven(partition, given.get(given.size() - 1).offset());
      }
      return records;
    } catch (OffsetOutOfRangeException e) {
      outOfRange.putAll(e.offsetOutOfRangePartitions());
      if (e instanceof LogTruncationException cut
          && cut.divergentOffsets().keySet().containsAll(cut.partitions())) {
        // As a consumer with a reset policy does. Streams would apply it, and copy all again.
        cut.divergentOffsets().forEach(consumer::seek);
        return ConsumerRecords.empty();
      }
      throw e;
    }
  }

  /** Streams asks for a task's committed offsets once, just before it lets the task read. */
  Map<TopicPartition, OffsetAndMetadata> startFrom(
      Map<TopicPartition, OffsetAndMetadata> committed) {
    Map<TopicPartition, OffsetAndMetadata> starts = new HashMap<>(committed);
    committed.forEach(
        (partition, offset) -> {
          if (offset != null && ids.isOfAnotherTopic(partition, offset)) {
            LOG.warn(
                "The committed offset {} of {} is that of an earlier topic of its name. Starting at 0.",
                offset.offset(),
                partition);
            consumer.seek(partition, 0);
            starts.put(partition, new OffsetAndMetadata(0));
          }
        });
    return starts;
  }

  Map<TopicPartition, OffsetAndMetadata> toCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {
    return ids.stamp(offsets);
  }

  /**
   * Streams would stay in the group, and hold its partitions until the session times out. With so
   * little state it is better to leave, as a plain consumer does, also after a failure.
   */
  CloseOptions closing(CloseOptions options) {
    drain.done(this);
    return options.withGroupMembershipOperation(GroupMembershipOperation.DEFAULT);
  }

  /** Nothing while the consumer has yet to ask a broker. */
  static Optional<Long> knownPosition(Consumer<?, ?> consumer, TopicPartition partition) {
    try {
      return Optional.of(consumer.position(partition, Duration.ZERO));
    } catch (TimeoutException unknown) {
      return Optional.empty();
    }
  }

  private void reportMoves() {
    if (!outOfRange.isEmpty()) {
      outOfRange.keySet().retainAll(consumer.assignment());
      for (TopicPartition partition : List.copyOf(outOfRange.keySet())) {
        knownPosition(consumer, partition).ifPresent(position -> reportMove(partition, position));
      }
    }
  }

  private void reportMove(TopicPartition partition, long to) {
    Long from = outOfRange.remove(partition);
    if (from == null || from == to) {
      return;
    }
    if (from < to) {
      LOG.warn(
          "Offsets {} to {} of {} are not copied, since the log no longer reached back to the app's position. Give the input a longer retention than the app is ever stopped or behind.",
          from,
          to - 1,
          partition);
      onSkip.accept(partition.topic(), to - from);
    } else {
      LOG.warn(
          "The log of {} has lost records before the app's offset {}, or is a new topic's. Going on at offset {}, so records may be copied again.",
          partition,
          from,
          to);
    }
  }
}
