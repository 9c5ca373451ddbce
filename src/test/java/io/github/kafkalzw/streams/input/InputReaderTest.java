package io.github.kafkalzw.streams.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.streams.counting.Drain;
import io.github.kafkalzw.testing.CapturedLog;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class InputReaderTest {
  private static final TopicPartition IN = new TopicPartition("in", 0);

  private final MockConsumer<byte[], byte[]> consumer = new MockConsumer<>("none");
  private final List<Long> skipped = new ArrayList<>();
  private final InputReader reader =
      new InputReader(
          consumer,
          new InputIds("cluster", Map.of()),
          Duration.ofHours(1),
          new Drain(),
          (input, offsets) -> skipped.add(offsets));

  @BeforeEach
  void standAtOffset100() {
    consumer.assign(Set.of(IN));
    consumer.seek(IN, 100);
  }

  @Test
  void aGapIsCountedOnceAndUpToWhereStreamsMovesThePosition() {
    var outOfRange = new OffsetOutOfRangeException(Map.of(IN, 100L));

    assertThatThrownBy(() -> pollFailing(outOfRange)).isSameAs(outOfRange);
    consumer.seek(IN, 900);
    reader.poll(ConsumerRecords::empty);
    reader.poll(ConsumerRecords::empty);

    assertThat(skipped).containsExactly(800L);
  }

  @Test
  void aLogThatWasCutIsReadOnFromTheCutWithAWarning() {
    try (CapturedLog log = new CapturedLog()) {
      pollFailing(
          new LogTruncationException(Map.of(IN, 100L), Map.of(IN, new OffsetAndMetadata(80))));
      reader.poll(ConsumerRecords::empty);

      assertThat(log.linesWith("in-0")).singleElement().asString().contains("100", "offset 80");
    }
    assertThat(consumer.position(IN)).isEqualTo(80);
    assertThat(skipped).isEmpty();
  }

  private void pollFailing(RuntimeException failure) {
    reader.poll(
        () -> {
          throw failure;
        });
  }
}
