package io.github.kafkalzw.learning;

import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.settings.LzwConfig.Learn;
import java.time.Duration;
import java.util.OptionalInt;

/** The settings that decide a writer's dictionary. Writers with equal ones share their state. */
public record WritePolicy(
    TrainingOptions training, Learn learn, Duration learnInterval, OptionalInt pinnedId) {
  public static WritePolicy of(LzwConfig config) {
    return new WritePolicy(
        config.training(), config.learn(), config.learnInterval(), config.dictionaryId());
  }

  public WritePolicy withoutLearning() {
    return new WritePolicy(training, Learn.OFF, learnInterval, pinnedId);
  }

  public boolean learns() {
    return learn != Learn.OFF && pinnedId.isEmpty();
  }
}
