package io.github.kafkalzw.streams.input;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits the positions that Streams leaves alone, because no record comes. The broker counts an
 * offset's age from its commit, and may drop an old one the moment that nobody reads its topic.
 * Belongs to one stream thread, and runs between its polls, so never beside a commit of Streams'.
 *
 * <p>A position is committed only if every record that Streams was given lies before the committed
 * offset. What lies between the two is then no record: markers, aborted records, or a gap.
 */
final class IdlePositions {
  private static final Logger LOG = LoggerFactory.getLogger(IdlePositions.class);
  private static final Duration LOOK = Duration.ofSeconds(2);
  private static final Duration COMMIT_TIMEOUT = Duration.ofSeconds(15);

  /** A position that needs nothing more until it moves or ages. */
  private record Kept(long position, long nanos) {}

  private final Consumer<?, ?> consumer;
  private final InputIds ids;
  private final Duration renewal;
  private final LongSupplier clock;

  /** The offset after the last record that Streams was given. */
  private final Map<TopicPartition, Long> given = new HashMap<>();

  private final Set<TopicPartition> givenSinceLook = new HashSet<>();
  private final Map<TopicPartition, Kept> kept = new HashMap<>();
  private long lastLook;

  IdlePositions(Consumer<?, ?> consumer, InputIds ids, Duration renewal, LongSupplier clock) {
    this.consumer = consumer;
    this.ids = ids;
    this.renewal = renewal;
    this.clock = clock;
    this.lastLook = clock.getAsLong();
  }

  void noteGiven(TopicPartition partition, long lastOffset) {
    given.put(partition, lastOffset + 1);
    givenSinceLook.add(partition);
  }

  /**
   * Commits what is due.
   *
   * @throws TimeoutException if a commit has no answer. It might still arrive, after a later one of
   *     Streams', so this member must leave the group.
   */
  void renew() {
    long now = clock.getAsLong();
    if (now - lastLook < LOOK.toNanos()) {
      return;
    }
    lastLook = now;
    // Streams commits these itself.
    givenSinceLook.forEach(partition -> kept.put(partition, new Kept(-1, now)));
    Map<TopicPartition, Long> positions = movedOrAged(now);
    givenSinceLook.clear();
    if (positions.isEmpty()) {
      return;
    }
    Map<TopicPartition, OffsetAndMetadata> committed;
    try {
      committed = consumer.committed(positions.keySet(), LOOK);
    } catch (TimeoutException e) {
      LOG.debug("The idle positions wait for the next look", e);
      lastLook = clock.getAsLong();
      return;
    }
    Map<TopicPartition, OffsetAndMetadata> due = new HashMap<>();
    positions.forEach(
        (partition, position) -> {
          OffsetAndMetadata offset = committed.get(partition);
          if (!mayCommit(partition, position, offset)) {
            return;
          }
          Kept before = kept.get(partition);
          if (offset == null || offset.offset() != position) {
            due.put(partition, new OffsetAndMetadata(position));
          } else if (before == null || hasAged(before, now)) {
            due.put(partition, offset);
          } else {
            kept.put(partition, new Kept(position, before.nanos()));
          }
        });
    commit(due, now);
  }

  private Map<TopicPartition, Long> movedOrAged(long now) {
    Set<TopicPartition> idle = new HashSet<>(consumer.assignment());
    kept.keySet().retainAll(idle);
    // Streams pauses a partition until its task has been set up.
    idle.removeAll(consumer.paused());
    idle.removeAll(givenSinceLook);
    Map<TopicPartition, Long> positions = new HashMap<>();
    for (TopicPartition partition : idle) {
      Kept before = kept.get(partition);
      InputReader.knownPosition(consumer, partition)
          .filter(
              position -> before == null || before.position() != position || hasAged(before, now))
          .ifPresent(position -> positions.put(partition, position));
    }
    return positions;
  }

  private boolean hasAged(Kept position, long now) {
    return now - position.nanos() >= renewal.toNanos();
  }

  private boolean mayCommit(
      TopicPartition partition, long position, @Nullable OffsetAndMetadata committed) {
    if (committed == null) {
      return !given.containsKey(partition);
    }
    return !ids.isOfAnotherTopic(partition, committed)
        && given.getOrDefault(partition, 0L) <= committed.offset()
        && committed.offset() <= position;
  }

  private void commit(Map<TopicPartition, OffsetAndMetadata> due, long now) {
    if (due.isEmpty()) {
      return;
    }
    try {
      consumer.commitSync(ids.stamp(due), COMMIT_TIMEOUT);
      due.forEach((partition, offset) -> kept.put(partition, new Kept(offset.offset(), now)));
    } catch (CommitFailedException | RebalanceInProgressException e) {
      LOG.debug("Whoever has the partitions after the rebalance keeps their positions", e);
    }
  }
}
