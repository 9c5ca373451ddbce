package io.github.kafkalzw.metrics;

/** What JMX shows of a serde's work on one topic since it started. Public because JMX insists. */
public interface SerdeCountersMXBean {
  long getRecords();

  long getErrors();

  long getOriginalBytes();

  long getCompressedBytes();

  long getCodecNanos();

  double getRatio();
}
