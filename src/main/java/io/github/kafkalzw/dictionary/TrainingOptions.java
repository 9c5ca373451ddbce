package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.Lzw;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;

/**
 * All that tells a training what to do. Whatever trains, or foretells a ratio, passes it on whole
 * from the user's settings, so that none is forgotten on the way. Immutable. Internal: not API.
 *
 * @param bits K: the dictionary has at most 2^K entries
 */
public record TrainingOptions(int bits, Exclusion exclusion) {
  public TrainingOptions {
    Lzw.checkBits(bits);
  }

  /** As with no setting but K. */
  public static TrainingOptions of(int bits) {
    return new TrainingOptions(bits, Exclusion.ADDRESSES);
  }

  public TrainingOptions withBits(int bits) {
    return new TrainingOptions(bits, exclusion);
  }
}
