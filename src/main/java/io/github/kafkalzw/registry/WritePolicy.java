package io.github.kafkalzw.registry;

import io.github.kafkalzw.registry.LzwConfig.Learn;
import java.time.Duration;
import java.util.OptionalInt;

/** The settings that decide a writer's dictionary. Writers with equal ones share their state. */
record WritePolicy(int bits, Learn learn, Duration learnInterval, OptionalInt pinnedId) {
  static WritePolicy of(LzwConfig config) {
    return new WritePolicy(
        config.bits(), config.learn(), config.learnInterval(), config.dictionaryId());
  }

  WritePolicy withoutLearning() {
    return new WritePolicy(bits, Learn.OFF, learnInterval, pinnedId);
  }

  boolean learns() {
    return learn != Learn.OFF && pinnedId.isEmpty();
  }
}
