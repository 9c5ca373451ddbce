package io.github.kafkalzw.metrics;

import io.github.kafkalzw.diagnosis.ConnectionFault;
import io.github.kafkalzw.settings.ClientSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes metrics records, best-effort: a failure is logged, once until the next success, and never
 * thrown. Belongs to one thread.
 */
final class MetricsSender {
  private static final Logger LOG = LoggerFactory.getLogger(MetricsSender.class);
  private static final int TIMEOUT_MILLIS = 10_000;

  private final ClientSettings connection;
  private final String topic;
  private @Nullable Producer<byte[], byte[]> producer;
  private boolean failing;

  MetricsSender(ClientSettings connection, String topic) {
    this.connection = connection;
    this.topic = topic;
  }

  /**
   * Asks for the records once the topic is within reach, sends them, and waits for the broker's
   * answer. They are lost if it is a refusal.
   */
  void send(Supplier<List<MetricsRecord>> records) {
    try {
      Producer<byte[], byte[]> connected = connect();
      List<Future<?>> answers = new ArrayList<>();
      for (MetricsRecord record : records.get()) {
        Future<?> answer =
            connected.send(new ProducerRecord<>(topic, record.key(), record.toJson()));
        if (answer.isDone()) {
          answer.get(); // Stops at the first refusal, where each send would wait its full time.
        }
        answers.add(answer);
      }
      for (Future<?> answer : answers) {
        answer.get();
        failing = false;
      }
    } catch (ExecutionException | InterruptedException | RuntimeException | Error e) {
      // Whatever escaped would end all reports, and without a word.
      fail(e);
    }
  }

  void close() {
    Producer<byte[], byte[]> closing = producer;
    producer = null;
    try {
      if (closing != null) {
        closing.close(Duration.ZERO);
      }
    } catch (RuntimeException | Error e) {
      LOG.warn("Cannot close the producer of the metrics topic {}", topic, e);
    }
  }

  private Producer<byte[], byte[]> connect() throws ExecutionException, InterruptedException {
    if (producer == null) {
      createTopic();
      producer = newProducer();
      producer.partitionsFor(topic);
    }
    return producer;
  }

  /**
   * Throws only where no broker answers. A client may have the right to write but not to create.
   */
  private void createTopic() throws ExecutionException, InterruptedException {
    Admin admin = Admin.create(connection.forClient("metrics-admin"));
    try {
      var newTopic = new NewTopic(topic, Optional.of(1), Optional.empty());
      var options = new CreateTopicsOptions().timeoutMs(TIMEOUT_MILLIS);
      admin.createTopics(List.of(newTopic), options).all().get();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RetriableException) {
        throw e;
      }
      LOG.debug("Did not create the metrics topic {}", topic, e);
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private Producer<byte[], byte[]> newProducer() {
    Map<String, Object> config = connection.forClient("metrics");
    config.putIfAbsent(ProducerConfig.MAX_BLOCK_MS_CONFIG, TIMEOUT_MILLIS);
    config.putIfAbsent(ProducerConfig.BUFFER_MEMORY_CONFIG, 2L << 20);
    return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  private void fail(Throwable failure) {
    close();
    if (failure instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
    if (!failing) {
      failing = true;
      LOG.warn(
          "Cannot report to the metrics topic {}; records are not affected. Check lzw.metrics.topic, the broker, and the right to write to that topic. Cause: {}",
          topic,
          cause(failure));
    }
  }

  private String cause(Throwable failure) {
    Throwable cause = failure instanceof ExecutionException ? failure.getCause() : failure;
    return cause instanceof TimeoutException
        ? ConnectionFault.find(connection).orElse(cause.toString())
        : ConnectionFault.describe(failure);
  }
}
