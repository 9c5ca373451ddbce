package io.github.kafkalzw.cli.demo;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.serde.LzwDeserializer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** The demo's topics, and the ordinary clients on either side of the app. */
final class DemoTopics {
  static final String INPUT = "records";
  static final String OUTPUT = "records-lzw";
  static final String METRICS = "lzw-metrics";

  /** Room for the longest line of a record file, with Kafka's own bytes around it. */
  static final String MAX_MESSAGE_BYTES = Integer.toString(20 << 20);

  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration READ_LIMIT = Duration.ofMinutes(5);

  private final Map<String, Object> connection;
  private final Shutdown shutdown;

  DemoTopics(Map<String, Object> connection, Shutdown shutdown) {
    this.connection = connection;
    this.shutdown = shutdown;
  }

  /** One partition, so that records come back in the order in which they were sent. */
  void createInput() throws ExecutionException, InterruptedException {
    try (Admin admin = Admin.create(connection)) {
      admin.createTopics(List.of(new NewTopic(INPUT, 1, (short) 1))).all().get();
    }
  }

  void replay(DemoRecords records, Pace pace) throws InterruptedException {
    Map<String, Object> config = new HashMap<>(connection);
    config.put(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, MAX_MESSAGE_BYTES);
    AtomicReference<Exception> failure = new AtomicReference<>();
    try (var producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      long due = System.nanoTime();
      for (byte[] value : records.values()) {
        shutdown.pause(Duration.ofNanos(due - System.nanoTime()));
        var unused =
            producer.send(
                new ProducerRecord<>(INPUT, value), (sent, e) -> failure.compareAndSet(null, e));
        due += pace.after(value.length).toNanos();
      }
    }
    Exception refusal = failure.get();
    if (refusal != null) {
      throw CommandException.failed(
          "The broker refused a record: " + refusal.getMessage(), refusal);
    }
  }

  /** Reads the output as a user's consumer would: the deserializer knows only the broker. */
  RoundTrip readBack(DemoRecords records) throws InterruptedException {
    Map<String, Object> config = new HashMap<>(connection);
    config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    RoundTrip roundTrip = new RoundTrip(records.values());
    try (var deserializer = new LzwDeserializer<>(new ByteArrayDeserializer());
        var consumer =
            new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      deserializer.configure(connection, false);
      consumer.assign(List.of(new TopicPartition(OUTPUT, 0)));
      long start = System.nanoTime();
      while (!roundTrip.isComplete()) {
        shutdown.pause(Duration.ZERO);
        if (System.nanoTime() - start > READ_LIMIT.toNanos()) {
          throw CommandException.failed("Records are missing from " + OUTPUT + ". Try --verbose.");
        }
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
          roundTrip.check(record.value(), deserializer.deserialize(OUTPUT, record.value()));
        }
      }
    }
    return roundTrip;
  }
}
