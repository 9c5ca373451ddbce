package io.github.kafkalzw.cli.dictionary.census;

import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.testing.SampleDictionaries;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Suppressed;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FrameSearchTest {
  private static final int LIMIT = 10_000;

  private final FrameSearch search =
      new FrameSearch(
          LIMIT, Set.of(ORDERS.id()), id -> Optional.of(ORDERS).filter(it -> it.id() == id));

  @Test
  void findsTheFramesThatKafkaStreamsPutsInTheMiddleOfItsChangelogs(@TempDir Path state) {
    var builder = new StreamsBuilder();
    KStream<byte[], byte[]> orders = builder.stream("orders");
    orders.leftJoin(
        builder.<byte[], byte[]>stream("payments"),
        (order, payment) -> order,
        JoinWindows.ofTimeDifferenceWithNoGrace(Duration.ofHours(1)));
    orders
        .toTable()
        .suppress(
            Suppressed.untilTimeLimit(Duration.ofHours(1), Suppressed.BufferConfig.unbounded()))
        .toStream()
        .to("out");
    var settings = new Properties();
    settings.put("state.dir", state.toString());
    settings.put("default.key.serde", Serdes.ByteArraySerde.class);
    settings.put("default.value.serde", Serdes.ByteArraySerde.class);
    settings.put("default.dsl.store", "in_memory");

    try (var driver = new TopologyTestDriver(builder.build(), settings)) {
      driver
          .createInputTopic("orders", new ByteArraySerializer(), new ByteArraySerializer())
          .pipeInput(new byte[] {1}, frameFor(ORDERS));

      for (String store : List.of("OUTERSHARED", "SUPPRESS")) {
        String changelog =
            driver.producedTopicNames().stream()
                .filter(t -> t.contains(store))
                .findAny()
                .orElseThrow();
        byte[] value =
            driver
                .createOutputTopic(
                    changelog, new ByteArrayDeserializer(), new ByteArrayDeserializer())
                .readValue();
        assertThat(SampleDictionaries.dictionaryOf(value)).as("a frame by its start").isEmpty();
        assertThat(in(value).ids).as(changelog).containsExactly(ORDERS.id());
      }
    }
  }

  @Test
  void aDamagedFrameStillNeedsItsDictionary() {
    byte[] frame = new FrameWriter(16, true, LIMIT).write(ORDER, ORDERS);
    frame[frame.length - 1] ^= 1;

    assertThat(in(frame).ids).containsExactly(ORDERS.id());
  }

  @Test
  void aFrameThatIsTooLargeOrTooDeepIsNotTakenForEmpty() {
    byte[] large = new FrameWriter(16, false, 2 * LIMIT).write(new byte[LIMIT + 1], null);
    byte[] deep = new byte[LIMIT];
    Arrays.fill(deep, (byte) 0x8F);

    assertThat(in(large).obstacle).contains("lzw.max.record.bytes");
    assertThat(in(deep).obstacle).contains("deep");
  }

  private FoundFrames in(byte[] value) {
    return search.in(new ConsumerRecord<>("topic", 0, 0, null, value));
  }
}
