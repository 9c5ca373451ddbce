package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs of the kinds that have broken other serdes, under each way of writing. */
@ParameterizedClass
@ValueSource(
    strings = {"record", "record K=9", "record checksum", "dictionary", "dictionary checksum"})
class LzwSerdeTest {
  /** The subscription topic of a foreign-key join with a name, and of one without. */
  private static final List<String> JOIN_TOPICS =
      List.of(
          "app-join-subscription-registration-topic",
          "app-KTABLE-FK-JOIN-SUBSCRIPTION-REGISTRATION-0000000006-topic");

  @TempDir private static Path folder;
  @Parameter private String variant;

  @BeforeAll
  static void writeDictionary() throws IOException {
    Files.write(folder.resolve("orders.lzwd"), ORDERS.toBytes());
  }

  @Test
  void nullAndEmptyEachComeBackAsThemselves() {
    Serde<String> text = LzwSerde.forValues(Serdes.String(), settings());
    var headers = new RecordHeaders();

    assertThat(text.serializer().serialize("t", null)).isNull();
    assertThat(text.serializer().serialize("t", headers, null)).isNull();
    assertThat(text.deserializer().deserialize("t", null)).isNull();
    assertThat(text.deserializer().deserialize("t", headers, (byte[]) null)).isNull();
    assertThat(text.deserializer().deserialize("t", headers, (ByteBuffer) null)).isNull();
    assertThat(text.serializer().serialize("t", "")).isEmpty();
    assertThat(text.deserializer().deserialize("t", new byte[0])).isEmpty();
    assertRoundTrip(serde(), new byte[0]);
  }

  @Test
  void aValueNeedsNeitherItsHeadersNorItsTopic() {
    var headers = new RecordHeaders();
    byte[] frame = serde().serializer().serialize("orders", headers, ORDER);

    assertThat(headers).isEmpty();
    assertThat(dictionaryOf(frame).isPresent()).isEqualTo(variant.contains("dictionary"));
    assertThat(serde().deserializer().deserialize("orders-dlq", frame)).isEqualTo(ORDER);
    assertThat(serde().deserializer().deserialize(null, frame)).isEqualTo(ORDER);
    assertThat(serde().serializer().serialize(null, ORDER)).isEqualTo(frame);
  }

  @Test
  void anyKindOfBufferIsReadAndLeftAsItWas() {
    for (byte[] value : List.of(serde().serializer().serialize("t", ORDER), ORDER)) {
      int end = 96 + value.length;
      ByteBuffer heap = ByteBuffer.allocate(end + 40).put(96, value).limit(end).position(96);
      ByteBuffer direct =
          ByteBuffer.allocateDirect(end + 40).put(96, value).limit(end).position(96);
      for (ByteBuffer buffer : List.of(heap, heap.slice(), heap.asReadOnlyBuffer(), direct)) {
        assertThat(serde().deserializer().deserialize("t", new RecordHeaders(), buffer))
            .isEqualTo(ORDER);
        assertThat(buffer).isEqualTo(ByteBuffer.wrap(value));
      }
    }
  }

  @Test
  void eightThreadsShareOneSerde() {
    Serde<byte[]> serde = serde();
    var start = new CyclicBarrier(8);
    ExecutorService threads = Executors.newFixedThreadPool(8);
    try {
      List<Future<?>> results = new ArrayList<>();
      for (int thread = 0; thread < 8; thread++) {
        List<byte[]> records = SampleRecords.orders(1_500, thread);
        results.add(
            threads.submit(
                () -> {
                  start.await();
                  records.forEach(record -> assertRoundTrip(serde, record));
                  return null;
                }));
      }
      results.forEach(TestBroker::get);
    } finally {
      threads.shutdownNow();
    }
  }

  @Test
  void framesAndPlainTextMayAlternate() {
    Serde<String> serde = LzwSerde.forValues(Serdes.String(), settings());
    String text = new String(ORDER, UTF_8).repeat(3);
    byte[] frame = serde.serializer().serialize("t", text);

    assertThat(frame).hasSizeLessThan(text.length());
    assertThat(
            Stream.of(frame, "hello".getBytes(UTF_8), frame)
                .map(v -> serde.deserializer().deserialize("t", v)))
        .containsExactly(text, "hello", text);
  }

  @Test
  void aCodeMayBeUsedBeforeItIsDefined() {
    for (String text : List.of("aaaa", "abababa", "a".repeat(400), "ab".repeat(200) + "a")) {
      assertRoundTrip(serde(), text.getBytes(UTF_8));
    }
  }

  @Test
  void everyLengthAcrossTheChangesOfCodeWidthComesBack() {
    Serde<byte[]> serde = serde();
    byte[] text = letters(2_100);
    IntStream.rangeClosed(0, 2_100).forEach(n -> assertRoundTrip(serde, Arrays.copyOf(text, n)));
  }

  @Test
  void aRecordThatFillsTheTableComesBack() {
    byte[] record = letters(10_000);
    assertThat(serde().serializer().serialize("t", record)).hasSizeLessThan(record.length);
    assertRoundTrip(serde(), record);
  }

  @Test
  void bytesThatTrainingNeverSawComeBack() {
    Serde<byte[]> serde = serde();
    assertRoundTrip(serde, "測試 🙂🙃".getBytes(UTF_8));
    byte[] all = new byte[256];
    IntStream.range(0, 256).forEach(value -> all[value] = (byte) value);
    for (int first = 0; first < 256; first++) {
      assertRoundTrip(serde, Arrays.copyOfRange(all, first, 256));
      byte[] order = ORDER.clone();
      order[first % order.length] = (byte) first;
      assertRoundTrip(serde, order);
    }
  }

  @Test
  void aCutFrameIsMalformedAndKeepsItsCause() {
    byte[] frame =
        serde().serializer().serialize("t", new String(ORDER, UTF_8).repeat(3).getBytes(UTF_8));
    for (int length = 1; length < frame.length; length++) {
      byte[] cut = Arrays.copyOf(frame, length);
      assertThatThrownBy(() -> serde().deserializer().deserialize("orders", cut))
          .isInstanceOf(MalformedFrameException.class)
          .hasMessageContaining("orders")
          .hasCauseInstanceOf(CodecException.class);
    }
  }

  @Test
  void aRecordOneByteOverTheLimitIsRefusedBothWaysAndIsNotCalledMalformed() {
    Map<String, Object> settings = settings();
    settings.put("lzw.max.record.bytes", ORDER.length - 1);
    Serde<byte[]> limited = LzwSerde.forValues(Serdes.ByteArray(), settings);
    byte[] frame = serde().serializer().serialize("t", ORDER);

    assertRoundTrip(limited, Arrays.copyOf(ORDER, ORDER.length - 1));
    assertThatThrownBy(() -> limited.serializer().serialize("t", ORDER))
        .isExactlyInstanceOf(SerializationException.class)
        .hasMessageContaining("lzw.max.record.bytes");
    assertThatThrownBy(() -> limited.deserializer().deserialize("t", frame))
        .isExactlyInstanceOf(SerializationException.class)
        .hasMessageContaining("lzw.max.record.bytes");
  }

  @Test
  void keysAndJoinHashesGetTheSameBytesWhateverTheSettings() {
    var keys = new LzwSerializer<String>();
    keys.configure(settings(), true);
    Serde<String> values = LzwSerde.forValues(Serdes.String(), settings());

    for (String key : List.of("user-1", "user-1/".repeat(400), new String(ORDER, UTF_8))) {
      byte[] stable = LzwSerde.forKeys(Serdes.String()).serializer().serialize("t", key);
      assertThat(keys.serialize("t", key)).isEqualTo(stable);
      for (String suffix : List.of("-vh", "-pk", "-fk")) {
        for (String join : JOIN_TOPICS) {
          assertThat(values.serializer().serialize(join + suffix, key)).isEqualTo(stable);
        }
      }
      assertThat(values.deserializer().deserialize("t", stable)).isEqualTo(key);
    }
  }

  @Test
  void aRealTopicThatEndsAsAJoinsNamesDoIsWrittenAsAnyOther() {
    Serde<byte[]> values = serde();
    byte[] usual = values.serializer().serialize("orders", ORDER);

    for (String topic : List.of("orders-pk", "orders-fk", "orders-topic-vh", JOIN_TOPICS.get(0))) {
      assertThat(values.serializer().serialize(topic, ORDER)).as(topic).isEqualTo(usual);
    }
  }

  @Test
  void aRoundTripAllocatesLittleButItsResults() {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    Serde<byte[]> serde = serde();
    byte[] record = new String(ORDER, UTF_8).repeat(20).getBytes(UTF_8);
    byte[] frame = serde.serializer().serialize("t", record);
    assertRoundTrip(serde, record);

    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < 1_000; i++) {
      serde.deserializer().deserialize("t", serde.serializer().serialize("t", record));
    }
    long perRoundTrip = (threads.getCurrentThreadAllocatedBytes() - before) / 1_000;

    assertThat(perRoundTrip).isLessThan(record.length + frame.length + 400);
  }

  private Map<String, Object> settings() {
    Map<String, Object> settings = new HashMap<>();
    settings.put("lzw.bits", variant.contains("K=9") ? 9 : 16);
    settings.put("lzw.checksum", variant.contains("checksum"));
    if (variant.contains("dictionary")) {
      settings.put("lzw.dictionary.path", folder.resolve("orders.lzwd").toString());
    }
    return settings;
  }

  private Serde<byte[]> serde() {
    return LzwSerde.forValues(Serdes.ByteArray(), settings());
  }

  private static byte[] letters(int count) {
    byte[] letters = new byte[count];
    var random = new Random(1);
    IntStream.range(0, count).forEach(i -> letters[i] = (byte) ('a' + random.nextInt(12)));
    return letters;
  }

  private static void assertRoundTrip(Serde<byte[]> serde, byte[] record) {
    byte[] value = serde.serializer().serialize("t", record.clone());
    assertThat(serde.deserializer().deserialize("t", value)).isEqualTo(record);
  }
}
