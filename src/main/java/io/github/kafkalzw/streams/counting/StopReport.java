package io.github.kafkalzw.streams.counting;

import io.github.kafkalzw.diagnosis.Answers;
import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.LastError;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Origin;
import io.github.kafkalzw.streams.setup.AppException;
import io.github.kafkalzw.streams.setup.StreamsSettings;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The last word of an app that an error has stopped. It is written outside any transaction, since
 * the app's own was aborted. It counts nothing: the record is read again at each start, and is
 * counted when it has gone to the output or to the dead letters.
 */
public final class StopReport {
  private static final Logger LOG = LoggerFactory.getLogger(StopReport.class);
  private static final Duration WAIT = Duration.ofSeconds(5);

  private StopReport() {}

  /** Returns the report, which is on {@code anyInput} unless a record is to blame. */
  public static MetricsRecord of(Throwable failure, Origin origin, String anyInput) {
    long now = System.currentTimeMillis();
    StoppingRecord culprit =
        AppException.causes(failure)
            .filter(StoppingRecord.class::isInstance)
            .map(StoppingRecord.class::cast)
            .findFirst()
            .orElse(null);
    if (culprit == null) {
      var error = new LastError(LastError.causeOf(failure), null, null, true);
      return new MetricsRecord(
          origin, anyInput, null, now, now, Coding.UNKNOWN, Counts.ZERO, error);
    }
    var error = new LastError(culprit.fault, culprit.offset, null, true);
    return new MetricsRecord(
        origin, culprit.topic, culprit.partition, now, now, Coding.UNKNOWN, Counts.ZERO, error);
  }

  /** Waits some seconds at most, and never throws, which would hide the error that it tells of. */
  public static void send(MetricsRecord report, String metricsTopic, StreamsSettings settings) {
    Map<String, Object> config = settings.forLeftovers();
    config.remove(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
    config.put(ProducerConfig.CLIENT_ID_CONFIG, report.origin().applicationId() + "-stop");
    config.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, WAIT.toMillis());
    config.put(ProducerConfig.LINGER_MS_CONFIG, 0);
    try {
      var producer =
          new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
      try {
        var record = new ProducerRecord<>(metricsTopic, report.key(), report.toJson());
        Answers.await(producer.send(record), WAIT);
      } finally {
        producer.close(Duration.ZERO);
      }
    } catch (RuntimeException | Error e) {
      LOG.debug("The metrics topic {} does not say that the app has stopped", metricsTopic, e);
    }
  }
}
