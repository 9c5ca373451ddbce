package io.github.kafkalzw.metrics;

import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** The application that a serde works for, and what it does there. Immutable. */
record Client(String applicationId, Operation operation) {

  /** Names it after the first of its client's ids that is set. */
  static Client of(Map<String, ?> clientConfigs, Operation operation) {
    String applicationId =
        Stream.of("application.id", "group.id", "client.id")
            .map(name -> Objects.toString(clientConfigs.get(name), ""))
            .filter(id -> !id.isBlank())
            .findFirst()
            .orElse("unnamed");
    return new Client(applicationId, operation);
  }

  /** May wait for a name server, so it is not for a thread that serializes. */
  Origin origin() {
    return new Origin(Origin.Source.SERDE, applicationId, Origin.thisProcess(), operation);
  }
}
