package io.github.kafkalzw.codec;

/** Says why and where a frame, a dictionary or a compressed file was refused. */
public final class CodecException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Why the input was refused. Only {@link #MALFORMED} input is beyond recovery. */
  public enum Reason {
    /** The bytes break the format. */
    MALFORMED,
    /** The record is over the configured limit; a higher limit may read it. */
    TOO_LARGE,
    /** A later release wrote the bytes; an upgrade may read them. */
    NEWER_FORMAT
  }

  private final Reason reason;
  private final long offset;

  /** The message is {@code problem} followed by the offset. */
  public CodecException(Reason reason, String problem, long offset) {
    super(problem + " (at byte " + offset + ")");
    this.reason = reason;
    this.offset = offset;
  }

  /** Input that breaks the format at {@code offset}. */
  public static CodecException malformed(String problem, long offset) {
    return new CodecException(Reason.MALFORMED, problem, offset);
  }

  /** A record of {@code length} bytes or more, where {@code limit} is the most allowed. */
  public static CodecException tooLarge(long length, int limit, long offset) {
    return new CodecException(
        Reason.TOO_LARGE,
        "the record has at least " + length + " bytes, over the limit of " + limit,
        offset);
  }

  public Reason reason() {
    return reason;
  }

  /** The offset in the input at which the fault was noticed. */
  public long offset() {
    return offset;
  }
}
