package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.streams.conversion.ValueConverter;
import io.github.kafkalzw.streams.counting.Drain;
import io.github.kafkalzw.streams.counting.TallyStore;
import io.github.kafkalzw.streams.setup.Route;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.jspecify.annotations.Nullable;

/**
 * Builds the app's topology: for each input a source, a processor with its store, and three sinks.
 */
final class LzwTopology {
  static final String INPUT = "input";
  static final String OUTPUT = "output";
  static final String DEAD_LETTERS = "dead-letters";
  static final String METRICS = "metrics";

  /** What the processors of all tasks share. */
  record Parts(
      AppConfig config, ProducerMode mode, Drain drain, Consumer<MetricsRecord> onReport) {}

  /** What the processors of one input share. */
  record Lane(Route route, ValueConverter converter, TopicRules output, DeadLetters deadLetters) {}

  /** A key with its record's input partition, which a partitioner has no other way to learn. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
  record PlacedKey(byte @Nullable [] bytes, int partition) {}

  private LzwTopology() {}

  static Topology build(Parts parts, List<Lane> lanes) {
    Topology topology = new Topology();
    lanes.forEach(lane -> add(topology, parts, lane));
    return topology;
  }

  /** Lanes share no node, so each is a sub-topology, and a task has one partition of one input. */
  @SuppressWarnings("removal") // A partitioner's one abstract method is the deprecated one.
  private static void add(Topology topology, Parts parts, Lane lane) {
    Route route = lane.route();
    String source = route.nameFor(INPUT);
    String processor = route.nameFor(parts.config().direction().label());
    Serializer<PlacedKey> keys = (topic, key) -> key.bytes();
    Serializer<byte[]> values = new ByteArraySerializer();
    StreamPartitioner<PlacedKey, byte[]> samePartition =
        (topic, key, value, count) -> Optional.of(Set.of(key.partition()));
    StreamPartitioner<PlacedKey, byte[]> nearestPartition =
        (topic, key, value, count) -> Optional.of(Set.of(key.partition() % count));
    topology
        .addSource(
            // With a policy of its own, the consumer tells of a position that is out of range.
            parts.config().streams().offsetReset(),
            source,
            LzwTopology::timestampOf,
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer(),
            route.input())
        .addProcessor(processor, () -> new ConversionProcessor(parts, lane), source)
        .addStateStore(TallyStore.builder(route), processor)
        .addSink(route.nameFor(OUTPUT), route.output(), keys, values, samePartition, processor)
        .addSink(
            route.nameFor(DEAD_LETTERS),
            route.deadLetters(),
            keys,
            values,
            nearestPartition,
            processor)
        .addSink(route.nameFor(METRICS), parts.config().metricsTopic(), keys, values, processor);
  }

  /** Streams drops a record with a negative timestamp, and no producer can write one. */
  private static long timestampOf(ConsumerRecord<Object, Object> record, long partitionTime) {
    return record.timestamp() >= 0 ? record.timestamp() : System.currentTimeMillis();
  }
}
