package io.github.kafkalzw.metrics;

/** The application that a serde works for, and what it does there. Immutable. */
record Client(String applicationId, Operation operation) {

  /** May wait for a name server, so it is not for a thread that serializes. */
  Origin origin() {
    return new Origin(Origin.Source.SERDE, applicationId, Origin.thisProcess(), operation);
  }
}
