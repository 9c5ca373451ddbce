package io.github.kafkalzw.store;

/**
 * Something that puts compressed records at risk.
 *
 * @param problem a sentence
 * @param command what to run about it
 */
public record Finding(Kind kind, String problem, String command) {
  /** What is at fault. */
  public enum Kind {
    /** The dictionary topic does not exist. */
    TOPIC,
    REPLICAS,
    /** The cleanup policy, or a setting on elections. */
    SETTING,
    /** A dictionary on the topic is not whole, or not alone with its id. */
    DAMAGED,
    /** A frame or a pointer names a dictionary that is not there. */
    MISSING,
    /** A deleted dictionary is whole on the topic. */
    DELETED
  }

  /** One line for a log or an error. */
  public String message() {
    return problem + " Mend it with: " + command;
  }
}
