package io.github.kafkalzw.store;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.MAX_COMPACTION_LAG_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.UNCLEAN_LEADER_ELECTION_ENABLE_CONFIG;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.settings.ClientSettings;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException.Reason;
import io.github.kafkalzw.topics.OptionalSetting;
import io.github.kafkalzw.topics.TopicRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates a dictionary topic, and checks that one cannot lose what it holds. Not thread-safe. */
final class TopicLayout {
  /** Room for a dictionary of any K, its key and Kafka's framing. */
  static final int MAX_MESSAGE_BYTES = Dictionary.MAX_FILE_BYTES + 65_536;

  private static final Logger LOG = LoggerFactory.getLogger(TopicLayout.class);
  private static final Duration RETRY = Duration.ofMillis(100);

  /** Long, since until compaction a dictionary that was overwritten by mistake can be rescued. */
  static final Duration COMPACTION_LAG = Duration.ofDays(7);

  /** Compaction ignores retention. */
  private static final String RETENTION_RISK =
      "a later change of its cleanup policy would delete dictionaries";

  private static final List<OptionalSetting> OPTIONAL =
      List.of(
          new OptionalSetting(
              MAX_COMPACTION_LAG_MS_CONFIG,
              Long.toString(COMPACTION_LAG.toMillis()),
              "the bytes of a deleted dictionary may stay on the brokers' disks"),
          new OptionalSetting(RETENTION_BYTES_CONFIG, "-1", RETENTION_RISK),
          new OptionalSetting(RETENTION_MS_CONFIG, "-1", RETENTION_RISK),
          new OptionalSetting(
              MAX_MESSAGE_BYTES_CONFIG,
              Integer.toString(MAX_MESSAGE_BYTES),
              "a dictionary with K above 18 may be too large to publish"),
          new OptionalSetting(
              UNCLEAN_LEADER_ELECTION_ENABLE_CONFIG,
              "false",
              "dictionaries can be lost if that allows unclean elections"));

  private final Clients clients;

  TopicLayout(Clients clients) {
    this.clients = clients;
  }

  static TopicRequest layout(String topic, int replicas) {
    Map<String, String> required =
        Map.of(
            CLEANUP_POLICY_CONFIG,
            CLEANUP_POLICY_COMPACT,
            MIN_IN_SYNC_REPLICAS_CONFIG,
            replicas == Replication.ENOUGH ? "2" : "1");
    return new TopicRequest(topic, 1, (short) replicas, required, OPTIONAL);
  }

  static String alterCommand(String topic, ClientSettings cluster, String setting) {
    return "kafka-configs.sh --bootstrap-server "
        + cluster
        + " --alter --entity-type topics --entity-name "
        + topic
        + " --add-config "
        + setting;
  }

  /** False if the topic was there already. */
  boolean create(String topic, Deadline deadline) {
    return TopicCall.CREATE.run(topic, clients.cluster(), () -> createIfAbsent(topic, deadline));
  }

  /** {@code deleting} is present where the topic could delete dictionaries by age or size. */
  record Policy(Optional<Finding> deleting, boolean allowsUncleanElection) {}

  Policy policy(String topic, Deadline deadline) {
    Config config = configuration(topic, deadline);
    return new Policy(deletingPolicy(topic, config), allowsUncleanElection(config));
  }

  /** Refuses a topic that could delete dictionaries by age or size. */
  void requireLasting(String topic, Deadline deadline) {
    Optional<Finding> deleting = deletingPolicy(topic, configuration(topic, deadline));
    if (deleting.isPresent()) {
      throw new StoreException(Reason.REFUSED, deleting.get().message());
    }
  }

  /** Each setting under which the topic could lose a dictionary. */
  List<Finding> unsafeSettings(TopicLog log, Deadline deadline) {
    String topic = log.topic();
    Config config = configuration(topic, deadline);
    List<Finding> findings = new ArrayList<>();
    deletingPolicy(topic, config).ifPresent(findings::add);
    if (allowsUncleanElection(config)) {
      findings.add(
          unsafe(
              topic,
              config,
              UNCLEAN_LEADER_ELECTION_ENABLE_CONFIG,
              "a replica that lacks dictionaries may become its leader",
              "false"));
    }
    boolean hasSpareReplica =
        log.bounds().partitions().stream()
            .allMatch(p -> p.info().replicas().size() >= Replication.ENOUGH);
    if (hasSpareReplica && value(config, MIN_IN_SYNC_REPLICAS_CONFIG).equals("1")) {
      findings.add(
          unsafe(
              topic,
              config,
              MIN_IN_SYNC_REPLICAS_CONFIG,
              "a dictionary may be used while it is on one disk alone",
              "2"));
    }
    return findings;
  }

  private static boolean allowsUncleanElection(Config config) {
    return value(config, UNCLEAN_LEADER_ELECTION_ENABLE_CONFIG).equals("true");
  }

  private Optional<Finding> deletingPolicy(String topic, Config config) {
    return value(config, CLEANUP_POLICY_CONFIG).contains(CLEANUP_POLICY_DELETE)
        ? Optional.of(
            unsafe(
                topic,
                config,
                CLEANUP_POLICY_CONFIG,
                "it could delete dictionaries that records still need",
                CLEANUP_POLICY_COMPACT))
        : Optional.empty();
  }

  private Finding unsafe(String topic, Config config, String name, String risk, String safe) {
    return new Finding(
        Finding.Kind.SETTING,
        "The dictionary topic %s has %s=%s, so %s."
            .formatted(topic, name, value(config, name), risk),
        alterCommand(topic, clients.cluster(), name + "=" + safe));
  }

  private static String value(Config config, String name) {
    return Optional.ofNullable(config.get(name)).map(ConfigEntry::value).orElse("");
  }

  /**
   * Counting the brokers that are up would leave the topic short for good: Kafka also places
   * replicas on those that are down. So the cluster itself must refuse each higher number.
   */
  private boolean createIfAbsent(String topic, Deadline deadline) {
    for (int replicas = Replication.ENOUGH; ; replicas--) {
      try {
        layout(topic, replicas)
            .create(clients.admin(), deadline.remaining())
            .warning()
            .ifPresent(LOG::warn);
        LOG.info(
            "Created the dictionary topic {}, with a replication factor of {}", topic, replicas);
        return true;
      } catch (TopicExistsException e) {
        return false;
      } catch (InvalidReplicationFactorException e) {
        if (replicas == 1) {
          throw e;
        }
      }
    }
  }

  private Config configuration(String topic, Deadline deadline) {
    return TopicCall.CHECK.run(
        topic,
        clients.cluster(),
        () -> clients.inAttempts(deadline, attempt -> describeConfig(topic, attempt)));
  }

  private Config describeConfig(String topic, Deadline deadline) {
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    while (true) {
      var options = new DescribeConfigsOptions().timeoutMs(deadline.remainingMillis());
      var answer = clients.admin().describeConfigs(List.of(resource), options).all();
      try {
        return deadline.await(answer).values().iterator().next();
      } catch (UnsupportedVersionException e) {
        throw new StoreException(
            Reason.DENIED,
            "Cannot check the cleanup policy of the dictionary topic %s at %s: the broker does not support DescribeConfigs. Give writers and readers a dictionary file, with %s."
                .formatted(topic, clients.cluster(), LzwConfig.DICTIONARY_PATH),
            e);
      } catch (UnknownTopicOrPartitionException e) {
        // A new topic takes a moment to reach every broker.
        deadline.throwIfPassed();
        Deadline.after(RETRY).sleepUntil();
      }
    }
  }
}
