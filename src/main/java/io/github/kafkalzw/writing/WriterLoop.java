package io.github.kafkalzw.writing;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.host.HostLoader;
import io.github.kafkalzw.host.SharedByKey;
import io.github.kafkalzw.learning.TrainingPlan;
import io.github.kafkalzw.learning.WritePolicy;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.settings.SettingChecks;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.SharedConnection;
import io.github.kafkalzw.store.format.DictionaryHash;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * All data topics that are written through one connection, and the {@link Round}s that keep their
 * permits, on that connection's thread. Thread-safe. Only {@link Topics#prepare} and the last
 * {@link Topics#release} ever wait.
 */
final class WriterLoop {
  private static final Logger LOG = LoggerFactory.getLogger(WriterLoop.class);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final SharedByKey<SharedConnection.Key, WriterLoop> OPEN =
      new SharedByKey<>(WriterLoop::close);

  private final SharedConnection connection;
  private final DictionaryStore store;
  private final Round round;
  private final Map<WritePolicy, Topics> byPolicy = new ConcurrentHashMap<>();
  private final AtomicBoolean woken = new AtomicBoolean();
  private volatile boolean closed;

  /** The early round that is scheduled. It belongs to the loop's thread. */
  private Deadline early = Deadline.now();

  private WriterLoop(SharedConnection connection) {
    this.connection = connection;
    this.store = connection.use();
    this.round = new Round(store);
    connection.runAfter(Round.INTERVAL, this::repeat);
  }

  /** Does no I/O. Each call needs one {@link Topics#release}. */
  static Topics acquire(LzwConfig config) {
    WriterLoop loop =
        OPEN.acquire(
            SharedConnection.Key.of(config),
            () -> new WriterLoop(SharedConnection.acquire(config)));
    return loop.byPolicy.computeIfAbsent(WritePolicy.of(config), policy -> loop.new Topics(policy));
  }

  /** The topics that are written under one policy. */
  final class Topics {
    private final WritePolicy policy;
    private final Map<String, TopicUpkeep> byName = new ConcurrentHashMap<>();

    private Topics(WritePolicy policy) {
      this.policy = policy;
    }

    TopicWriter get(String topic) {
      return upkeep(topic).writer;
    }

    @Nullable TopicWriter find(String topic) {
      TopicUpkeep upkeep = byName.get(topic);
      return upkeep == null ? null : upkeep.writer;
    }

    /** See {@link ValueWriter#prepare}. */
    @Nullable Dictionary prepare(String topic, Supplier<List<byte[]>> backlog) {
      connection.use().ensureTopic();
      TopicUpkeep upkeep = upkeep(topic);
      TopicWriter writer = upkeep.writer;
      settle(upkeep);
      if (onLoop(() -> mayTrain(upkeep) && writer.trainer.isGrowing())) {
        List<byte[]> records = backlog.get();
        onLoop(
            () -> {
              Optional<TrainingPlan> plan =
                  mayTrain(upkeep) ? writer.trainer.plan(records) : Optional.empty();
              plan.ifPresent(due -> writer.trainer.start(due, writer.dictionaries.held()));
              return plan;
            });
        settle(upkeep);
      }
      return writer.inUse();
    }

    void release() {
      OPEN.release(connection.key());
    }

    private TopicUpkeep upkeep(String topic) {
      TopicUpkeep known = byName.get(topic);
      return known != null ? known : add(topic);
    }

    private TopicUpkeep add(String topic) {
      // Kafka lets a caller give a serializer any name, but only a topic's can be published.
      WritePolicy allowed = SettingChecks.isTopic(topic) ? policy : policy.withoutLearning();
      HostLoader host = connection.key().cluster().host();
      TopicUpkeep added =
          byName.computeIfAbsent(
              topic,
              name ->
                  new TopicUpkeep(
                      new TopicWriter(name, allowed, host, WriterLoop.this::wake), store));
      if (closed) {
        added.writer.close();
      }
      wake();
      return added;
    }
  }

  private static boolean mayTrain(TopicUpkeep topic) {
    return topic.actions().contains(new Action.Train()) && topic.writer.trainer.training() == null;
  }

  /** Waits until the rules have nothing left for the topic to do. Throws what stops them. */
  private void settle(TopicUpkeep topic) {
    onLoop(
        () -> {
          topic.forgetFailures();
          runRound(true);
          return true;
        });
    while (onLoop(() -> isBusy(topic))) {
      Deadline.after(POLL).sleepUntil();
    }
  }

  private boolean isBusy(TopicUpkeep topic) throws ExecutionException {
    Throwable failure = round.failure() != null ? round.failure() : topic.failure();
    if (failure != null) {
      throw new ExecutionException(failure);
    }
    return !topic.writer.isClosed()
        && (!round.isSettled()
            || topic.writer.trainer.training() != null
            || topic.next().isPresent()
            || topic.actions().stream().anyMatch(Action.Wake.class::isInstance));
  }

  /** Throws what the work throws, or the cause that it wraps. */
  private <T> T onLoop(Callable<T> work) {
    var task = new FutureTask<>(work);
    connection.runAfter(Duration.ZERO, task);
    while (!closed) {
      try {
        return task.get(1, TimeUnit.SECONDS);
      } catch (TimeoutException e) {
        LOG.trace("A round is under way", e);
      } catch (InterruptedException e) {
        throw new InterruptException(e);
      } catch (ExecutionException e) {
        Throwable cause = e;
        while (cause instanceof ExecutionException && cause.getCause() != null) {
          cause = cause.getCause();
        }
        throw cause instanceof RuntimeException unchecked ? unchecked : new KafkaException(cause);
      }
    }
    throw new KafkaException("The writer was closed while it was being prepared");
  }

  private void wake() {
    if (woken.compareAndSet(false, true)) {
      connection.runAfter(Duration.ZERO, () -> runRound(woken.getAndSet(false)));
    }
  }

  private void repeat() {
    try {
      runRound(false);
    } finally {
      if (!closed) {
        connection.runAfter(Round.INTERVAL, this::repeat);
      }
    }
  }

  private void runRound(boolean thorough) {
    byPolicy.values().forEach(topics -> topics.byName.values().removeIf(t -> t.writer.isClosed()));
    List<TopicUpkeep> topics = all();
    if (closed || topics.isEmpty()) {
      return;
    }
    connection.use();
    round.run(topics, thorough, () -> closed).ifPresent(this::scheduleEarlyRound);
  }

  private void scheduleEarlyRound(Deadline at) {
    if (early.hasPassed() || at.remaining().compareTo(early.remaining()) < 0) {
      early = at;
      connection.runAfter(at.remaining(), () -> runRound(false));
    }
  }

  /** A writer that may have the last copy of a dictionary gets one more round to publish it. */
  private void close() {
    closed = true;
    if (atRisk().isEmpty()) {
      end();
      return;
    }
    all().forEach(topic -> topic.writer.trainer.stop());
    var last = new FutureTask<>(this::runLastRounds);
    connection.runAfter(Duration.ZERO, last);
    Set<String> unsure = atRisk();
    try {
      unsure = last.get(Round.WAIT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException e) {
      LOG.debug("The last round did not end in time", e);
    }
    if (!unsure.isEmpty()) {
      LOG.warn(
          "Closing with dictionaries that could not be read back lately: {}. Run 'kafka-lzw dictionary check'.",
          String.join(", ", unsure));
    }
  }

  /** It goes on to its end even if whoever closes waits no longer. */
  private Set<String> runLastRounds() {
    try {
      Deadline end = Deadline.after(Round.WAIT);
      all().forEach(TopicUpkeep::forgetFailures);
      boolean hasMore;
      do {
        hasMore = round.run(all(), true, () -> true).isPresent();
      } while (hasMore && !atRisk().isEmpty() && !end.hasPassed());
      return atRisk();
    } finally {
      end();
    }
  }

  /** The ids of the dictionaries that may exist only here. */
  private Set<String> atRisk() {
    boolean isRecent = round.isRecent();
    return all().stream()
        .map(topic -> topic.writer)
        .flatMap(w -> (isRecent ? w.atRisk() : w.dictionaries.written().keySet()).stream())
        .map(DictionaryHash::toString)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private void end() {
    all().forEach(topic -> topic.writer.close());
    connection.release();
  }

  private List<TopicUpkeep> all() {
    return byPolicy.values().stream().flatMap(topics -> topics.byName.values().stream()).toList();
  }
}
