package io.github.kafkalzw.metrics;

/**
 * The figures that add up across windows. None is negative. Immutable.
 *
 * @param records values that went through, tombstones included
 * @param errors values that did not; they are in no other figure
 */
public record Counts(
    long records, long errors, long originalBytes, long compressedBytes, long codecNanos) {

  public static final Counts ZERO = new Counts(0, 0, 0, 0, 0);

  /** Returns the sums, which stop at {@link Long#MAX_VALUE}. */
  public Counts plus(Counts other) {
    return new Counts(
        add(records, other.records),
        add(errors, other.errors),
        add(originalBytes, other.originalBytes),
        add(compressedBytes, other.compressedBytes),
        add(codecNanos, other.codecNanos));
  }

  /** Returns original bytes over compressed bytes, or 1 where there were no bytes. */
  public double ratio() {
    return compressedBytes == 0 ? 1 : (double) originalBytes / compressedBytes;
  }

  /** Returns the bytes that compression saved, which is negative where the values grew. */
  public long savedBytes() {
    return originalBytes - compressedBytes;
  }

  /** Returns the bytes that the operation took. */
  public long bytesIn(Operation operation) {
    return operation == Operation.COMPRESS ? originalBytes : compressedBytes;
  }

  /** Returns the bytes that the operation gave. */
  public long bytesOut(Operation operation) {
    return operation == Operation.COMPRESS ? compressedBytes : originalBytes;
  }

  private static long add(long left, long right) {
    long sum = left + right;
    return sum < 0 ? Long.MAX_VALUE : sum;
  }
}
