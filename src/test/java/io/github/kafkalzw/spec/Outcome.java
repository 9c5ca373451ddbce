package io.github.kafkalzw.spec;

import io.github.kafkalzw.codec.CodecException;
import java.util.Arrays;
import java.util.function.Supplier;

/** What a reader made of some input: bytes, or a refusal. Any other exception goes through. */
@SuppressWarnings("ArrayRecordComponent") // Compared with sameAs.
public record Outcome(byte[] bytes, Refusal.Kind refusal, String message) {
  static Outcome of(Supplier<byte[]> reader) {
    try {
      return new Outcome(reader.get(), null, "");
    } catch (Refusal e) {
      return new Outcome(null, e.kind(), e.getMessage());
    } catch (CodecException e) {
      return new Outcome(null, Refusal.Kind.valueOf(e.reason().name()), e.getMessage());
    }
  }

  public boolean accepted() {
    return refusal == null;
  }

  boolean sameAs(Outcome other) {
    return refusal == other.refusal && Arrays.equals(bytes, other.bytes);
  }

  @Override
  public String toString() {
    return accepted()
        ? bytes.length + " bytes with SHA-256 " + PlainDigests.sha256(bytes)
        : refusal + " (" + message + ")";
  }
}
