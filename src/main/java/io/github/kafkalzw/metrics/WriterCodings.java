package io.github.kafkalzw.metrics;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.writing.Fallback;
import io.github.kafkalzw.writing.ValueWriter;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Says how a writer codes a topic's values, and why, where it has no dictionary. Thread-safe. */
public final class WriterCodings {
  private final ValueWriter writer;
  private final Map<Fallback, Coding> fallbacks = new EnumMap<>(Fallback.class);

  public WriterCodings(ValueWriter writer, int bits) {
    this.writer = writer;
    for (Fallback why : Fallback.values()) {
      fallbacks.put(why, new Coding(bits, null, 0, why.label()));
    }
  }

  /** Returns the coding of a value for which the writer has just given this dictionary. */
  public Coding of(@Nullable String topic, @Nullable Dictionary dictionary) {
    if (dictionary != null) {
      return Coding.of(dictionary);
    }
    // No reason means that a dictionary has come in this very moment.
    Fallback why = Objects.requireNonNullElse(writer.fallback(topic), Fallback.LEARNING);
    return Objects.requireNonNull(fallbacks.get(why));
  }

  /** Returns the coding that the topic's next value would have. */
  Coding now(String topic) {
    return of(topic, writer.inUse(topic));
  }
}
