package io.github.kafkalzw.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;

/** A topic that threads write and read while a test goes on. A key is its record's number. */
public final class LiveTopic {
  private static final Duration PAUSE = Duration.ofMillis(20);

  private final TestBroker broker;
  private final TopicPartition partition;
  private final List<byte[]> records;
  private final AtomicInteger next = new AtomicInteger();

  /** A thread at work. Closing waits for it, and throws what ended it early. */
  public abstract static class Worker implements AutoCloseable {
    private final CompletableFuture<Void> done = new CompletableFuture<>();
    volatile boolean closed;

    abstract void work();

    final void start() {
      Runnable work =
          () -> {
            try {
              work();
              done.complete(null);
            } catch (RuntimeException | AssertionError e) {
              done.completeExceptionally(e);
            }
          };
      new Thread(work, "live-topic").start();
    }

    final void requireAlive() {
      done.getNow(null);
    }

    @Override
    public final void close() {
      closed = true;
      TestBroker.get(done);
    }
  }

  /** Writes bursts of records, each acknowledged before the next. */
  public final class Writer extends Worker {
    private final Serializer<byte[]> serializer;
    private volatile int burst = 40;
    private volatile OptionalInt dictionary = OptionalInt.empty();

    private Writer(Serializer<byte[]> serializer) {
      this.serializer = serializer;
    }

    /** That of the last acknowledged record. */
    public OptionalInt dictionary() {
      requireAlive();
      return dictionary;
    }

    /** Too few records to learn from. */
    public Writer trickle() {
      burst = 1;
      return this;
    }

    public void flood() {
      burst = 40;
    }

    @Override
    void work() {
      var bytes = new ByteArraySerializer();
      try (var producer = new KafkaProducer<>(broker.clientConfig(), bytes, bytes)) {
        while (!closed) {
          for (int left = burst; left > 0; left--) {
            int number = next.getAndIncrement();
            byte[] key = Integer.toString(number).getBytes(UTF_8);
            byte[] value = serializer.serialize(name(), record(number));
            var sent = producer.send(new ProducerRecord<>(name(), key, value));
            if (left == 1) {
              TestBroker.get(sent);
              dictionary = SampleDictionaries.dictionaryOf(value);
            }
          }
          LockSupport.parkNanos(PAUSE.toNanos());
        }
      }
    }
  }

  /** Reads from the start, and fails at a record that is not as it was written. */
  public final class Reader extends Worker {
    private final Deserializer<byte[]> deserializer;
    private volatile long position;

    private Reader(Deserializer<byte[]> deserializer) {
      this.deserializer = deserializer;
    }

    public void awaitOffset(long offset) {
      LzwClients.patiently()
          .until(
              () -> {
                requireAlive();
                return position >= offset;
              });
    }

    @Override
    void work() {
      Map<String, Object> settings = broker.clientConfig();
      settings.put("auto.offset.reset", "earliest");
      try (var consumer =
          new KafkaConsumer<>(settings, new ByteArrayDeserializer(), deserializer)) {
        consumer.assign(List.of(partition));
        while (!closed) {
          for (ConsumerRecord<byte[], byte[]> record : consumer.poll(PAUSE)) {
            requireAsWritten(record);
            position = record.offset() + 1;
          }
        }
      }
    }
  }

  public LiveTopic(TestBroker broker, List<byte[]> records) {
    this.broker = broker;
    this.partition = new TopicPartition(broker.createTopic("orders", 1), 0);
    this.records = records;
  }

  public String name() {
    return partition.topic();
  }

  public Writer write(Serializer<byte[]> serializer) {
    var writer = new Writer(serializer);
    writer.start();
    return writer;
  }

  public Reader read(Deserializer<byte[]> deserializer) {
    var reader = new Reader(deserializer);
    reader.start();
    return reader;
  }

  public long end() {
    var ends = broker.admin().listOffsets(Map.of(partition, OffsetSpec.latest()));
    return TestBroker.get(ends.partitionResult(partition)).offset();
  }

  /** Does what retention would. */
  public void expireBefore(long offset) {
    var cut = Map.of(partition, RecordsToDelete.beforeOffset(offset));
    TestBroker.get(broker.admin().deleteRecords(cut).all());
  }

  /** Reads all that the topic holds now, and returns how many records that was. */
  public int requireReadable(Deserializer<byte[]> deserializer) {
    List<ConsumerRecord<byte[], byte[]>> all = broker.readAll(name(), deserializer);
    all.forEach(this::requireAsWritten);
    return all.size();
  }

  private void requireAsWritten(ConsumerRecord<byte[], byte[]> read) {
    assertThat(read.value()).isEqualTo(record(Integer.parseInt(new String(read.key(), UTF_8))));
  }

  private byte[] record(int number) {
    return records.get(number % records.size());
  }
}
