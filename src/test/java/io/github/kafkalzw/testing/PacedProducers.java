package io.github.kafkalzw.testing;

import static io.github.kafkalzw.testing.BatchedTopics.logBytes;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.serde.LzwByteArraySerializer;
import io.github.kafkalzw.settings.LzwConfig;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/**
 * Real producers that send side by side, at the same random moments, to topics of three partitions.
 * Only their own settings close their batches. Not thread-safe.
 */
public final class PacedProducers implements AutoCloseable {
  /** A producer lowers its estimate of a topic's ratio by 0.005 a batch, from 1. */
  private static final int BATCHES_TO_LEARN_RATIO = 200;

  private record Cell(
      String topic, List<Producer<byte[], byte[]>> producers, List<byte[]> values, boolean keyed) {}

  private final TestBroker broker;
  private final List<Cell> cells = new ArrayList<>();
  private final Map<String, Long> warmUpBytes = new HashMap<>();
  private int sent;

  public PacedProducers(TestBroker broker) {
    this.broker = broker;
  }

  /** Kafka's defaults but for these two. */
  public static Map<String, Object> plain(int lingerMs, String compressionType) {
    return new HashMap<>(
        Map.of("linger.ms", lingerMs, "compression.type", compressionType, "batch.size", 16_384));
  }

  /** The same in dictionary mode, with the dictionary in that file. */
  public static Map<String, Object> framed(int lingerMs, String compressionType, Path dictionary) {
    Map<String, Object> settings = plain(lingerMs, compressionType);
    settings.put("value.serializer", LzwByteArraySerializer.class);
    settings.put(LzwConfig.MODE, "dictionary");
    settings.put(LzwConfig.DICTIONARY_PATH, dictionary.toString());
    return settings;
  }

  /** Adds a new topic, whose values are dealt at random to so many producers, and returns it. */
  public String add(Map<String, ?> settings, int producers, boolean keyed, List<byte[]> values) {
    Cell cell = new Cell(broker.createTopic("paced", 3), new ArrayList<>(), values, keyed);
    cells.add(cell);
    for (int i = 0; i < producers; i++) {
      cell.producers().add(BatchedTopics.producer(broker, settings));
      cell.producers().get(i).partitionsFor(cell.topic());
    }
    return cell.topic();
  }

  /**
   * Lets the topic's producers learn how well its batches compress, as those that have run for a
   * while have. What they write meanwhile is not counted.
   */
  public void warmUp(String topic) {
    Cell cell = cells.stream().filter(each -> each.topic().equals(topic)).findAny().orElseThrow();
    Producer<byte[], byte[]> producer = cell.producers().get(0);
    for (int batch = 0, next = 0; batch < BATCHES_TO_LEARN_RATIO; batch++) {
      for (int bytes = 0; bytes < 12_000; next++) {
        byte[] value = cell.values().get(next % cell.values().size());
        var unused = producer.send(new ProducerRecord<>(topic, batch % 3, null, value));
        bytes += value.length;
      }
      if (batch % 3 == 2) {
        producer.flush();
      }
    }
    producer.flush();
    warmUpBytes.put(topic, logBytes(broker, topic));
  }

  /**
   * Sends so many records to each topic, and waits until the broker has them. Returns the rate that
   * it reached.
   */
  public double send(int records, int perSecond) {
    Random random = new Random(1);
    List<Future<RecordMetadata>> answers = new ArrayList<>();
    long start = System.nanoTime();
    long due = start;
    for (int end = sent + records; sent < end; sent++) {
      due += (long) (-1e9 * Math.log(1 - random.nextDouble()) / perSecond);
      while (due - System.nanoTime() > 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      byte[] key = ("customer-" + random.nextInt(100_000)).getBytes(UTF_8);
      int turn = random.nextInt(1 << 20);
      for (Cell cell : cells) {
        byte[] value = cell.values().get(sent % cell.values().size());
        var record = new ProducerRecord<>(cell.topic(), cell.keyed() ? key : null, value);
        answers.add(cell.producers().get(turn % cell.producers().size()).send(record));
      }
    }
    double reached = 1e9 * records / (System.nanoTime() - start);
    answers.forEach(TestBroker::get);
    return reached;
  }

  /** By the broker's files. */
  public double bytesPerRecord(String topic) {
    return (double) (logBytes(broker, topic) - warmUpBytes.getOrDefault(topic, 0L)) / sent;
  }

  @Override
  public void close() {
    cells.forEach(cell -> cell.producers().forEach(Producer::close));
  }
}
