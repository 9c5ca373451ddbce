package io.github.kafkalzw.codec;

import java.lang.ref.WeakReference;

/**
 * One thread's buffer for output whose size is not yet known. It holds leftovers of earlier
 * records, and one caller uses it at a time. A buffer above 256 KiB is held weakly, so that a huge
 * record pins no memory.
 */
public final class ScratchBuffer {
  private static final int LASTING_BYTES = 256 * 1024;
  private static final int MAX_ARRAY_BYTES = Integer.MAX_VALUE - 8;
  private static final ThreadLocal<ScratchBuffer> BY_THREAD =
      ThreadLocal.withInitial(ScratchBuffer::new);

  private byte[] lasting = new byte[1024];
  private WeakReference<byte[]> large = new WeakReference<>(null);

  private ScratchBuffer() {}

  /** This thread's buffer, with at least {@code size} bytes. It need not be the last one given. */
  public static byte[] atLeast(int size) {
    ScratchBuffer scratch = BY_THREAD.get();
    return size <= scratch.lasting.length ? scratch.lasting : scratch.grow(size);
  }

  private byte[] grow(int size) {
    if (size <= LASTING_BYTES) {
      lasting = new byte[2 * Integer.highestOneBit(size - 1)];
      return lasting;
    }
    byte[] buffer = large.get();
    if (buffer == null || buffer.length < size) {
      // A little to spare, so that records of slowly growing length do not each take a new buffer.
      buffer = new byte[(int) Math.min(size + size / 8L, MAX_ARRAY_BYTES)];
      large = new WeakReference<>(buffer);
    }
    return buffer;
  }
}
