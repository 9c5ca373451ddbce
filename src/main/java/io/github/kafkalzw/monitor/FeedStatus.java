package io.github.kafkalzw.monitor;

/**
 * How far a follower has come with the metrics topic. Immutable.
 *
 * @param message a sentence for the user, empty when the phase is {@link Phase#LIVE}
 */
public record FeedStatus(Phase phase, String message) {

  /** Returns whether something keeps the follower from reading. */
  public boolean isProblem() {
    return phase != Phase.LOADING && phase != Phase.LIVE;
  }

  /** A follower keeps trying in every phase. */
  public enum Phase {
    /** Connecting, or reading the records that the topic already holds. */
    LOADING,
    LIVE,
    NO_TOPIC,
    UNREACHABLE,
    /** The broker answers, but with an error such as a missing right. */
    REFUSED
  }
}
