package io.github.kafkalzw.streams;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.CreateTopicsResult;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.utils.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The app's admin requests, each with a failure that names the topic and the missing right. */
final class TopicAdmin implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicAdmin.class);
  private static final Duration SPREAD_TIMEOUT = Duration.ofSeconds(15);
  private static final long SPREAD_POLL_MS = 50;

  private final String servers;
  private final Admin admin;

  TopicAdmin(StreamsSettings settings) {
    this.servers = settings.bootstrapServers();
    try {
      this.admin = Admin.create(settings.forAdmin());
    } catch (KafkaException e) {
      throw new AppException(
          "Cannot connect to " + servers + ": " + StreamsFailure.rootMessage(e), e);
    }
  }

  Optional<TopicFacts> describe(String topic) {
    return partitionsOf(topic)
        .flatMap(
            partitions -> {
              short replicas = (short) partitions.get(0).replicas().size();
              return configOf(topic)
                  .map(config -> new TopicFacts(topic, partitions.size(), replicas, config));
            });
  }

  /** Describes the topic, after creating it as {@code wanted} if it is missing. */
  TopicFacts ensure(NewTopic wanted) {
    return describe(wanted.name()).orElseGet(() -> create(wanted));
  }

  Optional<Integer> partitions(String topic) {
    return partitionsOf(topic).map(List::size);
  }

  void grow(String topic, int partitions) {
    try {
      Map<String, NewPartitions> request = Map.of(topic, NewPartitions.increaseTo(partitions));
      get(admin.createPartitions(request).all(), "Alter", "topic " + topic);
      LOG.info("Grew topic {} to {} partitions.", topic, partitions);
    } catch (AppException e) {
      boolean grownByAnother = e.getCause() instanceof InvalidPartitionsException;
      if (!grownByAnother) {
        throw e;
      }
    }
  }

  /** Where the group goes on reading, for the partitions in which it has committed. */
  Map<TopicPartition, Long> committedOffsets(String group) {
    return get(
            admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata(),
            "Read",
            "group " + group)
        .entrySet()
        .stream()
        .filter(entry -> entry.getValue() != null)
        .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().offset()));
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }

  private Optional<List<TopicPartitionInfo>> partitionsOf(String topic) {
    return ifKnown(admin.describeTopics(List.of(topic)).allTopicNames(), "Describe", topic)
        .map(found -> found.get(topic))
        .map(TopicDescription::partitions);
  }

  private Optional<Config> configOf(String topic) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    return ifKnown(admin.describeConfigs(List.of(resource)).all(), "DescribeConfigs", topic)
        .map(found -> found.get(resource));
  }

  private TopicFacts create(NewTopic wanted) {
    String topic = wanted.name();
    CreateTopicsResult result = admin.createTopics(List.of(wanted));
    try {
      get(result.all(), "Create", "topic " + topic);
    } catch (AppException e) {
      if (!(e.getCause() instanceof TopicExistsException)) {
        throw e;
      }
      return awaitKnown(topic).orElseThrow(() -> e);
    }
    LOG.info("Created topic {}.", topic);
    Config config = get(result.config(topic), "DescribeConfigs", "topic " + topic);
    return new TopicFacts(topic, wanted.numPartitions(), wanted.replicationFactor(), config);
  }

  /** Another instance has created the topic, and the controller knows it before the brokers do. */
  private Optional<TopicFacts> awaitKnown(String topic) {
    long deadline = System.nanoTime() + SPREAD_TIMEOUT.toNanos();
    Optional<TopicFacts> facts = describe(topic);
    while (facts.isEmpty() && deadline - System.nanoTime() > 0) {
      Utils.sleep(SPREAD_POLL_MS);
      facts = describe(topic);
    }
    return facts;
  }

  /** The answer, or nothing where the broker that was asked does not know the topic. */
  private <T> Optional<T> ifKnown(Future<T> answer, String right, String topic) {
    try {
      return Optional.of(get(answer, right, "topic " + topic));
    } catch (AppException e) {
      if (e.getCause() instanceof UnknownTopicOrPartitionException) {
        return Optional.empty();
      }
      throw e;
    }
  }

  private <T> T get(Future<T> answer, String right, String resource) {
    try {
      return answer.get();
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    } catch (ExecutionException e) {
      Throwable cause = e.getCause();
      if (cause instanceof TimeoutException) {
        throw new AppException(
            "No Kafka broker answered at " + servers + ". Check the address, and that it runs.",
            cause);
      }
      if (cause instanceof AuthorizationException) {
        throw new AppException(
            "The right %s on %s is missing. Grant it with kafka-acls.sh."
                .formatted(right, resource),
            cause);
      }
      throw new AppException(
          "%s failed for %s: %s".formatted(right, resource, StreamsFailure.rootMessage(e)), cause);
    }
  }
}
