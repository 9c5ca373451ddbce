package io.github.kafkalzw.metrics;

import io.github.kafkalzw.diagnosis.Answers;
import io.github.kafkalzw.diagnosis.ConnectionFault;
import io.github.kafkalzw.settings.ClientSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.ApiException;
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
          Answers.await(
              answer); // Stops at the first refusal, where each send would wait its full time.
        }
        answers.add(answer);
      }
      for (Future<?> answer : answers) {
        Answers.await(answer);
        failing = false;
      }
    } catch (RuntimeException | Error e) {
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

  private Producer<byte[], byte[]> connect() {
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
  private void createTopic() {
    Admin admin = Admin.create(connection.forClient("metrics-admin"));
    try {
      var newTopic = new NewTopic(topic, Optional.of(1), Optional.empty());
      var options = new CreateTopicsOptions().timeoutMs(TIMEOUT_MILLIS);
      Answers.await(admin.createTopics(List.of(newTopic), options).all());
    } catch (RetriableException e) {
      throw e;
    } catch (ApiException e) {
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
    if (!failing) {
      failing = true;
      LOG.warn(
          "Cannot report to the metrics topic {}; records are not affected. Check lzw.metrics.topic, the broker, and the right to write to that topic. Cause: {}",
          topic,
          cause(failure));
    }
  }

  private String cause(Throwable failure) {
    return failure instanceof TimeoutException
        ? ConnectionFault.find(connection).orElse(failure.toString())
        : ConnectionFault.describe(failure);
  }
}
