package io.github.kafkalzw.writing;

import io.github.kafkalzw.learning.MemoryBudget;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Inspection;
import io.github.kafkalzw.store.Inspector;
import io.github.kafkalzw.store.StoreException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One turn of the loop, in this order: look at the dictionary topics; give or withdraw every
 * permit; and only then do I/O, topic by topic. For the loop's thread, but for {@link #isRecent}.
 */
final class Round {
  static final Duration INTERVAL = Duration.ofSeconds(2);

  /** What a look may take. */
  static final Duration WAIT = Duration.ofSeconds(10);

  private static final Duration IDLE = Duration.ofHours(1);
  private static final Duration IDLE_WHEN_SHORT_OF_MEMORY = Duration.ofMinutes(1);

  private final DictionaryStore store;
  private final Inspector inspector;
  private final ProblemLog problems = new ProblemLog("Values may be written without a dictionary");
  private volatile @Nullable Look look;
  private @Nullable Throwable failure;

  Round(DictionaryStore store) {
    this.store = store;
    this.inspector = store.newInspector();
  }

  /** Whether the topics were seen so lately that no loss can have been missed for long. */
  boolean isRecent() {
    Look last = look;
    return last != null && System.nanoTime() - last.takenAt() < WAIT.toNanos();
  }

  /** False while a topic that was made in the last round waits to be judged. */
  boolean isSettled() {
    Look last = look;
    return last != null && last.inspection().stillApplies();
  }

  /** Why the last look failed, if it did. */
  @Nullable Throwable failure() {
    return failure;
  }

  /**
   * Runs one round.
   *
   * @param thorough whether something has happened that a quick look could miss
   * @param isClosed whether failures are now to be expected
   * @return when work that is left calls for the next round, if before its usual time
   */
  Optional<Deadline> run(List<TopicUpkeep> topics, boolean thorough, BooleanSupplier isClosed) {
    topics.forEach(TopicUpkeep::beginRound);
    Look seen = takeLook(topics, thorough, isClosed);
    if (seen == null) {
      return Optional.empty();
    }
    decide(topics, seen);
    if (seen.trouble() != null) {
      return Optional.empty();
    }
    Deadline nextLook = Deadline.after(INTERVAL);
    // One whose action keeps timing out goes to the back.
    long now = System.nanoTime();
    for (TopicUpkeep topic :
        topics.stream().sorted(Comparator.comparingLong(t -> t.servedAt() - now)).toList()) {
      for (var action = topic.next(); action.isPresent(); action = topic.next()) {
        if (topic.perform(action.get(), seen.inspection())) {
          decide(topics, seen);
          if (nextLook.hasPassed() || !seen.inspection().stillApplies()) {
            return Optional.of(Deadline.now());
          }
        }
      }
    }
    mendMarks();
    return topics.stream()
        .flatMap(topic -> topic.actions().stream())
        .flatMap(action -> Stream.ofNullable(action instanceof Action.Wake wake ? wake.at() : null))
        .map(Deadline::new)
        .min(Comparator.comparing(Deadline::remaining));
  }

  /** Null where nothing is known to go by. All permits have then been withdrawn. */
  private @Nullable Look takeLook(
      List<TopicUpkeep> topics, boolean thorough, BooleanSupplier isClosed) {
    long begun = System.nanoTime();
    try {
      Inspection inspection =
          inspector.inspect(
              topics.stream().map(topic -> topic.writer.topic).collect(Collectors.toSet()),
              topics.stream().anyMatch(topic -> topic.writer.policy.pinnedId().isPresent()),
              thorough,
              Deadline.after(WAIT));
      look = new Look(begun, inspection, null);
      failure = null;
      inspection
          .deletingPolicy()
          .ifPresentOrElse(policy -> problems.report(policy.message()), problems::clear);
    } catch (RuntimeException | Error e) {
      failure = e;
      Look last = look;
      look = last == null ? null : last.failed(Fallback.of(e));
      if (!isClosed.getAsBoolean()) {
        problems.report(e);
      }
      if (last == null) {
        topics.forEach(topic -> topic.writer.suspend(Fallback.of(e)));
      }
    }
    return look;
  }

  private void decide(List<TopicUpkeep> topics, Look seen) {
    boolean isShort = MemoryBudget.SAMPLES.isShort() || MemoryBudget.WRITING.isShort();
    topics.forEach(topic -> topic.decide(seen, isShort ? IDLE_WHEN_SHORT_OF_MEMORY : IDLE));
  }

  private void mendMarks() {
    try {
      store.marks().mend();
    } catch (StoreException e) {
      problems.report(e);
    }
  }
}
