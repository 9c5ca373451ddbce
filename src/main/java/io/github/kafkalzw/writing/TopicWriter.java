package io.github.kafkalzw.writing;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.host.HostLoader;
import io.github.kafkalzw.learning.MemoryBudget;
import io.github.kafkalzw.learning.WritePolicy;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.Copy.Presence;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Finding;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.writing.WriterState.Role;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One data topic's writer: its permit, and the state that the {@link Rules} ask about. The methods
 * down to {@link #close} are for any thread, and never wait. The rest is for the loop's.
 */
final class TopicWriter {
  private static final Logger LOG = LoggerFactory.getLogger(TopicWriter.class);

  final String topic;
  final WritePolicy policy;
  final HeldDictionaries dictionaries;
  final TopicTrainer trainer;
  private final ProblemLog risks;

  private volatile @Nullable Permit permit;
  private volatile Fallback reason = Fallback.LEARNING;
  private volatile boolean touched = true;
  private volatile boolean closed;
  private volatile List<DictionaryHash> atRisk = List.of();

  private long touchedAt = System.nanoTime();
  private int heldSampleBytes;

  /** What the rules said last, and from what. */
  record Decision(Snapshot seen, List<Action> actions) {}

  /** {@code wake} asks for an early round. */
  TopicWriter(String topic, WritePolicy policy, HostLoader host, Runnable wake) {
    this.topic = topic;
    this.policy = policy;
    this.dictionaries = new HeldDictionaries(topic, MemoryBudget.WRITING);
    this.trainer = new TopicTrainer(policy, host, wake);
    this.risks = new ProblemLog(topic + " is written in record mode");
  }

  @Nullable Dictionary offer(byte[] record) {
    // Read first: a write on every record would bounce the cache line between threads.
    if (!touched) {
      touched = true;
    }
    trainer.offer(record);
    return inUse();
  }

  @Nullable Dictionary inUse() {
    Permit now = permit;
    return now == null ? null : now.at(System.nanoTime());
  }

  @Nullable Fallback fallback() {
    Permit now = permit;
    if (now == null) {
      return reason;
    }
    return now.at(System.nanoTime()) == null ? Fallback.UNREACHABLE : null;
  }

  /** The dictionaries that readers could not be shown to have, when the rules were last asked. */
  List<DictionaryHash> atRisk() {
    return atRisk;
  }

  void suspend(Fallback cause) {
    reason = cause;
    permit = null;
  }

  boolean isClosed() {
    return closed;
  }

  /** Stops for good, without waiting for an action that is under way. */
  void close() {
    closed = true;
    permit = null;
    trainer.stop();
    dictionaries.release();
  }

  /**
   * Asks the rules, and does their local actions but for {@link Action.Wake}.
   *
   * @param failure why its last remote action failed, if it did
   * @param idleLimit how long a writer with no records is kept
   */
  Decision decide(
      Look look, DictionaryStore store, @Nullable Fallback failure, Duration idleLimit) {
    long now = System.nanoTime();
    if (touched) {
      touched = false;
      touchedAt = now;
    }
    DictionaryHash held = dictionaries.heldHash();
    Map<DictionaryHash, Long> written = dictionaries.written();
    Snapshot seen = look.snapshot(store, topic, policy.pinnedId(), written.keySet());
    Current pointer = seen.pointer();
    if (pointer != null && pointer.pointer().hash().equals(held)) {
      heldSampleBytes = pointer.pointer().sampleBytes();
    }
    var state =
        new WriterState(
            role(),
            held != null && written.containsKey(held) ? held : null,
            heldSampleBytes,
            written,
            dictionaries.hasRoom(),
            trainer.training(),
            failure != null ? failure : trainer.setback(),
            now - touchedAt > idleLimit.toNanos());
    List<Action> actions = Rules.decide(seen, state, now);
    atRisk = Rules.atRisk(seen, state);
    actions.forEach(action -> apply(action, seen, look));
    return new Decision(seen, actions);
  }

  private Role role() {
    if (policy.pinnedId().isPresent()) {
      return Role.PINNED;
    }
    return policy.learns() ? Role.LEARNS : Role.FOLLOWS;
  }

  private void apply(Action action, Snapshot seen, Look look) {
    if (action instanceof Action.Grant grant) {
      grant(grant.until());
    } else if (action instanceof Action.Suspend suspend) {
      suspend(suspend.reason());
      explain(suspend.reason(), seen, look);
    } else if (action instanceof Action.SetAside) {
      permit = null;
      LOG.info("{} is no longer written with dictionary {}", topic, dictionaries.heldHash());
      dictionaries.setAside();
      trainer.startAfresh();
    } else if (action instanceof Action.Forget forget) {
      if (seen.copy(forget.hash()).presence() == Presence.ID_TAKEN) {
        LOG.error(
            "Another dictionary now has the id {}, so {} stops using it", forget.hash(), topic);
      }
      dictionaries.forget(forget.hash());
    } else if (action instanceof Action.StopSampling) {
      trainer.stopSampling();
    } else if (action instanceof Action.DropTraining) {
      trainer.drop();
    } else if (action instanceof Action.Close) {
      close();
    }
  }

  private void grant(long until) {
    Dictionary held = dictionaries.held();
    permit = held == null ? null : new Permit(held, until);
    // In this order, a close on another thread always has the last word.
    if (closed) {
      permit = null;
    }
    risks.clear();
  }

  /** A cleanup policy concerns all topics, so the loop reports that. */
  private void explain(Fallback cause, Snapshot seen, Look look) {
    DictionaryHash pinned = seen.pinned();
    if (cause == Fallback.CONFIGURED) {
      risks.report(
          "Its pinned dictionary %s is retired or deleted. Change or remove %s."
              .formatted(pinned, LzwConfig.DICTIONARY_ID));
    } else if (cause == Fallback.UNSAFE_TOPIC) {
      (pinned == null ? look.inspection().risk(topic) : seen.copy(pinned).risk())
          .filter(risk -> risk.kind() == Finding.Kind.REPLICAS)
          .ifPresent(risk -> risks.report(risk.message()));
    }
  }
}
