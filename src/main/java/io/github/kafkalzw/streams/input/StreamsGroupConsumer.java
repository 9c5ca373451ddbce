package io.github.kafkalzw.streams.input;

import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.internals.AsyncKafkaConsumer;
import org.apache.kafka.clients.consumer.internals.StreamsRebalanceData;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.internals.ConsumerWrapper;
import org.jspecify.annotations.Nullable;

/**
 * The input consumer under {@code group.protocol=streams}. There Streams asks no supplier for it,
 * and only this internal class gets between the two. Public, since Streams makes it by reflection.
 */
public final class StreamsGroupConsumer extends ConsumerWrapper {
  private static final String CLIENTS = "lzw.guarded.clients";

  private @Nullable InputReader reader;

  /** The settings that make Streams use this class. */
  static Map<String, Object> settings(GuardedClients clients) {
    return Map.of(
        StreamsConfig.mainConsumerPrefix(StreamsConfig.InternalConfig.INTERNAL_CONSUMER_WRAPPER),
        StreamsGroupConsumer.class,
        StreamsConfig.mainConsumerPrefix(CLIENTS),
        clients);
  }

  @Override
  public void wrapConsumer(
      AsyncKafkaConsumer<byte[], byte[]> consumer,
      Map<String, Object> config,
      Optional<StreamsRebalanceData> rebalance) {
    super.wrapConsumer(consumer, config, rebalance);
    reader = ((GuardedClients) Objects.requireNonNull(config.get(CLIENTS))).readerFor(this);
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    return reader().poll(() -> super.poll(timeout));
  }

  @Override
  public Map<TopicPartition, OffsetAndMetadata> committed(Set<TopicPartition> partitions) {
    return reader().startFrom(super.committed(partitions));
  }

  @Override
  public void commitSync(Map<TopicPartition, OffsetAndMetadata> offsets) {
    super.commitSync(reader().toCommit(offsets));
  }

  @Override
  public void close(CloseOptions options) {
    super.close(reader().closing(options));
  }

  private InputReader reader() {
    return Objects.requireNonNull(reader);
  }
}
