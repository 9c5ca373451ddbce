package io.github.kafkalzw.store;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * One broker's word on a dictionary topic: who leads each partition, and where it starts and ends.
 * A topic that does not exist has no partitions.
 */
record LogBounds(Uuid topicId, List<Partition> partitions) {
  static final LogBounds ABSENT = new LogBounds(Uuid.ZERO_UUID, List.of());

  /** The {@code epoch} rises with each election. It is -1 where the broker does not say. */
  record Partition(TopicPartition name, TopicPartitionInfo info, int epoch, long start, long end) {}

  static Optional<TopicDescription> describe(Admin admin, String topic, Deadline deadline) {
    var options = new DescribeTopicsOptions().timeoutMs(deadline.remainingMillis());
    try {
      var answer = admin.describeTopics(List.of(topic), options).allTopicNames();
      return Optional.ofNullable(deadline.await(answer).get(topic));
    } catch (UnknownTopicOrPartitionException e) {
      return Optional.empty();
    }
  }

  static LogBounds of(Admin admin, TopicDescription topic, Deadline deadline) {
    List<TopicPartition> names =
        topic.partitions().stream()
            .map(p -> new TopicPartition(topic.name(), p.partition()))
            .toList();
    var starts = offsets(admin, names, OffsetSpec.earliest(), deadline);
    var ends = offsets(admin, names, OffsetSpec.latest(), deadline);
    List<Partition> partitions = new ArrayList<>();
    for (TopicPartitionInfo info : topic.partitions()) {
      var name = new TopicPartition(topic.name(), info.partition());
      long start = deadline.await(starts.partitionResult(name)).offset();
      ListOffsetsResultInfo end = deadline.await(ends.partitionResult(name));
      partitions.add(new Partition(name, info, end.leaderEpoch().orElse(-1), start, end.offset()));
    }
    return new LogBounds(topic.topicId(), partitions);
  }

  boolean exists() {
    return !partitions.isEmpty();
  }

  /** The in-sync replicas of partition 0, which writers write to. */
  List<Node> inSync() {
    return exists() ? inSync(partitions.get(0).info()) : List.of();
  }

  /** Without those that have no address because they are down. */
  static List<Node> inSync(TopicPartitionInfo partition) {
    return partition.isr().stream().filter(node -> node != null && !node.isEmpty()).toList();
  }

  /** The leader of partition 0. */
  Optional<Node> leader() {
    return partitions.stream().findFirst().map(partition -> partition.info().leader());
  }

  /** Each partition's leader, or -1. */
  static List<Integer> leaders(TopicDescription topic) {
    return topic.partitions().stream().map(p -> p.leader() == null ? -1 : p.leader().id()).toList();
  }

  /** Whether no election lies between the two. */
  boolean hasEpochsOf(LogBounds other) {
    return topicId.equals(other.topicId) && epochs().equals(other.epochs());
  }

  /** Whether this is of another topic, or lacks records that the {@code earlier} had. */
  boolean fallsShortOf(LogBounds earlier) {
    return earlier.exists()
        && (!topicId.equals(earlier.topicId)
            || partitions.size() < earlier.partitions.size()
            || IntStream.range(0, earlier.partitions.size())
                .anyMatch(p -> partitions.get(p).end() < earlier.partitions.get(p).end()));
  }

  /** Rises with every election and every record. */
  long progress() {
    return partitions.stream().mapToLong(p -> ((p.epoch() + 2L) << Integer.SIZE) + p.end()).sum();
  }

  private List<Integer> epochs() {
    return partitions.stream().map(Partition::epoch).toList();
  }

  static ListOffsetsResult offsets(
      Admin admin, List<TopicPartition> names, OffsetSpec spec, Deadline deadline) {
    Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
    names.forEach(name -> wanted.put(name, spec));
    return admin.listOffsets(
        wanted, new ListOffsetsOptions().timeoutMs(deadline.remainingMillis()));
  }
}
