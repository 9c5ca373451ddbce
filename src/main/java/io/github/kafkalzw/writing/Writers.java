package io.github.kafkalzw.writing;

import io.github.kafkalzw.host.HostLoader;
import io.github.kafkalzw.learning.MemoryBudget;
import io.github.kafkalzw.learning.WritePolicy;
import io.github.kafkalzw.settings.SettingChecks;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoreException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The data topics that are written through one connection, and their upkeep. {@link #upkeep} is for
 * one thread; the rest is thread-safe and never waits.
 */
final class Writers {
  /** How long dictionaries stay in use while the dictionary topic cannot be checked. */
  private static final Duration LEASE = Duration.ofMinutes(1);

  /** Longer than any gap between two rounds of upkeep while all is well. */
  private static final Duration CHECKED = Duration.ofSeconds(10);

  private static final Duration IDLE = Duration.ofHours(1);
  private static final Duration IDLE_WHEN_SHORT_OF_MEMORY = Duration.ofMinutes(1);

  private final DictionaryStore store;
  private final HostLoader host;
  private final Runnable wake;
  private final Map<WritePolicy, Topics> byPolicy = new ConcurrentHashMap<>();
  private final ProblemLog problems = new ProblemLog("Values may be written without a dictionary");
  private Deadline lease = Deadline.after(LEASE);
  private volatile Deadline checkedUntil = Deadline.after(CHECKED);
  private volatile boolean closed;

  Writers(DictionaryStore store, HostLoader host, Runnable wake) {
    this.host = host;
    this.store = store;
    this.wake = wake;
  }

  /** The topics that are written under one policy. */
  final class Topics {
    private final WritePolicy policy;
    private final Map<String, TopicWriter> byName = new ConcurrentHashMap<>();

    private Topics(WritePolicy policy) {
      this.policy = policy;
    }

    TopicWriter get(String topic) {
      TopicWriter writer = byName.get(topic);
      return writer != null ? writer : add(topic);
    }

    @Nullable TopicWriter find(String topic) {
      return byName.get(topic);
    }

    private TopicWriter add(String topic) {
      // Kafka lets a caller give a serializer any name, but only a topic's can be published.
      WritePolicy allowed = SettingChecks.isTopic(topic) ? policy : policy.withoutLearning();
      TopicWriter writer =
          byName.computeIfAbsent(topic, t -> new TopicWriter(t, allowed, store, host, wake));
      if (closed) {
        writer.retire();
      }
      wake.run();
      return writer;
    }
  }

  Topics under(WritePolicy policy) {
    return byPolicy.computeIfAbsent(policy, Topics::new);
  }

  /** Checks the dictionary topic, then lets each writer act on it. False where there is none. */
  boolean upkeep(Deadline deadline) {
    retireIdle();
    List<TopicWriter> writers = all();
    if (writers.isEmpty()) {
      return false;
    }
    try {
      if (lease.hasPassed()) {
        // The whole process may have been paused.
        writers.forEach(TopicWriter::suspend);
      }
      store.check(writers.stream().map(TopicWriter::topic).toList(), deadline);
      writers.forEach(TopicWriter::upkeep);
      lease = Deadline.after(LEASE);
      checkedUntil = Deadline.after(CHECKED);
      problems.clear();
    } catch (RuntimeException | Error e) {
      // An error that escaped would end all upkeep, and leave dictionaries in use unchecked.
      if (!StoreException.isUnreachable(e) || lease.hasPassed()) {
        writers.forEach(TopicWriter::suspend);
      }
      if (!closed) {
        problems.report(e);
      }
    }
    return true;
  }

  /** Whether a dictionary may have been lost unseen, in an outage or a pause, and is held here. */
  boolean mayHoldLastCopy() {
    return checkedUntil.hasPassed()
        && all().stream().anyMatch(TopicWriter::hasWrittenWithDictionary);
  }

  void close() {
    closed = true;
    all().forEach(TopicWriter::retire);
  }

  private void retireIdle() {
    boolean isShort = MemoryBudget.SAMPLES.isShort() || MemoryBudget.WRITING.isShort();
    Duration limit = isShort ? IDLE_WHEN_SHORT_OF_MEMORY : IDLE;
    for (Topics topics : byPolicy.values()) {
      topics.byName.forEach(
          (topic, writer) -> {
            if (writer.idleTime().compareTo(limit) > 0) {
              topics.byName.remove(topic);
              writer.retire();
            }
          });
    }
  }

  private List<TopicWriter> all() {
    return byPolicy.values().stream().flatMap(topics -> topics.byName.values().stream()).toList();
  }
}
