package io.github.kafkalzw.metrics;

import org.jspecify.annotations.Nullable;

/** What JMX shows of a serde's work on one topic since it started. Public because JMX insists. */
public interface SerdeCountersMXBean {
  long getRecords();

  long getErrors();

  long getOriginalBytes();

  long getCompressedBytes();

  long getCodecNanos();

  double getRatio();

  @Nullable String getLastErrorCause();
}
