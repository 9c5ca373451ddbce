package io.github.kafkalzw.streams.input;

/** Ends a run of Streams whose idea of its inputs is out of date. Another run may follow. */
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
