package io.github.kafkalzw.serde;

import org.apache.kafka.common.errors.SerializationException;

/**
 * A value starts like a frame but breaks the format. No setting, upgrade or second try will read
 * it, so this is the only failure of ours that a handler may skip.
 */
public final class MalformedFrameException extends SerializationException {
  private static final long serialVersionUID = 1L;

  MalformedFrameException(String message, Throwable cause) {
    super(message, cause);
  }
}
