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

/** A producer's own learner, without a broker. */
final class SelfTaught {
  private SelfTaught() {}

  /** The stored dictionary that it has after these records: that of the last stage they fill. */
  static byte[] dictionary(List<byte[]> records, int version) {
    WritePolicy policy =
        WritePolicy.of(new LzwConfig(Map.of(LzwConfig.DICTIONARY_VERSION, version)));
    Learner learner = new Learner(policy, MemoryBudget.SAMPLES, Instant.EPOCH);
    Dictionary current = null;
    for (byte[] record : records) {
      TrainingPlan plan = learner.offer(record) ? learner.plan(Instant.EPOCH).orElse(null) : null;
      for (; plan != null; plan = learner.plan(Instant.EPOCH).orElse(null)) {
        Candidate candidate = plan.train(policy.training(), current);
        current = plan.isWorthwhile(candidate, current) ? candidate.dictionary() : current;
        learner.tried(plan.progress());
      }
    }
    learner.stop();
    if (current == null) {
      throw new IllegalArgumentException("A producer learns no dictionary from these records.");
    }
    return current.toBytes();
  }
}
