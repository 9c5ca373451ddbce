package io.github.kafkalzw.learning;

import io.github.kafkalzw.settings.LzwConfig.Learn;
import io.github.kafkalzw.store.format.Current;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides, for one data topic, how much to sample and when to train. It does no I/O. Thread-safe,
 * and {@link #offer} never waits.
 */
public final class Learner {
  /** Less than this is not worth a dictionary, even where it is all that there is. */
  private static final int MIN_BACKLOG = 16 * 1024;

  /** The sample sizes at which a growing dictionary is trained. */
  private static final int[] STAGES = {Reservoir.FIRST, 768 * 1024, 2_000_000, Reservoir.FULL};

  private final WritePolicy policy;
  private final MemoryBudget budget;
  private final Reservoir reservoir;
  private volatile int wakeAtBytes = Integer.MAX_VALUE;

  /** The largest sample that this writer has trained on since it last saw the pointer change. */
  private int triedBytes;

  private @Nullable Current current;
  private Instant lastPlanned;
  private Instant lastLook;
  private long takenAtLastLook;
  private boolean stopped;

  public Learner(WritePolicy policy, MemoryBudget budget, Instant now) {
    this.policy = policy;
    this.budget = budget;
    this.reservoir = new Reservoir(budget, policy.learn() == Learn.CONTINUOUS);
    this.lastPlanned = now;
    this.lastLook = now;
    if (policy.learns()) {
      sampleUpTo(Reservoir.FIRST);
    }
  }

  /** Samples the record, and says whether that has just made the sample large enough to train. */
  public boolean offer(byte[] record) {
    if (reservoir.offer(record) && reservoir.bytes() >= wakeAtBytes) {
      wakeAtBytes = Integer.MAX_VALUE;
      return true;
    }
    return false;
  }

  /** Takes note of the topic's pointer, which says how far its dictionary has grown. */
  public synchronized void observe(@Nullable Current latest) {
    if (!Objects.equals(latest, current)) {
      current = latest;
      triedBytes = latest == null ? 0 : latest.pointer().sampleBytes();
    }
  }

  /** Sizes the sample for what is still to learn, and hands it over if training is due. */
  public synchronized Optional<TrainingPlan> plan(Instant now) {
    if (stopped || !policy.learns()) {
      return Optional.empty();
    }
    reservoir.measureTraffic(Duration.between(lastPlanned, now));
    lastPlanned = now;
    if (isGrowing() && reservoir.bytes() >= nextStage()) {
      return Optional.of(planOf(reservoir.records(), TrainingPlan.Kind.GROWTH, now));
    }
    boolean followsDrift = policy.learn() == Learn.CONTINUOUS && triedBytes > 0;
    boolean lookIsDue =
        followsDrift
            && hasRested(lastLook, now)
            && (current == null || hasRested(current.since(), now));
    if (lookIsDue
        && Math.min(reservoir.bytes(), reservoir.bytesTaken() - takenAtLastLook)
            >= Reservoir.FIRST) {
      return Optional.of(planOf(reservoir.records(), TrainingPlan.Kind.DRIFT, now));
    }
    if (isGrowing()) {
      sampleUpTo(nextStage());
    } else if (lookIsDue || (followsDrift && !budget.isShort())) {
      wakeAtBytes = Integer.MAX_VALUE;
      reservoir.reserve(Reservoir.FULL);
      if (lookIsDue) {
        reservoir.reserveFromQuieter(Reservoir.FULL);
      }
    } else {
      pause();
    }
    return Optional.empty();
  }

  /** A plan to train on records that are at hand, if they are more than was tried before. */
  public synchronized Optional<TrainingPlan> planBacklog(List<byte[]> backlog, Instant now) {
    TrainingPlan plan = planOf(Reservoir.of(backlog), TrainingPlan.Kind.GROWTH, now);
    boolean enough = plan.sampleBytes() >= MIN_BACKLOG && isStepUp(plan.sampleBytes());
    return isGrowing() && enough ? Optional.of(plan) : Optional.empty();
  }

  /** Whether the topic's dictionary could still grow from a larger sample. */
  public synchronized boolean isGrowing() {
    return policy.learns() && triedBytes < Reservoir.FULL;
  }

  /** Notes that a sample of this size needs no second try. */
  public synchronized void tried(int sampleBytes) {
    triedBytes = Math.max(triedBytes, sampleBytes);
  }

  /** Gives the sample's memory back, until the next {@link #plan}. */
  public synchronized void pause() {
    reservoir.rest();
  }

  /** Forgets the sample and all that was tried, so that only records from now on are learned. */
  public synchronized void startAfresh() {
    pause();
    current = null;
    triedBytes = 0;
  }

  /** Whether it would sample, but the samples of other topics fill the budget. */
  public boolean waitsForMemory() {
    return reservoir.isWaiting();
  }

  public synchronized void stop() {
    stopped = true;
    pause();
  }

  private int nextStage() {
    return IntStream.of(STAGES).filter(this::isStepUp).findFirst().orElseThrow();
  }

  private boolean isStepUp(int sampleBytes) {
    return sampleBytes >= Reservoir.FULL || 2L * sampleBytes >= 3L * triedBytes;
  }

  private TrainingPlan planOf(List<byte[]> records, TrainingPlan.Kind kind, Instant now) {
    long taken = reservoir.bytesTaken();
    long millis = Math.max(1, Duration.between(lastLook, now).toMillis());
    double bytesPerSecond = 1000.0 * (double) (taken - takenAtLastLook) / (double) millis;
    lastLook = now;
    takenAtLastLook = taken;
    return new TrainingPlan(kind, records, bytesPerSecond, current);
  }

  /**
   * A topic that cannot have its next stage gives way, so that the others reach theirs. A first
   * dictionary saves the most, so in a shortage only topics without one ask for memory, and those
   * that are much busier than some that hold it.
   */
  private void sampleUpTo(int stage) {
    wakeAtBytes = stage;
    if (budget.canSpare(Reservoir.heapBytes(Reservoir.FULL))) {
      reservoir.reserve(Reservoir.FULL);
    }
    if (triedBytes == 0 || !budget.isShort()) {
      reservoir.reserve(stage);
    }
    reservoir.reserveFromQuieter(stage);
    if (reservoir.capacity() < stage) {
      reservoir.release();
    }
  }

  private boolean hasRested(Instant since, Instant now) {
    return Duration.between(since, now).compareTo(policy.learnInterval()) >= 0;
  }
}
