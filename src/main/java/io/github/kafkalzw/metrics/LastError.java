package io.github.kafkalzw.metrics;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.store.StoreException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;

/**
 * The last error of a window. It has no message, since one might quote a record. Immutable.
 *
 * @param offset of the record in the report's partition; null from a serde, which never sees it
 * @param deadLetterTopic where the record went, if it went anywhere
 * @param stopped whether it ended the app. The record is then still to be read, and not counted.
 */
public record LastError(
    String cause, @Nullable Long offset, @Nullable String deadLetterTopic, boolean stopped) {

  /** The cause of an error that has no name of its own, or whose name a crash has lost. */
  public static final String OTHER = "other";

  /** Returns the error of a serde's call. */
  public static LastError of(Throwable failure) {
    return new LastError(causeOf(failure), null, null, false);
  }

  /** Names a failure by the first of its causes that has a name. */
  public static String causeOf(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CodecException refusal) {
        return switch (refusal.reason()) {
          case MALFORMED -> "malformed";
          case TOO_LARGE -> "too-large";
          case NEWER_FORMAT -> "newer-format";
        };
      }
      if (cause instanceof StoreException lookUp) {
        return switch (lookUp.reason()) {
          case MISSING -> "missing-dictionary";
          case UNREACHABLE -> "unreachable";
          case DENIED -> "forbidden";
          case REFUSED -> "unsafe-topic";
        };
      }
      if (cause instanceof AuthorizationException || cause instanceof AuthenticationException) {
        return "forbidden";
      }
      if (cause instanceof OutOfMemoryError) {
        return "memory";
      }
    }
    return OTHER;
  }
}
