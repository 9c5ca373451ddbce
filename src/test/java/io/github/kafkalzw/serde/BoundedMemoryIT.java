package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Each client runs in a JVM of its own, which ends at the first OutOfMemoryError in any thread. */
class BoundedMemoryIT {
  private static final int TOPICS = 500;

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void aSerializerOf500TopicsLearnsWithin256Megabytes() {
    assertPasses(ManyTopics.class, "orders", "serialize", "10");
  }

  @Test
  void aBusyTopicGetsADictionaryThoughSixtyQuietOnesCameFirst() {
    assertPasses(QuietAndBusy.class);
  }

  @Test
  void aSerializerOf500TopicsThatAllHaveADictionaryStaysWithin256Megabytes() {
    Dictionary dictionary = largeDictionary();
    clients.store().publish(dictionary);
    byte[] pointer =
        ByteBuffer.allocate(41)
            .put("LZWT\1".getBytes(UTF_8))
            .put(dictionary.sha256())
            .putInt(Pointer.SETTLED)
            .array();
    broker.produce(
        IntStream.range(0, TOPICS)
            .mapToObj(
                n ->
                    new ProducerRecord<>(
                        clients.dictionaryTopic(),
                        ("current:orders-" + n).getBytes(UTF_8),
                        pointer))
            .toList());

    assertThat(assertPasses(ManyFollowers.class)).contains("gets no new dictionary");
  }

  @Test
  @Tag("long")
  void aProducerOf500TopicsLearnsWithin256Megabytes() {
    String prefix = TestBroker.uniqueName("many");
    List<String> topics = IntStream.range(0, TOPICS).mapToObj(n -> prefix + "-" + n).toList();
    TestBroker.get(
        broker
            .admin()
            .createTopics(topics.stream().map(t -> new NewTopic(t, 1, (short) 1)).toList())
            .all());
    try {
      assertPasses(ManyTopics.class, prefix, "send", "30");
    } finally {
      TestBroker.get(broker.admin().deleteTopics(topics).all());
    }
  }

  @Test
  void aConsumerReadsFramesOf1000DictionariesWithin256Megabytes() {
    Dictionary dictionary = largeDictionary();
    clients.store().ensureTopic();
    List<ProducerRecord<byte[], byte[]>> published = new ArrayList<>();
    List<byte[]> frames = new ArrayList<>();
    byte[] frame = frameFor(dictionary);
    for (int i = 0; i < 1_000; i++) {
      dictionary = dictionary.salted();
      published.add(dictionaryRecord(dictionary));
      frames.add(ByteBuffer.wrap(frame.clone()).putInt(1, dictionary.id()).array());
    }
    // The first ones again, long after they were evicted.
    frames.addAll(List.copyOf(frames.subList(0, 10)));
    broker.produce(published);
    String topic = broker.createTopic("orders", 1);
    broker.produce(topic, frames);

    assertPasses(ManyDictionaries.class, topic, Integer.toString(frames.size()));
  }

  @Test
  void aHugeRecordLeavesNothingLargeBehind() {
    assertPasses(HugeRecord.class);
  }

  private static Dictionary largeDictionary() {
    Dictionary dictionary = DictionaryTrainer.train(SampleRecords.orders(4_000, 1), 16);
    assertThat(TOPICS * dictionary.memoryBytes()).isGreaterThan(256 << 20);
    return dictionary;
  }

  /** Built by hand, which is far quicker than publishing a thousand one by one. */
  private ProducerRecord<byte[], byte[]> dictionaryRecord(Dictionary dictionary) {
    byte[] file = dictionary.toBytes();
    byte[] value =
        ByteBuffer.allocate(6 + file.length).put("LZWT\1\0".getBytes(UTF_8)).put(file).array();
    return new ProducerRecord<>(
        clients.dictionaryTopic(), DictionaryHash.of(dictionary).hex().getBytes(UTF_8), value);
  }

  /** Returns what the process logged. */
  private String assertPasses(Class<?> main, String... more) {
    List<String> args =
        new ArrayList<>(List.of(broker.bootstrapServers(), clients.dictionaryTopic()));
    args.addAll(List.of(more));
    List<String> jvm = List.of("-Xmx256m", "-XX:+ExitOnOutOfMemoryError");
    try (var child = ChildProcess.start(ChildProcess.java(jvm, main, args.toArray()))) {
      assertThat(child.awaitExit()).as(child::toString).isZero();
      System.out.print(child.out());
      return child.err();
    }
  }

  private static Map<String, Object> settings(String[] args) {
    return new HashMap<>(
        Map.of(
            "bootstrap.servers",
            args[0],
            "lzw.dictionary.topic",
            args[1],
            "lzw.mode",
            "dictionary"));
  }

  static final class ManyTopics {
    public static void main(String[] args) {
      Serializer<byte[]> values =
          LzwSerde.forValues(Serdes.ByteArray(), settings(args)).serializer();
      List<byte[]> records = SampleRecords.orders(20_000, 1);
      Set<String> withDictionary = new HashSet<>();
      long bytes = 0;
      try (var producer =
          new KafkaProducer<>(settings(args), Serdes.ByteArray().serializer(), values)) {
        // Until more has gone by than the heap could sample, and many topics have had their turn.
        for (int n = 0;
            bytes < 300_000_000 || withDictionary.size() < Integer.parseInt(args[4]);
            n++) {
          String topic = args[2] + "-" + n / 100 % TOPICS;
          byte[] record = records.get(n % 19_997);
          bytes += record.length;
          if (args[3].equals("send") && n % 10 == 0) {
            var unused = producer.send(new ProducerRecord<>(topic, record));
          } else if (dictionaryOf(values.serialize(topic, record)).isPresent()) {
            withDictionary.add(topic);
          }
        }
      }

      System.out.println(
          withDictionary.size() + " topics had a dictionary after " + bytes + " bytes");
    }
  }

  static final class QuietAndBusy {
    public static void main(String[] args) {
      Serializer<byte[]> values =
          LzwSerde.forValues(Serdes.ByteArray(), settings(args)).serializer();
      List<byte[]> records = SampleRecords.orders(2_000, 1);
      patiently()
          .pollInterval(Duration.ofSeconds(1))
          .until(
              () -> {
                IntStream.range(0, 60).forEach(n -> values.serialize("quiet-" + n, records.get(n)));
                records.forEach(record -> values.serialize("busy", record));
                return dictionaryOf(values.serialize("busy", records.get(0))).isPresent();
              });
    }
  }

  static final class ManyFollowers {
    public static void main(String[] args) {
      Serializer<byte[]> values =
          LzwSerde.forValues(Serdes.ByteArray(), settings(args)).serializer();
      try (var log = new CapturedLog()) {
        patiently()
            .until(
                () -> {
                  long withDictionary =
                      IntStream.range(0, TOPICS)
                          .filter(
                              n -> dictionaryOf(values.serialize("orders-" + n, ORDER)).isPresent())
                          .count();
                  return withDictionary > 10
                      && withDictionary + log.linesWith("gets no new dictionary").size() == TOPICS;
                });
      }
    }
  }

  static final class ManyDictionaries {
    public static void main(String[] args) {
      Map<String, Object> settings = settings(args);
      settings.put("auto.offset.reset", "earliest");
      settings.put("lzw.value.serde", Serdes.ByteArraySerde.class);
      settings.put("key.deserializer", LzwDeserializer.class);
      settings.put("value.deserializer", LzwDeserializer.class);
      try (var consumer = new KafkaConsumer<String, byte[]>(settings)) {
        consumer.assign(List.of(new TopicPartition(args[2], 0)));
        for (int left = Integer.parseInt(args[3]); left > 0; ) {
          for (var record : consumer.poll(Duration.ofSeconds(1))) {
            assertThat(record.value()).isEqualTo(ORDER);
            left--;
          }
        }
      }
    }
  }

  /** Ends without closing its serde, which must not keep the JVM alive. */
  static final class HugeRecord {
    public static void main(String[] args) {
      var serde = LzwSerde.forValues(Serdes.ByteArray(), settings(args));
      SampleRecords.orders(3_000, 1)
          .forEach(record -> serde.serializer().serialize("orders", record));
      LzwClients.awaitFrame(serde.serializer(), "orders", OptionalInt::isPresent);
      long before = heapInUse();

      roundTripHugeRecord(serde, "orders");
      roundTripHugeRecord(serde, "without-dictionary");

      patiently().untilAsserted(() -> assertThat(heapInUse() - before).isLessThan(8 << 20));
    }

    private static void roundTripHugeRecord(LzwSerde<byte[]> serde, String topic) {
      ByteBuffer huge = ByteBuffer.allocate(16 << 20);
      SampleRecords.orders(100_000, 2).forEach(huge::put);
      byte[] frame = serde.serializer().serialize(topic, huge.array());
      assertThat(Arrays.equals(serde.deserializer().deserialize(topic, frame), huge.array()))
          .isTrue();
    }

    private static long heapInUse() {
      System.gc();
      return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }
  }
}
