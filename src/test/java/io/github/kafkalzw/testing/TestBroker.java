package io.github.kafkalzw.testing;

import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.testcontainers.kafka.KafkaContainer;

/** A real broker for integration tests, and the things that they do with it. */
public final class TestBroker implements AutoCloseable {
  /** How long a test waits for anything; generous, for a loaded machine. */
  public static final Duration PATIENCE = Duration.ofMinutes(2);

  private static final AtomicInteger NAMES = new AtomicInteger();
  private static TestBroker shared;

  private final Map<String, Object> clientConfig;
  private final Runnable stop;
  private final Admin admin;

  public TestBroker(Map<String, Object> clientConfig, Runnable stop) {
    this.clientConfig = Map.copyOf(clientConfig);
    this.stop = stop;
    this.admin = Admin.create(clientConfig);
  }

  /**
   * The broker that all tests in this JVM share, and that none closes: a container where a Docker
   * engine answers, and the embedded broker otherwise. Like a stock broker, it auto-creates topics.
   */
  public static synchronized TestBroker shared() {
    if (shared == null) {
      shared = Docker.isAvailable() ? inContainer() : on(EmbeddedBroker.start());
      Runtime.getRuntime().addShutdownHook(new Thread(shared::close));
    }
    return shared;
  }

  /** For a test that restarts its broker or needs an empty cluster. Closing closes the broker. */
  public static TestBroker on(EmbeddedBroker broker) {
    return new TestBroker(Map.of("bootstrap.servers", broker.bootstrapServers()), broker::close);
  }

  /** Takes over a container that has started. */
  public static TestBroker on(KafkaContainer container) {
    return new TestBroker(
        Map.of("bootstrap.servers", container.getBootstrapServers()), container::stop);
  }

  private static TestBroker inContainer() {
    KafkaContainer container =
        new KafkaContainer(Docker.KAFKA_IMAGE)
            .withStartupTimeout(PATIENCE)
            .withEnv("KAFKA_GROUP_MIN_SESSION_TIMEOUT_MS", "1000");
    container.start();
    return on(container);
  }

  /** A name for a topic, group or application that no other test uses. */
  public static String uniqueName(String prefix) {
    return prefix + "-" + NAMES.incrementAndGet();
  }

  public String bootstrapServers() {
    return (String) clientConfig.get("bootstrap.servers");
  }

  /** What a client needs to connect, in a new, modifiable map. */
  public Map<String, Object> clientConfig() {
    return new HashMap<>(clientConfig);
  }

  /** An admin client that the caller does not close. */
  public Admin admin() {
    return admin;
  }

  /** Creates a topic with a unique name, and returns the name. */
  public String createTopic(String prefix, int partitions) {
    return createTopic(prefix, partitions, Map.of());
  }

  public String createTopic(String prefix, int partitions, Map<String, String> config) {
    String topic = uniqueName(prefix);
    get(
        admin
            .createTopics(List.of(new NewTopic(topic, partitions, (short) 1).configs(config)))
            .all());
    Map<TopicPartition, OffsetSpec> ends =
        IntStream.range(0, partitions)
            .boxed()
            .collect(Collectors.toMap(p -> new TopicPartition(topic, p), p -> OffsetSpec.latest()));
    // The controller answers before the broker leads the new partitions.
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(20))
        .ignoreExceptions()
        .until(() -> admin.listOffsets(ends).all().get().size() == partitions);
    return topic;
  }

  public boolean topicExists(String topic) {
    return get(admin.listTopics().names()).contains(topic);
  }

  /** Writes the values without keys, and waits until the broker has them. */
  public void produce(String topic, List<byte[]> values) {
    produce(values.stream().map(v -> new ProducerRecord<byte[], byte[]>(topic, v)).toList());
  }

  public void produce(List<ProducerRecord<byte[], byte[]>> records) {
    Map<String, Object> config = clientConfig();
    config.put("max.request.size", 32 << 20);
    try (var producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      records.stream().map(producer::send).toList().forEach(TestBroker::get);
    }
  }

  /** Every committed record that the topic holds now, by partition and offset. */
  public List<ConsumerRecord<byte[], byte[]>> readAll(String topic) {
    return readAll(topic, new ByteArrayDeserializer());
  }

  /** Like {@link #readAll(String)}, through a configured deserializer, which is then closed. */
  public <V> List<ConsumerRecord<byte[], V>> readAll(String topic, Deserializer<V> values) {
    Map<String, Object> config = clientConfig();
    config.put("isolation.level", "read_committed");
    config.put("allow.auto.create.topics", false);
    config.put("auto.offset.reset", "earliest");
    config.put("fetch.max.wait.ms", 20);
    try (var consumer = new KafkaConsumer<>(config, new ByteArrayDeserializer(), values)) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList();
      consumer.assign(partitions);
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
      List<ConsumerRecord<byte[], V>> records = new ArrayList<>();
      long deadline = System.nanoTime() + PATIENCE.toNanos();
      while (partitions.stream().anyMatch(p -> consumer.position(p) < ends.get(p))) {
        if (System.nanoTime() - deadline > 0) {
          throw new AssertionError("Could not read " + topic + " up to " + ends);
        }
        consumer.poll(Duration.ofMillis(100)).forEach(records::add);
      }
      records.sort(Comparator.comparingInt(ConsumerRecord::partition));
      return records;
    }
  }

  /** Waits until the topic exists and holds {@code count} committed records or more. */
  public List<ConsumerRecord<byte[], byte[]>> awaitRecords(String topic, int count) {
    return await(count + " records in " + topic)
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(300))
        .until(() -> readAll(topic), records -> records.size() >= count);
  }

  /** The result of an admin request or a send. */
  public static <T> T get(Future<T> future) {
    try {
      return future.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    stop.run();
  }
}
