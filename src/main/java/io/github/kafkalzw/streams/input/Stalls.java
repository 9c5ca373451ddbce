package io.github.kafkalzw.streams.input;

import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells whether records wait in some partition whose committed offset has long stood still,
 * whichever instance has it, if any. It outlives the runs of Streams, which may all fail to commit.
 * Thread-safe.
 */
public final class Stalls {
  private static final Logger LOG = LoggerFactory.getLogger(Stalls.class);

  /** Longer than the broker takes to abort a crashed instance's transaction. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private static final int NAMED = 5;

  private record Wait(long committed, long sinceNanos) {}

  private final Duration limit;
  private final LongSupplier clock;
  private Map<TopicPartition, Wait> waits = Map.of();
  private boolean warned;

  public Stalls(Duration commitInterval, LongSupplier clock) {
    this.limit = PATIENCE.plus(commitInterval);
    this.clock = clock;
  }

  public synchronized boolean any() {
    return !stalled().isEmpty();
  }

  /**
   * Takes the ends that are known, in place of all earlier ones. With no commit a partition is at
   * 0.
   */
  synchronized void observe(Map<TopicPartition, Long> committed, Map<TopicPartition, Long> ends) {
    long now = clock.getAsLong();
    Map<TopicPartition, Wait> next = new HashMap<>();
    ends.forEach(
        (partition, end) -> {
          long offset = committed.getOrDefault(partition, 0L);
          Wait before = waits.get(partition);
          if (offset < end) {
            boolean standing = before != null && before.committed() == offset;
            next.put(partition, standing ? before : new Wait(offset, now));
          }
        });
    waits = next;
    List<TopicPartition> stalled = stalled();
    if (!warned && !stalled.isEmpty()) {
      LOG.warn(
          "Records wait in {}{}, and nothing has been committed there for {} s. The app is not ready until they move.",
          stalled.stream().map(String::valueOf).sorted().limit(NAMED).collect(joining(", ")),
          stalled.size() > NAMED ? " and " + (stalled.size() - NAMED) + " more partitions" : "",
          limit.toSeconds());
    } else if (warned && stalled.isEmpty()) {
      LOG.info("The records that waited move again.");
    }
    warned = !stalled.isEmpty();
  }

  private List<TopicPartition> stalled() {
    long now = clock.getAsLong();
    return waits.entrySet().stream()
        .filter(wait -> now - wait.getValue().sinceNanos() > limit.toNanos())
        .map(Map.Entry::getKey)
        .toList();
  }
}
