package io.github.kafkalzw.monitor;

import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.metrics.Origin;
import java.util.Comparator;

/**
 * Reports that may be added up, because no two of them count the same bytes: those of all writers
 * of a topic, or those of one application that reads it. Immutable.
 *
 * @param reader the reading application's id; empty for writers
 */
public record Job(Operation operation, String topic, String reader) {

  static final Comparator<Job> WRITERS_FIRST =
      Comparator.comparing(Job::operation).thenComparing(Job::topic).thenComparing(Job::reader);

  static Job of(MetricsRecord record) {
    Origin origin = record.origin();
    String reader = origin.operation() == Operation.COMPRESS ? "" : origin.applicationId();
    return new Job(origin.operation(), record.topic(), reader);
  }

  /** Returns whether this job compresses. */
  public boolean writes() {
    return operation == Operation.COMPRESS;
  }
}
