package io.github.kafkalzw.streams.input;

import org.apache.kafka.common.Node;

/**
 * Ends a run of Streams whose idea of its inputs or their brokers is out of date. Another run may
 * follow.
 */
public final class InputsChanged extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final boolean amongPeers;

  private InputsChanged(String message, boolean amongPeers) {
    super(message);
    this.amongPeers = amongPeers;
  }

  static InputsChanged deleted(String topic) {
    return new InputsChanged("The input topic %s has been deleted.".formatted(topic), false);
  }

  static InputsChanged cutOff(Node broker) {
    return new InputsChanged(
        "Broker %s still answers, though the other brokers no longer list it, so the app turns to those."
            .formatted(broker.idString()),
        false);
  }

  static InputsChanged amongPeers() {
    return new InputsChanged(
        "Running instances have other inputs than this one, so it leaves the group and settles its inputs anew.",
        true);
  }

  /** Whether the choice of topics is in doubt, and not just one of the chosen. */
  public boolean isAmongPeers() {
    return amongPeers;
  }
}
