package io.github.kafkalzw.streams.input;

import io.github.kafkalzw.streams.setup.TopicAdmin;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.streams.processor.internals.TopicPartitionMetadata;

/**
 * The ids that the inputs had when a run began. Immutable.
 *
 * <p>The broker keeps a group's offsets by the topic's name, and takes a commit that arrives after
 * another topic has got that name. So each offset is stamped with its topic's id, in the part of
 * Streams' metadata that all releases carry along unread. The stamp's key stands for the cluster:
 * an offset that a mirror has translated for another cluster keeps its metadata, and is good there.
 */
public final class InputIds {
  private final String stampKey;
  private final Map<String, Uuid> ids;

  InputIds(String clusterId, Map<String, Uuid> ids) {
    this.stampKey = Integer.toHexString(clusterId.hashCode());
    this.ids = Map.copyOf(ids);
  }

  public static InputIds read(TopicAdmin admin, Collection<String> topics) {
    return new InputIds(admin.clusterId(), admin.topicIds(topics, admin.timeout()));
  }

  /** The names that stood for other topics in an earlier run. */
  public List<String> replacedSince(InputIds earlier) {
    return ids.keySet().stream()
        .filter(
            topic ->
                earlier.ids.containsKey(topic)
                    && !Objects.equals(earlier.ids.get(topic), ids.get(topic)))
        .sorted()
        .toList();
  }

  /**
   * Returns if the topics are still the same, so that all that was fetched before is theirs.
   *
   * @throws InputsChanged if one has gone, or is another
   */
  void requireSame(TopicAdmin admin, Set<String> topics, Duration timeout) {
    Map<String, Uuid> now = admin.topicIds(topics, timeout);
    for (String topic : topics) {
      if (!now.containsKey(topic) || !now.get(topic).equals(ids.get(topic))) {
        throw InputsChanged.deleted(topic);
      }
    }
  }

  Map<TopicPartition, OffsetAndMetadata> stamp(Map<TopicPartition, OffsetAndMetadata> offsets) {
    Map<TopicPartition, OffsetAndMetadata> stamped = new HashMap<>(offsets);
    stamped.replaceAll(
        (partition, offset) -> {
          if (!hasId(partition)) {
            return offset;
          }
          TopicPartitionMetadata metadata = TopicPartitionMetadata.decode(offset.metadata());
          metadata.processorMetadata().put(stampKey, stampOf(partition));
          return new OffsetAndMetadata(offset.offset(), offset.leaderEpoch(), metadata.encode());
        });
    return stamped;
  }

  /** An offset with no stamp is an older release's or a person's, and is trusted. */
  boolean isOfAnotherTopic(TopicPartition partition, OffsetAndMetadata offset) {
    Long stamp = TopicPartitionMetadata.decode(offset.metadata()).processorMetadata().get(stampKey);
    return stamp != null && hasId(partition) && stamp != stampOf(partition);
  }

  /** Not every service that speaks Kafka's protocol gives its topics ids. */
  private boolean hasId(TopicPartition partition) {
    return !ids.getOrDefault(partition.topic(), Uuid.ZERO_UUID).equals(Uuid.ZERO_UUID);
  }

  private long stampOf(TopicPartition partition) {
    return Objects.requireNonNull(ids.get(partition.topic())).getLeastSignificantBits();
  }
}
