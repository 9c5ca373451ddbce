package io.github.kafkalzw.benchmark;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.learning.Candidate;
import io.github.kafkalzw.learning.Learner;
import io.github.kafkalzw.learning.MemoryBudget;
import io.github.kafkalzw.learning.TrainingPlan;
import io.github.kafkalzw.learning.WritePolicy;
import io.github.kafkalzw.settings.LzwConfig;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** A producer's own learner, with default settings and without a broker. */
final class SelfTaught {
  private final WritePolicy policy = WritePolicy.of(new LzwConfig(Map.of()));
  private final List<byte[]> records;
  private final boolean settled;
  private Dictionary current;

  SelfTaught(List<byte[]> records) {
    this.records = records;
    Learner learner = new Learner(policy, MemoryBudget.SAMPLES, Instant.EPOCH);
    for (byte[] record : records) {
      TrainingPlan lesson = learner.offer(record) ? learner.plan(Instant.EPOCH).orElse(null) : null;
      for (; lesson != null; lesson = learner.plan(Instant.EPOCH).orElse(null)) {
        current = after(lesson);
        learner.tried(lesson.progress());
      }
    }
    settled = !learner.isGrowing();
    learner.stop();
  }

  /** The stored dictionary of the last stage that the records fill. */
  byte[] soFar() {
    return stored(current);
  }

  /** The stored dictionary at which it settles. Records too few for a full sample count as one. */
  byte[] settled() {
    return stored(
        settled ? current : after(new TrainingPlan(TrainingPlan.Kind.GROWTH, records, 0, null)));
  }

  private Dictionary after(TrainingPlan lesson) {
    Candidate candidate = lesson.train(policy.training(), current);
    return lesson.isWorthwhile(candidate, current) ? candidate.dictionary() : current;
  }

  private static byte[] stored(Dictionary dictionary) {
    if (dictionary == null) {
      throw new IllegalArgumentException("A producer learns no dictionary from these records.");
    }
    return dictionary.toBytes();
  }
}
