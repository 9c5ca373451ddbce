package io.github.kafkalzw.writing;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.host.HostLoader;
import io.github.kafkalzw.learning.Candidate;
import io.github.kafkalzw.learning.Learner;
import io.github.kafkalzw.learning.Lesson;
import io.github.kafkalzw.learning.MemoryBudget;
import io.github.kafkalzw.learning.WritePolicy;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One data topic's way from sampled records to a dictionary in use. Thread-safe, and {@link #offer}
 * never waits.
 */
final class TopicWriter {
  /** One thread for the JVM, so that one training's memory is needed at a time. */
  private static final ExecutorService TRAINER =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          HostLoader.of(TopicWriter.class).daemons("trainer"));

  private static final Duration REST_AFTER_FAILURE = Duration.ofSeconds(10);

  private final String topic;
  private final WritePolicy policy;
  private final DictionaryStore store;
  private final HostLoader host;
  private final Runnable wake;
  private final Learner learner;
  private final Follower follower;
  private final ProblemLog followProblems;
  private final ProblemLog learnProblems;

  private volatile boolean touched = true;
  private volatile boolean learning;
  private volatile boolean retired;
  private volatile Deadline learnAgainAt = Deadline.now();
  private volatile Deadline followAgainAt = Deadline.now();

  /** Belongs to the thread that calls {@link #idleTime}. */
  private long touchedNanos = System.nanoTime();

  /** {@code wake} asks for an early call of {@link #upkeep}. */
  TopicWriter(
      String topic, WritePolicy policy, DictionaryStore store, HostLoader host, Runnable wake) {
    this.host = host;
    this.topic = topic;
    this.policy = policy;
    this.store = store;
    this.wake = wake;
    this.learner = new Learner(policy, MemoryBudget.SAMPLES, Instant.now());
    this.follower = new Follower(topic, policy.pinnedId(), store);
    this.followProblems = new ProblemLog(topic + " cannot take up its dictionary");
    this.learnProblems = new ProblemLog(topic + " cannot publish a new dictionary");
  }

  @Nullable Dictionary offer(byte[] record) {
    // Read first: a write on every record would bounce the cache line between threads.
    if (!touched) {
      touched = true;
    }
    if (learner.offer(record)) {
      wake.run();
    }
    return follower.inUse();
  }

  /** How long no record has come, to the precision of how often this is asked. */
  Duration idleTime() {
    if (touched) {
      touched = false;
      touchedNanos = System.nanoTime();
    }
    return Duration.ofNanos(System.nanoTime() - touchedNanos);
  }

  @Nullable Dictionary inUse() {
    return follower.inUse();
  }

  String topic() {
    return topic;
  }

  /** Whether frames may name a dictionary that this writer could publish again. */
  boolean hasWrittenWithDictionary() {
    return follower.hasHeld();
  }

  void suspend() {
    follower.suspend();
  }

  /**
   * Follows the topic's pointer and starts any training that is due. The store must have caught up
   * just before. It throws only where the dictionary topic is out of reach.
   */
  void upkeep() {
    if (!followAgainAt.hasPassed()) {
      return;
    }
    try {
      follow();
      followProblems.clear();
    } catch (RuntimeException e) {
      if (retired || StoreException.isUnreachable(e)) {
        throw e;
      }
      followProblems.report(e);
      followAgainAt = Deadline.after(REST_AFTER_FAILURE);
      return;
    }
    if (!follower.canTakeAnother()) {
      learner.pause();
    } else if (!learning && learnAgainAt.hasPassed()) {
      learner.plan(Instant.now()).ifPresent(this::learnInBackground);
    }
  }

  /** Does at once, and with a backlog, what {@link #upkeep} would do in time. */
  @Nullable Dictionary prepare(Supplier<List<byte[]>> backlog) {
    store.ensureTopic();
    follow();
    if (learner.isGrowing() && follower.canTakeAnother()) {
      learner.planBacklog(backlog.get(), Instant.now()).ifPresent(this::learn);
      follow();
    }
    return follower.inUse();
  }

  /** Stops for good, without waiting for a call that is under way. */
  void retire() {
    retired = true;
    follower.suspend();
    learner.stop();
    TRAINER.execute(follower::release);
  }

  private void follow() {
    follower.follow();
    learner.observe(store.current(topic).orElse(null));
  }

  private void learnInBackground(Lesson lesson) {
    learning = true;
    TRAINER.execute(
        () -> {
          try {
            host.run(() -> learn(lesson));
            learnProblems.clear();
          } catch (RuntimeException | Error e) {
            learnAgainAt = Deadline.after(REST_AFTER_FAILURE);
            if (!retired) {
              learnProblems.report(e);
            }
          } finally {
            learning = false;
            wake.run();
          }
        });
  }

  private void learn(Lesson lesson) {
    if (isOvertaken(lesson)) {
      return;
    }
    Dictionary current = follower.inUse();
    if (current == null && lesson.basis() != null) {
      // Judged against record mode, a candidate could replace a better dictionary.
      return;
    }
    Candidate candidate = lesson.train(policy.training(), current);
    if (isOvertaken(lesson)) {
      return;
    }
    int progress = lesson.progress();
    if (lesson.isWorthwhile(candidate, current)) {
      if (!follower.hasRoomFor(candidate.dictionary())) {
        return;
      }
      Dictionary published = store.publish(candidate.dictionary(), topic);
      if (!isOvertaken(lesson)) {
        store.point(new Pointer(topic, DictionaryHash.of(published), progress));
      }
    } else if (lesson.basis() != null
        && lesson.kind() == Lesson.Kind.GROWTH
        && progress == Pointer.SETTLED) {
      store.point(new Pointer(topic, lesson.basis().pointer().hash(), progress));
    }
    learner.tried(progress);
  }

  /**
   * Whether the pointer has moved since the lesson was planned, or its result could not be used.
   */
  private boolean isOvertaken(Lesson lesson) {
    if (retired) {
      return true;
    }
    store.ensureTopic();
    follow();
    return !follower.canTakeAnother()
        || !Objects.equals(store.current(topic).orElse(null), lesson.basis());
  }
}
