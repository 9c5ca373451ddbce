package io.github.kafkalzw.writing;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.learning.TrainingPlan;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Inspection;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.writing.TopicWriter.Decision;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Does one data topic's remote actions, and rests after those that fail. For the loop's thread. */
final class TopicUpkeep {
  private static final Logger LOG = LoggerFactory.getLogger(TopicUpkeep.class);
  private static final Duration REST_AFTER_FAILURE = Duration.ofSeconds(10);

  final TopicWriter writer;
  private final DictionaryStore store;
  private final ProblemLog followProblems;
  private final ProblemLog learnProblems;
  private final Map<Action, Deadline> restUntil = new HashMap<>();

  /** An action that does not change what the rules say must not be repeated without end. */
  private final Set<Action> doneThisRound = new HashSet<>();

  private @Nullable Decision decision;
  private @Nullable Throwable failure;
  private long servedAt = System.nanoTime();

  TopicUpkeep(TopicWriter writer, DictionaryStore store) {
    this.writer = writer;
    this.store = store;
    followProblems = new ProblemLog(writer.topic + " cannot take up or restore its dictionary");
    learnProblems = new ProblemLog(writer.topic + " cannot publish a new dictionary");
  }

  void beginRound() {
    doneThisRound.clear();
    restUntil.values().removeIf(Deadline::hasPassed);
    try {
      if (writer.trainer.collect()) {
        failure = null;
      }
    } catch (CompletionException e) {
      fail(new Action.Train(), Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  /** Asks the rules, which gives or withdraws the permit. */
  List<Action> decide(Look look, Duration idleLimit) {
    decision = writer.decide(look, store, failure == null ? null : Fallback.of(failure), idleLimit);
    return decision.actions();
  }

  /** What the rules said last. */
  List<Action> actions() {
    return decision == null ? List.of() : decision.actions();
  }

  /** The most urgent remote action that is neither done nor resting. */
  Optional<Action> next() {
    return actions().stream()
        .filter(action -> action instanceof Action.Remote && !writer.isClosed())
        .filter(action -> !doneThisRound.contains(action) && !restUntil.containsKey(action))
        .findFirst();
  }

  /** When it last used the network, by {@link System#nanoTime}. */
  long servedAt() {
    return servedAt;
  }

  /** The last remote action's, until one succeeds. */
  @Nullable Throwable failure() {
    return failure;
  }

  /** Lets every action be tried again at once. */
  void forgetFailures() {
    restUntil.clear();
    failure = null;
  }

  /** Whether it may have used the network, and so changed what the rules say for any topic. */
  boolean perform(Action action, Inspection inspection) {
    doneThisRound.add(action);
    try {
      if (action instanceof Action.Train) {
        Current pointer = Objects.requireNonNull(decision).seen().pointerInService();
        Optional<TrainingPlan> plan = writer.trainer.plan(pointer);
        if (plan.isEmpty()) {
          return false;
        }
        // A writer that could not publish does not train in vain.
        store.ensureTopic();
        writer.trainer.start(plan.get(), writer.dictionaries.held());
      } else {
        exchange(action, inspection);
        failure = null;
        problemsOf(action).clear();
      }
    } catch (RuntimeException | Error e) {
      fail(action, e);
    }
    servedAt = System.nanoTime();
    return true;
  }

  private void exchange(Action action, Inspection inspection) {
    if (action instanceof Action.ReadBack readBack) {
      fetch(readBack.hash(), inspection)
          .ifPresent(file -> writer.dictionaries.noteReadBack(readBack.hash(), System.nanoTime()));
    } else if (action instanceof Action.Restore restore) {
      restore(restore.hash());
    } else if (action instanceof Action.Locate) {
      store.finder().locate(writer.policy.pinnedId().orElseThrow());
    } else if (action instanceof Action.Adopt adopt) {
      adopt(adopt.hash(), inspection);
    } else if (action instanceof Action.Publish) {
      writer.trainer.candidate().ifPresent(this::publish);
    } else if (action instanceof Action.Point point) {
      store.point(new Pointer(writer.topic, point.hash(), point.sampleBytes()));
      // Any training was judged against the pointer before, and this one may be its result.
      writer.trainer.drop();
    }
  }

  private Optional<byte[]> fetch(DictionaryHash hash, Inspection inspection) {
    return place(hash, inspection).flatMap(store::fetch);
  }

  private Optional<StoredDictionary> place(DictionaryHash hash, Inspection inspection) {
    return inspection.place(hash, writer.topic, writer.policy.pinnedId().isPresent());
  }

  private void restore(DictionaryHash hash) {
    Dictionary copy = writer.dictionaries.copyOf(hash).orElse(null);
    if (copy == null) {
      LOG.error("Dictionary {} of {} is lost; import a backup.", hash, writer.topic);
      writer.dictionaries.forget(hash);
      return;
    }
    if (store.restore(copy, writer.topic)) {
      LOG.warn("Dictionary {} of {} had been lost, and is published again", hash, writer.topic);
    }
    writer.dictionaries.noteReadBack(hash, System.nanoTime());
  }

  private void adopt(DictionaryHash hash, Inspection inspection) {
    // A pin can name a dictionary whose record has been overwritten.
    Dictionary next =
        store.read(place(hash, inspection).orElseThrow(() -> store.finder().missing(hash.id())));
    if (writer.dictionaries.hold(next, System.nanoTime())) {
      next.prepareEncoder();
      LOG.info("Writing {} with dictionary {} ({} entries)", writer.topic, hash, next.entries());
    }
  }

  private void publish(Dictionary candidate) {
    if (writer.dictionaries.tryFit(candidate)) {
      writer.trainer.published(DictionaryHash.of(store.publish(candidate, writer.topic)));
    }
  }

  private void fail(Action action, Throwable cause) {
    failure = cause;
    if (action instanceof Action.Publish) {
      // Kept, the candidates of many topics that may never publish would fill the heap.
      writer.trainer.drop();
      restUntil.put(new Action.Train(), Deadline.after(REST_AFTER_FAILURE));
    } else if (action instanceof Action.Train || !StoreException.isUnreachable(cause)) {
      restUntil.put(action, Deadline.after(REST_AFTER_FAILURE));
    }
    if (writer.isClosed()) {
      return;
    }
    if (action instanceof Action.Restore && !StoreException.isUnreachable(cause)) {
      followProblems.report(
          "Readers may lack %s; import a backup. %s"
              .formatted(writer.atRisk(), cause.getMessage()));
    } else {
      problemsOf(action).report(cause);
    }
  }

  private ProblemLog problemsOf(Action action) {
    return action instanceof Action.Train || action instanceof Action.Publish
        ? learnProblems
        : followProblems;
  }
}
