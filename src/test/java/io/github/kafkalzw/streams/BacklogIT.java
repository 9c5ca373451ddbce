package io.github.kafkalzw.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.streams.setup.Backlog;
import io.github.kafkalzw.streams.setup.StreamsSettings;
import io.github.kafkalzw.streams.setup.TopicAdmin;
import io.github.kafkalzw.testing.TestBroker;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.junit.jupiter.api.Test;

class BacklogIT {
  private final Job job = Job.compressing(TestBroker.shared(), 3);

  @Test
  void aShortBacklogIsTakenWholeFromTheCommittedOffsets() {
    job.feed(numbered(10, 4), 2);

    assertThat(sample(Map.of(new TopicPartition(job.input, 0), 3L)))
        .containsExactlyInAnyOrder(1, 3, 5, 7, 9, 6, 8);
  }

  @Test
  void aLongBacklogIsSampledAlongItsLengthInEveryPartitionUpToWhatTheTrainerUses() {
    job.feed(numbered(12_000, 1_000), 2);

    List<Integer> sample = sample(Map.of());

    assertThat(sample).hasSize(DictionaryTrainer.MAX_SAMPLE_BYTES / 1_000).doesNotHaveDuplicates();
    assertThat(sample).filteredOn(n -> n % 2 == 0).hasSizeBetween(1_900, 2_100);
    assertThat(sample).filteredOn(n -> n >= 9_000).hasSizeBetween(900, 1_100);
  }

  private List<Integer> sample(Map<TopicPartition, Long> committed) {
    StreamsSettings settings = job.config().streams();
    try (TopicAdmin admin = new TopicAdmin(settings);
        var consumer =
            new KafkaConsumer<>(
                settings.forReading(), new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      return Backlog.sample(
              consumer, admin.describe(job.input).orElseThrow(), committed, value -> value)
          .stream()
          .map(value -> ByteBuffer.wrap(value).getInt())
          .toList();
    }
  }

  private static List<byte[]> numbered(int count, int bytes) {
    return IntStream.range(0, count)
        .mapToObj(n -> ByteBuffer.allocate(bytes).putInt(n).array())
        .toList();
  }
}
