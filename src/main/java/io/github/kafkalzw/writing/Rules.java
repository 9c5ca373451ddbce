package io.github.kafkalzw.writing;

import io.github.kafkalzw.store.Copy;
import io.github.kafkalzw.store.Copy.Presence;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.writing.WriterState.Role;
import io.github.kafkalzw.writing.WriterState.Training;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The one rule of a writer: a frame is written only with a dictionary that readers can get, from a
 * topic as safe as the data. And what a writer does to have such a dictionary.
 *
 * <p>{@link #decide} is a function of its arguments. Times are those of {@link System#nanoTime}.
 */
final class Rules {
  /** How long after the start of a look its findings are trusted. */
  static final Duration PERMIT = Duration.ofMinutes(1);

  static final Duration READ_BACK_INTERVAL = Duration.ofMinutes(5);

  private final Snapshot seen;
  private final WriterState state;
  private final long now;
  private final List<Action> actions = new ArrayList<>();

  /** The dictionary that is held, unless it must be given up. */
  private final @Nullable DictionaryHash held;

  /** The pinned or current dictionary, if it may be written with. */
  private final @Nullable DictionaryHash wanted;

  private Rules(Snapshot seen, WriterState state, long now) {
    this.seen = seen;
    this.state = state;
    this.now = now;
    Current pointer = seen.pointerInService();
    DictionaryHash current = pointer == null ? null : pointer.pointer().hash();
    held = ifInService(state.held());
    wanted = ifInService(state.role() == Role.PINNED ? seen.pinned() : current);
  }

  /** Always one grant or one suspension, and the remote actions with the most urgent first. */
  static List<Action> decide(Snapshot seen, WriterState state, long now) {
    return new Rules(seen, state, now).decide();
  }

  /** The dictionaries that frames name, and of which this writer may have the last copy. */
  static List<DictionaryHash> atRisk(Snapshot seen, WriterState state) {
    return state.written().keySet().stream()
        .filter(hash -> !isBeyondHelp(seen.copy(hash)))
        .filter(hash -> !seen.isCertain() || seen.copy(hash).presence() != Presence.READ_BACK)
        .toList();
  }

  private List<Action> decide() {
    letGo();
    Fallback reason = objection();
    actions.add(reason == null ? new Action.Grant(trustedUntil()) : new Action.Suspend(reason));
    if (!seen.isCertain() || hasPassed(trustedUntil())) {
      return actions;
    }
    if (state.isIdle() && atRisk(seen, state).isEmpty()) {
      actions.add(new Action.Close());
      return actions;
    }
    keepReadable();
    follow();
    if (state.role() == Role.LEARNS) {
      learn();
    }
    return actions;
  }

  private void letGo() {
    if (state.held() != null && held == null) {
      actions.add(new Action.SetAside());
    }
    state.written().keySet().stream()
        .filter(hash -> isBeyondHelp(seen.copy(hash)))
        .forEach(hash -> actions.add(new Action.Forget(hash)));
  }

  /** Null if the held dictionary may be used. Silence alone ends no permit before its time. */
  private @Nullable Fallback objection() {
    Fallback trouble = seen.trouble();
    if (!seen.isJudged()) {
      return Objects.requireNonNullElse(trouble, Fallback.LEARNING);
    }
    if (trouble != null && (trouble != Fallback.UNREACHABLE || held == null)) {
      return trouble;
    }
    if (hasPassed(trustedUntil())) {
      return Fallback.UNREACHABLE;
    }
    if (held == null) {
      return whyNoneIsHeld();
    }
    Copy copy = seen.copy(held);
    if (copy.risk().isPresent()) {
      return Fallback.UNSAFE_TOPIC;
    }
    if (copy.presence() != Presence.READ_BACK) {
      return state.setback() == Fallback.FORBIDDEN ? Fallback.FORBIDDEN : Fallback.UNREACHABLE;
    }
    return hasPassed(copy.usableFrom().nanos()) ? null : Fallback.LEARNING;
  }

  private Fallback whyNoneIsHeld() {
    if (state.role() == Role.PINNED && isPinOutOfService()) {
      return Fallback.CONFIGURED;
    }
    if (wanted == null ? !seen.isSafe() : seen.copy(wanted).risk().isPresent()) {
      return Fallback.UNSAFE_TOPIC;
    }
    if (!state.hasRoom()) {
      return Fallback.MEMORY;
    }
    return Objects.requireNonNullElse(state.setback(), Fallback.LEARNING);
  }

  /** Frames already name these dictionaries, so a topic that has lost one must get it back. */
  private void keepReadable() {
    state
        .written()
        .forEach(
            (hash, readAt) -> {
              Copy copy = seen.copy(hash);
              if (isBeyondHelp(copy)) {
                return;
              }
              if (copy.presence() == Presence.ABSENT) {
                actions.add(new Action.Restore(hash));
              } else if (copy.presence() == Presence.LISTED
                  || hasPassed(readAt + READ_BACK_INTERVAL.toNanos())) {
                actions.add(new Action.ReadBack(hash));
              }
            });
  }

  private void follow() {
    if (wanted != null) {
      Copy copy = seen.copy(wanted);
      boolean isUsable = hasPassed(copy.usableFrom().nanos());
      if (!isUsable && copy.presence() != Presence.ABSENT) {
        actions.add(new Action.Wake(copy.usableFrom().nanos()));
      }
      // The one that is held serves until the next may be used.
      if (!wanted.equals(held)
          && (isUsable || held == null)
          && copy.risk().isEmpty()
          && state.hasRoom()) {
        actions.add(new Action.Adopt(wanted));
      }
    } else if (state.role() == Role.PINNED) {
      if (held == null && !isPinOutOfService()) {
        actions.add(new Action.Locate());
      }
    } else if (held != null && seen.copy(held).presence() == Presence.READ_BACK) {
      actions.add(new Action.Point(held, state.heldSampleBytes()));
    }
  }

  private void learn() {
    Training training = state.training();
    boolean canTakeAnother = seen.isSafe() && state.hasRoom() && !state.isIdle();
    if (training != null) {
      if (!canTakeAnother || !Objects.equals(training.basis(), seen.pointerInService())) {
        actions.add(new Action.DropTraining());
      } else if (training.next() != null && Objects.equals(held, state.held())) {
        actions.add(training.next());
      }
    }
    if (!canTakeAnother) {
      actions.add(new Action.StopSampling());
    } else if (training == null && Objects.equals(wanted, held)) {
      // Judged against any other than the current dictionary, a candidate could replace a better.
      actions.add(new Action.Train());
    }
  }

  private boolean isPinOutOfService() {
    DictionaryHash pinned = seen.pinned();
    return pinned != null && seen.copy(pinned).standing() != Standing.IN_SERVICE;
  }

  private @Nullable DictionaryHash ifInService(@Nullable DictionaryHash hash) {
    return hash != null
            && seen.copy(hash).standing() == Standing.IN_SERVICE
            && seen.copy(hash).presence() != Presence.ID_TAKEN
        ? hash
        : null;
  }

  private static boolean isBeyondHelp(Copy copy) {
    return copy.standing() == Standing.DELETED || copy.presence() == Presence.ID_TAKEN;
  }

  private long trustedUntil() {
    return seen.takenAt() + PERMIT.toNanos();
  }

  private boolean hasPassed(long time) {
    return now - time >= 0;
  }
}
