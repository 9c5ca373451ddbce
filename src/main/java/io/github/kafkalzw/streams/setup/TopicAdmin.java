package io.github.kafkalzw.streams.setup;

import io.github.kafkalzw.diagnosis.Answers;
import io.github.kafkalzw.topics.TopicRequest;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.CreateTopicsResult;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.admin.DescribeFeaturesOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.FenceProducersOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.apache.kafka.common.utils.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The app's admin requests, each with a failure that names the topic and the missing right. */
public final class TopicAdmin implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicAdmin.class);
  private static final Duration SPREAD_TIMEOUT = Duration.ofSeconds(15);
  private static final long SPREAD_POLL_MS = 50;

  private final String servers;
  private final Admin admin;
  private final Duration timeout;

  public TopicAdmin(StreamsSettings settings) {
    this(settings, settings.bootstrapServers());
  }

  /** One that learns of the cluster from that broker alone. */
  public TopicAdmin(StreamsSettings settings, Node start) {
    this(settings, StreamsSettings.addressesOf(List.of(start)));
  }

  private TopicAdmin(StreamsSettings settings, String servers) {
    this.servers = servers;
    this.timeout = settings.adminTimeout();
    Map<String, Object> config = settings.forAdmin();
    config.put(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, servers);
    try {
      this.admin = Admin.create(config);
    } catch (KafkaException e) {
      throw new AppException(
          "Cannot connect to " + servers + ": " + AppException.rootMessage(e), e);
    }
  }

  public Optional<TopicFacts> describe(String topic) {
    return partitionsOf(topic)
        .flatMap(
            partitions -> {
              short replicas = (short) partitions.get(0).replicas().size();
              return configOf(topic)
                  .map(config -> new TopicFacts(topic, partitions.size(), replicas, config));
            });
  }

  /** How long a request may take, unless its caller says otherwise. */
  public Duration timeout() {
    return timeout;
  }

  /** Empty on a cluster that has none. */
  public String clusterId() {
    return Objects.requireNonNullElse(
        await(admin.describeCluster().clusterId(), "Describe", "the cluster"), "");
  }

  /** By id, as the broker that is asked lists them. */
  public List<Node> brokers(Duration limit) {
    var options = new DescribeClusterOptions().timeoutMs((int) limit.toMillis());
    return await(admin.describeCluster(options).nodes(), "Describe", "the cluster").stream()
        .sorted(Comparator.comparingInt(Node::id))
        .toList();
  }

  /** Returns if this client knows of that broker, and it answers a request that needs no right. */
  public void reach(Node broker, Duration limit) {
    var options =
        new DescribeFeaturesOptions().nodeId(broker.id()).timeoutMs((int) limit.toMillis());
    await(admin.describeFeatures(options).featureMetadata(), "Describe", "the cluster");
  }

  /** Of those that exist. The id is {@link Uuid#ZERO_UUID} where the cluster gives none. */
  public Map<String, Uuid> topicIds(Collection<String> topics, Duration limit) {
    Map<String, Uuid> ids = new HashMap<>();
    admin
        .describeTopics(topics, new DescribeTopicsOptions().timeoutMs((int) limit.toMillis()))
        .topicNameValues()
        .forEach(
            (topic, answer) ->
                ifKnown(answer, "Describe", topic)
                    .map(found -> Objects.requireNonNullElse(found.topicId(), Uuid.ZERO_UUID))
                    .ifPresent(id -> ids.put(topic, id)));
    return ids;
  }

  /** How long the brokers keep a committed offset, if one of them tells this user. */
  public Optional<Duration> offsetsRetention(Duration limit) {
    try {
      Node broker =
          await(admin.describeCluster().nodes(), "Describe", "the cluster").iterator().next();
      var resource = new ConfigResource(ConfigResource.Type.BROKER, broker.idString());
      var options = new DescribeConfigsOptions().timeoutMs((int) limit.toMillis());
      Future<Config> answer =
          admin.describeConfigs(List.of(resource), options).values().get(resource);
      return Optional.ofNullable(
              await(Objects.requireNonNull(answer), "DescribeConfigs", "the cluster")
                  .get("offsets.retention.minutes"))
          .map(ConfigEntry::value)
          .map(minutes -> Duration.ofMinutes(Long.parseLong(minutes)));
    } catch (AppException | NumberFormatException | NoSuchElementException e) {
      LOG.debug("No broker tells its offsets.retention.minutes", e);
      return Optional.empty();
    }
  }

  /** Aborts the open transactions of those ids. */
  public void fence(Collection<String> transactionalIds, Duration limit) {
    var options = new FenceProducersOptions().timeoutMs((int) limit.toMillis());
    await(admin.fenceProducers(transactionalIds, options).all(), "Write", "the transactional ids");
  }

  /** The topics that the user may see, without Kafka's own. */
  public Set<String> topics() {
    return await(admin.listTopics().names(), "Describe", "the cluster's topics");
  }

  /** Creates the topic and describes it, also where another instance has been quicker. */
  TopicFacts create(TopicRequest wanted, Consumer<String> warn) {
    String topic = wanted.name();
    return tryCreate(wanted, warn)
        .flatMap(answer -> configIn(answer, topic))
        .map(config -> new TopicFacts(topic, wanted.partitions(), wanted.replicas(), config))
        .or(() -> awaitKnown(topic))
        .orElseThrow(
            () ->
                new AppException(
                    "Topic %s exists, but no broker describes it. It may be on its way to deletion."
                        .formatted(topic)));
  }

  /** Nothing in an answer below version 5, which has no settings. */
  private Optional<Config> configIn(CreateTopicsResult answer, String topic) {
    try {
      return Optional.of(await(answer.config(topic), "DescribeConfigs", "topic " + topic));
    } catch (AppException e) {
      if (e.getCause() instanceof UnsupportedVersionException) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** The controller's answer, or nothing where the topic exists. */
  Optional<CreateTopicsResult> tryCreate(TopicRequest wanted, Consumer<String> warn) {
    try {
      TopicRequest.Created created = wanted.create(admin, timeout);
      LOG.info("Created topic {}.", wanted.name());
      created.warning().ifPresent(warn);
      return Optional.of(created.answer());
    } catch (TopicExistsException e) {
      return Optional.empty();
    } catch (PolicyViolationException e) {
      throw new AppException(
          "The cluster refuses topic %s with the settings that it cannot do without: %s Create it yourself, and the app will check it."
              .formatted(wanted.name(), AppException.rootMessage(e)),
          e);
    } catch (ApiException e) {
      throw failure(e, "Create", "topic " + wanted.name());
    }
  }

  Optional<Integer> partitions(String topic) {
    return partitionsOf(topic).map(List::size);
  }

  void grow(String topic, int partitions) {
    try {
      Map<String, NewPartitions> request = Map.of(topic, NewPartitions.increaseTo(partitions));
      await(admin.createPartitions(request).all(), "Alter", "topic " + topic);
      LOG.info("Grew topic {} to {} partitions.", topic, partitions);
    } catch (AppException e) {
      boolean grownByAnother = e.getCause() instanceof InvalidPartitionsException;
      if (!grownByAnother) {
        throw e;
      }
    }
  }

  /** Where the group goes on reading, for the partitions in which it has committed. */
  public Map<TopicPartition, Long> committedOffsets(String group) {
    return commits(group).entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().offset()));
  }

  public Map<TopicPartition, OffsetAndMetadata> commits(String group) {
    return await(
            admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata(),
            "Read",
            "group " + group)
        .entrySet()
        .stream()
        .filter(entry -> entry.getValue() != null)
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** The offsets after the topics' last records, whether those are committed or not. */
  public Map<TopicPartition, Long> endOffsets(Set<String> topics) {
    Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
    for (String topic : topics) {
      IntStream.range(0, partitions(topic).orElse(0))
          .forEach(number -> wanted.put(new TopicPartition(topic, number), OffsetSpec.latest()));
    }
    Map<TopicPartition, Long> ends = new HashMap<>();
    await(admin.listOffsets(wanted).all(), "Describe", "topics " + topics)
        .forEach((partition, end) -> ends.put(partition, end.offset()));
    return ends;
  }

  /** How far a committed reader gets, in those partitions whose leaders answer in time. */
  public Map<TopicPartition, Long> committedEnds(Set<TopicPartition> partitions, Duration limit) {
    ListOffsetsResult answers =
        admin.listOffsets(
            partitions.stream()
                .collect(Collectors.toMap(each -> each, each -> OffsetSpec.latest())),
            new ListOffsetsOptions(IsolationLevel.READ_COMMITTED)
                .timeoutMs((int) limit.toMillis()));
    Map<TopicPartition, Long> ends = new HashMap<>();
    for (TopicPartition partition : partitions) {
      try {
        ends.put(
            partition,
            await(answers.partitionResult(partition), "Describe", "topic " + partition.topic())
                .offset());
      } catch (AppException e) {
        LOG.debug("The end of {} is not known", partition, e);
      }
    }
    return ends;
  }

  /**
   * None where there is no such consumer group, or a right is missing that joining it will name.
   */
  Collection<MemberDescription> members(String group) {
    try {
      return await(admin.describeConsumerGroups(List.of(group)).all(), "Describe", "group " + group)
          .values()
          .iterator()
          .next()
          .members();
    } catch (AppException e) {
      if (e.getCause() instanceof GroupIdNotFoundException
          || e.getCause() instanceof AuthorizationException) {
        return List.of();
      }
      throw e;
    }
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

  /** The topic has just been created, and the controller knows it before the brokers do. */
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
      return Optional.of(await(answer, right, "topic " + topic));
    } catch (AppException e) {
      if (e.getCause() instanceof UnknownTopicOrPartitionException) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** The answer to a request that needs that right on that resource. */
  public <T> T await(Future<T> answer, String right, String resource) {
    try {
      return Answers.await(answer);
    } catch (InterruptException e) {
      throw e;
    } catch (KafkaException e) {
      throw failure(e, right, resource);
    }
  }

  private AppException failure(Throwable cause, String right, String resource) {
    if (cause instanceof TimeoutException) {
      return new AppException(Answers.noBroker(servers), cause);
    }
    if (cause instanceof AuthorizationException) {
      return new AppException(
          "The right %s on %s is missing. Grant it with kafka-acls.sh.".formatted(right, resource),
          cause);
    }
    return new AppException(
        "%s failed for %s: %s".formatted(right, resource, AppException.rootMessage(cause)), cause);
  }
}
