package io.github.kafkalzw.writing;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.host.HostLoader;
import io.github.kafkalzw.learning.Candidate;
import io.github.kafkalzw.learning.Learner;
import io.github.kafkalzw.learning.MemoryBudget;
import io.github.kafkalzw.learning.TrainingPlan;
import io.github.kafkalzw.learning.WritePolicy;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.writing.WriterState.Training;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One data topic's way from sampled records to a candidate. {@link #offer} and {@link #stop} are
 * for any thread, and the rest for the loop's. Nothing here does I/O.
 */
final class TopicTrainer {
  /** One thread for the JVM, so that one training's memory is needed at a time. */
  private static final ExecutorService THREAD =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          HostLoader.of(TopicTrainer.class).daemons("trainer"));

  /**
   * What a training gave.
   *
   * @param file a candidate that is worth publishing. Parsed, it would take several times the
   *     memory, for as long as the cluster is down.
   * @param next null where nothing is to be written
   * @param progress see {@link TrainingPlan#progress}
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Outcome(byte @Nullable [] file, Action.@Nullable Remote next, int progress) {}

  private record Run(@Nullable Current basis, CompletableFuture<Outcome> outcome) {}

  private final WritePolicy policy;
  private final HostLoader host;
  private final Runnable wake;
  private final Learner learner;
  private volatile @Nullable Run run;
  private boolean foundNoGain;

  /** {@code wake} asks for an early round. */
  TopicTrainer(WritePolicy policy, HostLoader host, Runnable wake) {
    this.policy = policy;
    this.host = host;
    this.wake = wake;
    this.learner = new Learner(policy, MemoryBudget.SAMPLES, Instant.now());
  }

  void offer(byte[] record) {
    if (learner.offer(record)) {
      wake.run();
    }
  }

  /** Sizes the sample, and gives a plan if a training is due. */
  Optional<TrainingPlan> plan(@Nullable Current pointer) {
    learner.observe(pointer);
    return learner.plan(Instant.now());
  }

  /** As {@link #plan}, with records that are at hand in place of the sample. */
  Optional<TrainingPlan> plan(List<byte[]> backlog) {
    return learner.planBacklog(backlog, Instant.now());
  }

  boolean isGrowing() {
    return learner.isGrowing();
  }

  /** {@code current} is the dictionary that the plan's basis names. */
  void start(TrainingPlan plan, @Nullable Dictionary current) {
    // A future that is cancelled before its turn is not computed.
    var outcome =
        CompletableFuture.supplyAsync(() -> host.call(() -> train(plan, current)), THREAD);
    run = new Run(plan.basis(), outcome);
    THREAD.execute(wake);
  }

  /**
   * Ends a training that gave nothing to write, and says whether it did. Throws what the trainer
   * threw, once.
   */
  boolean collect() {
    Run now = run;
    if (now == null || !now.outcome().isDone() || hasSomethingToWrite(now.outcome())) {
      return false;
    }
    run = null;
    if (!now.outcome().isCancelled()) {
      learner.tried(now.outcome().join().progress());
      foundNoGain = now.basis() == null;
    }
    return true;
  }

  @Nullable Training training() {
    Run now = run;
    return now == null
        ? null
        : new Training(now.basis(), outcome().map(Outcome::next).orElse(null));
  }

  /** Why learning has given no dictionary, if it is more than a matter of time. */
  @Nullable Fallback setback() {
    if (foundNoGain) {
      return Fallback.NO_GAIN;
    }
    return learner.waitsForMemory() ? Fallback.MEMORY : null;
  }

  Optional<Dictionary> candidate() {
    return outcome().map(Outcome::file).map(Dictionary::parse);
  }

  /** The candidate is on the topic, perhaps salted. What is left is to point at it. */
  void published(DictionaryHash hash) {
    Run now = run;
    Outcome trained = outcome().orElse(null);
    if (now != null && trained != null) {
      var next = new Outcome(null, new Action.Point(hash, trained.progress()), trained.progress());
      run = new Run(now.basis(), CompletableFuture.completedFuture(next));
    }
    foundNoGain = false;
  }

  void drop() {
    Run now = run;
    run = null;
    if (now != null) {
      now.outcome().cancel(false);
    }
  }

  void stopSampling() {
    learner.pause();
  }

  void startAfresh() {
    drop();
    foundNoGain = false;
    learner.startAfresh();
  }

  void stop() {
    learner.stop();
    drop();
  }

  private static boolean hasSomethingToWrite(CompletableFuture<Outcome> done) {
    return !done.isCompletedExceptionally() && done.join().next() != null;
  }

  private Optional<Outcome> outcome() {
    return Optional.ofNullable(run)
        .map(Run::outcome)
        .filter(outcome -> outcome.isDone() && !outcome.isCompletedExceptionally())
        .map(CompletableFuture::join);
  }

  private Outcome train(TrainingPlan plan, @Nullable Dictionary current) {
    Candidate candidate = plan.train(policy.training(), current);
    int progress = plan.progress();
    if (plan.isWorthwhile(candidate, current)) {
      return new Outcome(candidate.dictionary().toBytes(), new Action.Publish(), progress);
    }
    Current basis = plan.basis();
    boolean settles =
        basis != null && plan.kind() == TrainingPlan.Kind.GROWTH && progress == Pointer.SETTLED;
    return settles
        ? new Outcome(
            null,
            new Action.Point(Objects.requireNonNull(basis).pointer().hash(), progress),
            progress)
        : new Outcome(null, null, progress);
  }
}
