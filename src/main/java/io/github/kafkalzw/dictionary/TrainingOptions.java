package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.Lzw;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;

/**
 * All that tells a training what to do. Whatever trains, or foretells a ratio, passes it on whole
 * from the user's settings, so that none is forgotten on the way. Immutable. Internal: not API.
 *
 * @param bits K: the dictionary has at most 2^K entries
 * @param version the highest version of the dictionary that may be made, 1 or 2
 */
public record TrainingOptions(int bits, Exclusion exclusion, int version) {
  public TrainingOptions {
    Lzw.checkBits(bits);
    if (version < 1 || version > Dictionary.LATEST_VERSION) {
      throw new IllegalArgumentException("a dictionary's version is 1 or 2, not " + version);
    }
  }

  /** For version 1. */
  public TrainingOptions(int bits, Exclusion exclusion) {
    this(bits, exclusion, 1);
  }

  /** As with no setting but K. */
  public static TrainingOptions of(int bits) {
    return new TrainingOptions(bits, Exclusion.ADDRESSES);
  }

  public TrainingOptions withBits(int bits) {
    return new TrainingOptions(bits, exclusion, version);
  }

  public TrainingOptions withVersion(int version) {
    return new TrainingOptions(bits, exclusion, version);
  }
}
