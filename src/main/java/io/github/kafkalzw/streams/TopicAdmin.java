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
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The app's admin requests, each with a failure that names the topic and the missing right. */
final class TopicAdmin implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicAdmin.class);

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
    return description(topic)
        .map(
            description -> {
              ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
              Future<Map<ConfigResource, Config>> configs =
                  admin.describeConfigs(List.of(resource)).all();
              return new TopicFacts(
                  topic,
                  description.partitions().size(),
                  (short) description.partitions().get(0).replicas().size(),
                  get(configs, "DescribeConfigs", "topic " + topic).values().iterator().next());
            });
  }

  /** Describes the topic, after creating it as {@code wanted} if it is missing. */
  TopicFacts ensure(NewTopic wanted) {
    return describe(wanted.name()).orElseGet(() -> create(wanted));
  }

  Optional<Integer> partitions(String topic) {
    return description(topic).map(description -> description.partitions().size());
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

  private Optional<TopicDescription> description(String topic) {
    try {
      Future<Map<String, TopicDescription>> found =
          admin.describeTopics(List.of(topic)).allTopicNames();
      return get(found, "Describe", "topic " + topic).values().stream().findFirst();
    } catch (AppException e) {
      if (e.getCause() instanceof UnknownTopicOrPartitionException) {
        return Optional.empty();
      }
      throw e;
    }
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
      // Another instance was first, and the controller knows it before the brokers do.
      return describe(topic).orElseThrow(() -> e);
    }
    LOG.info("Created topic {}.", topic);
    Config config = get(result.config(topic), "DescribeConfigs", "topic " + topic);
    return new TopicFacts(topic, wanted.numPartitions(), wanted.replicationFactor(), config);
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
