package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.MetricsRecord;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** Builds the app's topology: one source, one processor with its store, and three sinks. */
final class LzwTopology {
  static final String INPUT = "input";
  static final String OUTPUT = "output";
  static final String DEAD_LETTERS = "dead-letters";
  static final String METRICS = "metrics";

  /**
   * Small segments are compacted soon, which keeps restoring short. The broker stamps the records,
   * since they would otherwise bear an input record's time, which it might refuse.
   */
  private static final Map<String, String> CHANGELOG =
      Map.of(
          TopicConfig.SEGMENT_BYTES_CONFIG,
          Integer.toString(16 << 20),
          TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG,
          TimestampType.LOG_APPEND_TIME.name);

  /** What the processors of all tasks share. */
  record Parts(
      AppConfig config,
      Conversion conversion,
      TopicRules output,
      DeadLetters deadLetters,
      Drain drain,
      Consumer<MetricsRecord> onReport) {}

  /** A key with its record's input partition, which a partitioner has no other way to learn. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
  record PlacedKey(byte @Nullable [] bytes, int partition) {}

  private LzwTopology() {}

  @SuppressWarnings("removal") // A partitioner's one abstract method is the deprecated one.
  static Topology build(Parts parts) {
    AppConfig config = parts.config();
    String processor = config.direction().label();
    Serializer<PlacedKey> keys = (topic, key) -> key.bytes();
    Serializer<byte[]> values = new ByteArraySerializer();
    StreamPartitioner<PlacedKey, byte[]> samePartition =
        (topic, key, value, count) -> Optional.of(Set.of(key.partition()));
    StreamPartitioner<PlacedKey, byte[]> nearestPartition =
        (topic, key, value, count) -> Optional.of(Set.of(key.partition() % count));
    return new Topology()
        .addSource(
            (AutoOffsetReset) null,
            INPUT,
            LzwTopology::timestampOf,
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer(),
            config.inputTopic())
        .addProcessor(processor, () -> new ConversionProcessor(parts), INPUT)
        .addStateStore(windowStore(), processor)
        .addSink(OUTPUT, config.outputTopic(), keys, values, samePartition, processor)
        .addSink(DEAD_LETTERS, config.deadLetterTopic(), keys, values, nearestPartition, processor)
        .addSink(METRICS, config.metricsTopic(), keys, values, processor);
  }

  /** In memory, so that the app needs no disk and instances on one host share no directory. */
  private static StoreBuilder<?> windowStore() {
    return Stores.keyValueStoreBuilder(
            Stores.inMemoryKeyValueStore(MetricsWindow.STORE), Serdes.Bytes(), Serdes.ByteArray())
        .withCachingEnabled()
        .withLoggingEnabled(CHANGELOG);
  }

  /** Streams drops a record with a negative timestamp, and no producer can write one. */
  private static long timestampOf(ConsumerRecord<Object, Object> record, long partitionTime) {
    return record.timestamp() >= 0 ? record.timestamp() : System.currentTimeMillis();
  }
}
