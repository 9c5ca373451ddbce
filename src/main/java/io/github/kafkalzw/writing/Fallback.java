package io.github.kafkalzw.writing;

import io.github.kafkalzw.store.StoreException;
import java.util.Locale;

/** Why a writer has no dictionary. The labels are those of the metrics, and never change. */
public enum Fallback {
  /** The settings ask for none, or pin one that is retired. */
  CONFIGURED,
  /** The topic has no dictionary in service yet, or it is being fetched. */
  LEARNING,
  /** A dictionary was trained, and saves too little. */
  NO_GAIN,
  /** The dictionary topic, or the dictionary on it, cannot be had. */
  UNREACHABLE,
  /** The login failed, or lacks a right. */
  FORBIDDEN,
  /** The dictionary topic could lose what it holds. */
  UNSAFE_TOPIC,
  /** Samples or dictionaries fill their share of the heap. */
  MEMORY;

  private final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');

  /** What a failed call on the dictionary topic means for a writer. */
  static Fallback of(Throwable failure) {
    if (failure instanceof StoreException e) {
      return switch (e.reason()) {
        case DENIED -> FORBIDDEN;
        case REFUSED -> UNSAFE_TOPIC;
        case UNREACHABLE, MISSING -> UNREACHABLE;
      };
    }
    return failure instanceof OutOfMemoryError ? MEMORY : UNREACHABLE;
  }

  public String label() {
    return label;
  }
}
