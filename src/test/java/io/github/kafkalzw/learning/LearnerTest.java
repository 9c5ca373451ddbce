package io.github.kafkalzw.learning;

import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.settings.LzwConfig.Learn;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.testing.SampleRecords;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LearnerTest {
  private static final Instant START = Instant.EPOCH;
  private static final Duration INTERVAL = Duration.ofMinutes(10);
  private static final byte[] KILOBYTE = new byte[1_000];

  private final MemoryBudget plenty = new MemoryBudget(1L << 30);

  @Test
  void theFirstLessonComesEarlyAndThreeLargerOnesFollow() {
    Learner learner = learner(Learn.ONCE, plenty);
    List<Integer> sizes = new ArrayList<>();
    for (int i = 0; i < 10_000; i++) {
      if (learner.offer(KILOBYTE)) {
        int size = learner.plan(START).orElseThrow().sampleBytes();
        sizes.add(size);
        learner.tried(size);
        assertThat(learner.plan(START)).isEmpty();
      }
    }
    assertThat(sizes).containsExactly(263_000, 787_000, 2_000_000, 4_000_000);
    assertThat(learner.isGrowing()).isFalse();
  }

  @Test
  void aFullDictionaryIsSettledOnlyByAFullSample() {
    var early =
        new TrainingPlan(TrainingPlan.Kind.GROWTH, SampleRecords.orders(2_000, 1), 1e6, null);
    var last =
        new TrainingPlan(TrainingPlan.Kind.GROWTH, Collections.nCopies(4_000, KILOBYTE), 1e6, null);

    assertThat(early.train(TrainingOptions.of(9), null).dictionary().isFull()).isTrue();
    assertThat(early.progress()).isEqualTo(early.sampleBytes());
    assertThat(last.progress()).isEqualTo(Pointer.SETTLED);
  }

  @Test
  void aSettledPointerStaysSettledAfterDriftOnASmallSample() {
    assertThat(drift(SampleRecords.orders(100, 1), 1e6).progress()).isEqualTo(Pointer.SETTLED);
  }

  @Test
  void aRestartedWriterGoesOnFromWhereThePointerSays() {
    Learner learner = learner(Learn.ONCE, plenty);
    learner.observe(current(800_000, START));

    offer(learner, 1_999);
    assertThat(learner.plan(START)).isEmpty();
    offer(learner, 1);
    assertThat(learner.plan(START)).isPresent();
  }

  @Test
  void aSettledDictionaryEndsLearningAndFreesTheSample() {
    var budget = new MemoryBudget(10_000_000);
    Learner learner = learner(Learn.ONCE, budget);
    learner.observe(current(Pointer.SETTLED, START));
    offer(learner, 5_000);

    assertThat(learner.plan(START.plus(Duration.ofDays(9)))).isEmpty();
    assertThat(budget.tryResize(0, 10_000_000)).isTrue();
  }

  @Test
  void nothingIsSampledWithLearningOffOrAPinnedDictionary() {
    for (WritePolicy policy :
        List.of(
            new WritePolicy(TrainingOptions.of(16), Learn.OFF, INTERVAL, OptionalInt.empty()),
            new WritePolicy(
                TrainingOptions.of(16), Learn.CONTINUOUS, INTERVAL, OptionalInt.of(1)))) {
      var learner = new Learner(policy, plenty, START);
      offer(learner, 5_000);
      assertThat(learner.plan(START.plus(Duration.ofDays(9)))).isEmpty();
    }
  }

  @Test
  void aLookForDriftWaitsForTheIntervalAndForNewRecords() {
    Learner learner = learner(Learn.CONTINUOUS, plenty);
    Instant changed = START.plusSeconds(60);
    learner.observe(current(Pointer.SETTLED, changed));
    offer(learner, 9_000);

    assertThat(learner.plan(changed.plus(INTERVAL).minusSeconds(1))).isEmpty();
    TrainingPlan lesson = learner.plan(changed.plus(INTERVAL)).orElseThrow();
    assertThat(lesson.kind()).isEqualTo(TrainingPlan.Kind.DRIFT);
    assertThat(lesson.sampleBytes()).isEqualTo(4_000_000);

    offer(learner, 300);
    assertThat(learner.plan(changed.plus(INTERVAL.multipliedBy(2)).minusSeconds(1))).isEmpty();
    assertThat(learner.plan(changed.plus(INTERVAL.multipliedBy(2)))).isPresent();
    assertThat(learner.plan(changed.plus(INTERVAL.multipliedBy(9)))).isEmpty();
  }

  @Test
  void topicsThatOutnumberTheBudgetTakeTurnsAndAllGetAFirstLesson() {
    var budget = new MemoryBudget(2_000_000);
    List<Learner> waiting =
        new ArrayList<>(Stream.generate(() -> learner(Learn.ONCE, budget)).limit(30).toList());
    for (int round = 0; round < 100 && !waiting.isEmpty(); round++) {
      waiting.forEach(learner -> offer(learner, 300));
      List<Learner> taught = waiting.stream().filter(l -> l.plan(START).isPresent()).toList();
      assertThat(taught).hasSizeLessThanOrEqualTo(3);
      taught.forEach(Learner::stop);
      waiting.removeAll(taught);
    }
    assertThat(waiting).isEmpty();
  }

  @Test
  void inAShortageATopicWithoutADictionaryGoesBeforeOneThatCouldGrow() {
    var budget = new MemoryBudget(1_700_000);
    Learner grower = learner(Learn.ONCE, budget);
    Learner newcomer = learner(Learn.ONCE, budget);
    grower.observe(current(Reservoir.FIRST, START));
    assertThat(grower.plan(START)).isEmpty();

    assertThat(newcomer.plan(START)).isEmpty();
    offer(newcomer, 300);
    assertThat(newcomer.plan(START)).isPresent();
  }

  @Test
  void aBusyTopicTakesSampleMemoryFromQuietOnesAndLeavesTheRestTheirs() {
    var budget = new MemoryBudget((256 << 20) / 10);
    List<Learner> quiet = Stream.generate(() -> learner(Learn.ONCE, budget)).limit(60).toList();
    Learner busy = learner(Learn.ONCE, budget);
    assertThat(busy.waitsForMemory()).isTrue();

    List<Integer> trainedOn = new ArrayList<>();
    for (int second = 2; second <= 60; second += 2) {
      Instant now = START.plusSeconds(second);
      for (Learner learner : quiet) {
        offer(learner, 1);
        assertThat(learner.plan(now)).isEmpty();
      }
      offer(busy, 600);
      busy.plan(now).map(TrainingPlan::sampleBytes).ifPresent(trainedOn::add);
      trainedOn.forEach(busy::tried);
    }

    assertThat(trainedOn).last().isEqualTo(Reservoir.FULL);
    assertThat(quiet).filteredOn(learner -> !learner.waitsForMemory()).hasSizeGreaterThan(30);
  }

  @Test
  void topicsOfLikeTrafficTakeNothingFromEachOther() {
    var budget = new MemoryBudget(600_000);
    Learner holder = learner(Learn.ONCE, budget);
    Learner other = learner(Learn.ONCE, budget);
    for (int round = 1; round <= 5; round++) {
      offer(holder, 50);
      offer(other, 200);
      assertThat(holder.plan(START.plusSeconds(round))).isEmpty();
      assertThat(other.plan(START.plusSeconds(round))).isEmpty();
    }
    offer(holder, 50);

    assertThat(holder.plan(START.plusSeconds(6))).isPresent();
  }

  @Test
  void aFreshStartLearnsOnlyLaterRecords() {
    Learner learner = learner(Learn.CONTINUOUS, plenty);
    learner.observe(current(Pointer.SETTLED, START));
    offer(learner, 5_000);

    learner.startAfresh();

    assertThat(learner.plan(START)).isEmpty();
    offer(learner, 263);
    assertThat(learner.plan(START).orElseThrow().records()).hasSize(263);
  }

  @Test
  void aHugeRecordGivesOnlyItsStartAndTinyOnesCountForTheirOverhead() {
    assertThat(Reservoir.of(List.of(new byte[10_000_000])))
        .singleElement()
        .extracting(r -> r.length)
        .isEqualTo(Reservoir.MAX_RECORD_BYTES);
    assertThat(Reservoir.of(Collections.nCopies(1_000_000, new byte[1]))).hasSizeLessThan(200_000);
  }

  @Test
  void steadyDataIsNotWorthANewDictionary() {
    Dictionary current =
        drift(SampleRecords.orders(5_000, 1), 1e6).train(TrainingOptions.of(16), null).dictionary();
    TrainingPlan lesson = drift(SampleRecords.orders(5_000, 2), 1e6);

    assertThat(lesson.isWorthwhile(lesson.train(TrainingOptions.of(16), current), current))
        .isFalse();
  }

  @Test
  void changedDataIsWorthANewDictionaryOnlyWhereTheSavingSoonRepaysIt() {
    List<byte[]> pumps = SampleRecords.pumpLogs(3_000, 1);
    Candidate candidate = drift(pumps, 0).train(TrainingOptions.of(16), ORDERS);
    double ownSizeADay = candidate.dictionary().fileBytes() / 86_400.0;

    assertThat(drift(pumps, 10 * ownSizeADay).isWorthwhile(candidate, ORDERS)).isTrue();
    assertThat(drift(pumps, ownSizeADay / 2).isWorthwhile(candidate, ORDERS)).isFalse();
  }

  @Test
  void aCandidateIsJudgedOnRecordsThatItWasNotTrainedOn() {
    List<byte[]> sample = new ArrayList<>(SampleRecords.pumpLogs(2_000, 1));
    sample.addAll(SampleRecords.orders(200, 2));
    TrainingPlan lesson = new TrainingPlan(TrainingPlan.Kind.GROWTH, sample, 1e6, null);

    assertThat(lesson.train(TrainingOptions.of(16), ORDERS).savingOver(ORDERS).ofFrames())
        .isNegative();
  }

  @Test
  void recordsFromBeforeTheDriftAreLeftOutOfTraining() {
    List<byte[]> sample = new ArrayList<>(SampleRecords.orders(9_000, 2));
    sample.addAll(SampleRecords.pumpLogs(6_000, 1));

    assertThat(Candidate.sinceDrift(sample, ORDERS)).hasSizeBetween(5_400, 6_500);
  }

  private static TrainingPlan drift(List<byte[]> records, double bytesPerSecond) {
    return new TrainingPlan(
        TrainingPlan.Kind.DRIFT, records, bytesPerSecond, current(Pointer.SETTLED, START));
  }

  private static Learner learner(Learn learn, MemoryBudget budget) {
    return new Learner(
        new WritePolicy(TrainingOptions.of(16), learn, INTERVAL, OptionalInt.empty()),
        budget,
        START);
  }

  private static Current current(int sampleBytes, Instant since) {
    return new Current(new Pointer("orders", DictionaryHash.of(ORDERS), sampleBytes), since);
  }

  private static void offer(Learner learner, int kilobytes) {
    for (int i = 0; i < kilobytes; i++) {
      learner.offer(KILOBYTE);
    }
  }
}
