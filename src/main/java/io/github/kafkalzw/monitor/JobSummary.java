package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.Counts;
import org.jspecify.annotations.Nullable;

/**
 * One row of the table of topics. Immutable.
 *
 * @param total the sums of every report that was read
 * @param dictionaryId the dictionary that the job took up last, or null for none
 */
public record JobSummary(
    Job job, Counts total, double recordsPerSecond, @Nullable String dictionaryId) {}
