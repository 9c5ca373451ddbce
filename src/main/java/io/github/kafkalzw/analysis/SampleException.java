package io.github.kafkalzw.analysis;

/** A file or topic gives nothing to measure on. The message is one line for the user. */
final class SampleException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  SampleException(String message) {
    super(message);
  }
}
