package io.github.kafkalzw.spec;

/** The plain reader's answer to bytes that it does not accept. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The page's three refusals, and the one failure that is no fault of the bytes. */
  public enum Kind {
    MALFORMED,
    TOO_LARGE,
    NEWER_FORMAT,
    NO_DICTIONARY
  }

  private final Kind kind;

  Refusal(Kind kind, String rule) {
    super(rule, null, false, false);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }

  /** Refuses the input as malformed unless the rule holds. */
  static void require(boolean holds, String rule) {
    if (!holds) {
      throw new Refusal(Kind.MALFORMED, rule);
    }
  }
}
