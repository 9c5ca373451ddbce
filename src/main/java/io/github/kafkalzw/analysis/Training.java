package io.github.kafkalzw.analysis;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;

/**
 * A dictionary for a sample, and the ratio to expect of it.
 *
 * @param dictionary trained on both halves of the sample, as far as the trainer takes them
 * @param heldOutRatio what a dictionary from the first half alone gives on the second
 */
public record Training(Dictionary dictionary, double heldOutRatio) {
  /**
   * Trains as the options say.
   *
   * @throws SampleException if the sample is too small
   */
  public static Training on(Sample sample, TrainingOptions options) {
    sample.requireEnoughToTrain();
    Dictionary fromFirstHalf = DictionaryTrainer.train(sample.training(), options);
    double ratio = Trial.of(Method.dictionaryMode(fromFirstHalf), sample.heldOut()).valueRatio();
    boolean roomForMore = sample.trainable().size() > sample.training().size();
    return new Training(
        roomForMore ? DictionaryTrainer.train(sample.trainable(), options) : fromFirstHalf, ratio);
  }
}
