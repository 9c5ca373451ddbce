package io.github.kafkalzw.serde;

import org.apache.kafka.common.errors.SerializationException;

/**
 * A frame's dictionary cannot be had: the dictionary topic is out of reach, closed to this login,
 * or without it. The record itself may well be sound, so skipping it loses data. Mend what the
 * message names and read the record again.
 */
public final class DictionaryUnavailableException extends SerializationException {
  private static final long serialVersionUID = 1L;

  DictionaryUnavailableException(String message, Throwable cause) {
    super(message, cause);
  }
}
