package io.github.kafkalzw.metrics;

import java.util.Locale;

/** The direction in which the counted values went through the codec. */
public enum Operation {
  COMPRESS,
  DECOMPRESS;

  /** Returns the name that stands in the metrics record. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
