package io.github.kafkalzw.streams.counting;

import org.apache.kafka.streams.processor.api.RecordMetadata;

/** Among the causes of the app's end, says which record it was, for the {@link StopReport}. */
public final class StoppingRecord extends Exception {
  private static final long serialVersionUID = 1L;

  final String topic;
  final int partition;
  final long offset;
  final String fault;

  public StoppingRecord(RecordMetadata place, String fault, Throwable problem) {
    super(problem.getMessage(), problem);
    this.topic = place.topic();
    this.partition = place.partition();
    this.offset = place.offset();
    this.fault = fault;
  }
}
