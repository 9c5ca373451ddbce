package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.Counts;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One row of the table of topics. Immutable.
 *
 * @param total the sums of every report that was read
 * @param dictionaryId the dictionary that the job took up last, or null for none
 * @param reasons why those of its writers that have no dictionary have none
 */
public record JobSummary(
    Job job,
    Counts total,
    double recordsPerSecond,
    @Nullable String dictionaryId,
    Set<String> reasons,
    long lastReport) {}
