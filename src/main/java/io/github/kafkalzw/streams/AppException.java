package io.github.kafkalzw.streams;

import org.jspecify.annotations.Nullable;

/** Says in one line why the app cannot start or go on, and what to do about it. */
public final class AppException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  AppException(String message) {
    super(message);
  }

  AppException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
