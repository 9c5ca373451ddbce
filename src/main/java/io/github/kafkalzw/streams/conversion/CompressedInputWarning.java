package io.github.kafkalzw.streams.conversion;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.frame.FrameHeader;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Warns once that the input is already compressed. Thread-safe. */
final class CompressedInputWarning {
  /** The first two bytes of gzip, zstd, LZ4 and xz. No text starts with any of them. */
  private static final int[] SIGNATURES = {0x1F8B, 0x28B5, 0x0422, 0xFD37};

  /** Text of this length shrinks even in record mode, and a run of values rules out chance. */
  private static final int TELLING_BYTES = 256;

  private static final int TELLING_RUN = 50;

  private final String topic;
  private final String onFrames;
  private final Consumer<String> log;
  private final AtomicBoolean given = new AtomicBoolean();
  private final AtomicInteger unshrunkRun = new AtomicInteger();

  CompressedInputWarning(String topic, String onFrames, Consumer<String> log) {
    this.onFrames = onFrames;
    this.topic = topic;
    this.log = log;
  }

  /** A value has {@code shrunk} also where nothing was tried. */
  void check(byte[] value, boolean shrunk) {
    if (given.get()) {
      return;
    }
    if (isFrame(value)) {
      give(onFrames);
    } else if (hasSignature(value) || endsUnshrunkRun(value.length, shrunk)) {
      give("or encrypted. They pass without loss, but save nothing");
    }
  }

  private void give(String detail) {
    if (given.compareAndSet(false, true)) {
      log.accept("Topic " + topic + " holds values that are already compressed, " + detail + ".");
    }
  }

  private boolean endsUnshrunkRun(int valueBytes, boolean shrunk) {
    if (valueBytes < TELLING_BYTES) {
      return false;
    }
    if (!shrunk) {
      return unshrunkRun.incrementAndGet() >= TELLING_RUN;
    }
    if (unshrunkRun.get() != 0) {
      unshrunkRun.set(0);
    }
    return false;
  }

  private static boolean isFrame(byte[] value) {
    try {
      return FrameHeader.of(value, 0, value.length).mode() != FrameHeader.Mode.PLAIN;
    } catch (CodecException onlyLooksLikeOne) {
      return false;
    }
  }

  private static boolean hasSignature(byte[] value) {
    if (value.length < 2) {
      return false;
    }
    int start = (value[0] & 0xFF) << 8 | (value[1] & 0xFF);
    for (int signature : SIGNATURES) {
      if (start == signature) {
        return true;
      }
    }
    return false;
  }
}
