package io.github.kafkalzw.writing;

import io.github.kafkalzw.dictionary.Dictionary;
import org.jspecify.annotations.Nullable;

/**
 * Leave to write frames with a dictionary, until a time of {@link System#nanoTime}. It runs out by
 * itself, so a writer that was frozen or cut off needs no one to stop it.
 */
record Permit(Dictionary dictionary, long untilNanos) {
  @Nullable Dictionary at(long nanos) {
    return nanos - untilNanos < 0 ? dictionary : null;
  }
}
