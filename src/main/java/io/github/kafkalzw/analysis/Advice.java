package io.github.kafkalzw.analysis;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What to do about a {@link Comparison}.
 *
 * @param pays whether kafka-lzw is advised
 * @param saving the share of the bytes that the advice saves: in a topic's own batches, or else in
 *     batches of one record
 * @param kafkaBetterFromBatchSize null if Kafka's own compression did better at no size measured
 * @param text paragraphs in plain words, the verdict first
 * @param settings lines for the clients' properties; none where nothing is worth changing
 */
public record Advice(
    boolean pays,
    double saving,
    @Nullable Integer kafkaBetterFromBatchSize,
    List<String> text,
    List<String> settings) {

  /** With one more paragraph. */
  Advice and(String paragraph) {
    List<String> longer = Stream.concat(text.stream(), Stream.of(paragraph)).toList();
    return new Advice(pays, saving, kafkaBetterFromBatchSize, longer, settings);
  }
}
