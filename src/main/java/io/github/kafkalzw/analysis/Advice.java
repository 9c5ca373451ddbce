package io.github.kafkalzw.analysis;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to do about a {@link Comparison}.
 *
 * @param pays whether we clearly beat the best of Kafka's own compression on batches of one record
 * @param saving the share of the bytes of such batches that the advised settings save
 * @param kafkaBetterFromBatchSize null if Kafka's own compression did better at no size measured
 * @param text paragraphs in plain words
 * @param settings lines for the clients' properties; none where nothing is worth changing
 */
public record Advice(
    boolean pays,
    double saving,
    @Nullable Integer kafkaBetterFromBatchSize,
    List<String> text,
    List<String> settings) {}
