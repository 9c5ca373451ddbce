package io.github.kafkalzw.testing;

import static io.github.kafkalzw.testing.TestBroker.get;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Writes batches of a chosen depth, and asks the broker what its files take. */
public final class BatchedTopics {
  private BatchedTopics() {}

  /** A producer of bytes that sends only when it is flushed, unless the settings say otherwise. */
  public static Producer<byte[], byte[]> producer(TestBroker broker, Map<String, ?> settings) {
    Map<String, Object> config = broker.clientConfig();
    config.put("linger.ms", 60_000);
    config.put("batch.size", 500_000);
    config.put("key.serializer", ByteArraySerializer.class);
    config.put("value.serializer", ByteArraySerializer.class);
    config.putAll(settings);
    return new KafkaProducer<>(config);
  }

  /** Flushes after every {@code depth} records, and waits until the broker has them all. */
  public static void produce(
      TestBroker broker,
      Map<String, ?> settings,
      int depth,
      List<ProducerRecord<byte[], byte[]>> records) {
    try (var producer = producer(broker, settings)) {
      List<Future<RecordMetadata>> sent = new ArrayList<>();
      for (var record : records) {
        sent.add(producer.send(record));
        if (sent.size() % depth == 0) {
          producer.flush();
        }
      }
      producer.flush();
      sent.forEach(TestBroker::get);
    }
  }

  /** Records for partition 0, without keys. */
  public static List<ProducerRecord<byte[], byte[]>> records(String topic, List<byte[]> values) {
    return values.stream().map(v -> new ProducerRecord<byte[], byte[]>(topic, 0, null, v)).toList();
  }

  /** The same with one timestamp, so that a slow machine changes no size. */
  public static List<ProducerRecord<byte[], byte[]>> atOneTime(String topic, List<byte[]> values) {
    long now = System.currentTimeMillis();
    return values.stream()
        .map(value -> new ProducerRecord<byte[], byte[]>(topic, 0, now, null, value))
        .toList();
  }

  /** The size of the topic's log files on the one broker. */
  public static long logBytes(TestBroker broker, String topic) {
    Node node = get(broker.admin().describeCluster().nodes()).iterator().next();
    return get(broker.admin().describeLogDirs(List.of(node.id())).allDescriptions())
        .get(node.id())
        .values()
        .stream()
        .flatMap(folder -> folder.replicaInfos().entrySet().stream())
        .filter(replica -> replica.getKey().topic().equals(topic))
        .mapToLong(replica -> replica.getValue().size())
        .sum();
  }
}
