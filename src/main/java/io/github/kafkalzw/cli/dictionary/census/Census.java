package io.github.kafkalzw.cli.dictionary.census;

import static io.github.kafkalzw.diagnosis.Answers.await;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.settings.ClientSettings;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.Audit;
import io.github.kafkalzw.store.DictionaryStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * Counts what the records of data topics need. Each call adds the records that have come since the
 * last. It reads every record that it was asked to, or throws. Not thread-safe.
 */
public final class Census implements AutoCloseable {
  private final List<String> dictionaryTopics;
  private final Set<Integer> knownIds;
  private final FrameSearch search;
  private final TopicScan scan;
  private final Admin admin;
  private final Map<String, TopicCensus> byTopic = new TreeMap<>();

  public Census(LzwConfig config, DictionaryStore store, Audit audit) {
    ClientSettings cluster = config.client().withoutOverrides();
    Duration wait = config.dictionaryWait();
    dictionaryTopics = config.dictionaryTopics();
    knownIds = audit.knownIds();
    search =
        new FrameSearch(config.maxRecordBytes(), knownIds, new OpenDictionaries(store, wait)::find);
    scan = new TopicScan(cluster, wait);
    admin = Admin.create(cluster.forClient("census"));
  }

  /** The chosen ones among the topics that the login can list, without the broker's own. */
  public List<TopicCensus> of(TopicChoice choice) {
    return of(chosen(choice));
  }

  /** All topics that have been read so far, by name. */
  public List<TopicCensus> of(Collection<String> topics) {
    try {
      List<TopicDescription> described = describe(topics);
      topics.forEach(this::censusOf);
      scan.read(described, record -> censusOf(record.topic()).add(record, search.in(record)));
    } catch (TopicAuthorizationException e) {
      throw CommandException.failed(mayNotRead(e.unauthorizedTopics()), e);
    }
    return List.copyOf(byTopic.values());
  }

  /** A list of topics leaves out in silence those that the login may not describe. */
  public void requireNotHidden(String topic) {
    try {
      await(admin.describeTopics(List.of(topic)).allTopicNames());
    } catch (TopicAuthorizationException e) {
      throw CommandException.failed(mayNotRead(List.of(topic)), e);
    } catch (UnknownTopicOrPartitionException gone) {
      // It has no records.
    }
  }

  /**
   * A partition with too few replicas in sync still takes records from a producer with {@code
   * acks=1}, but shows them to no reader until the replicas are back.
   */
  public void requireReplicated(TopicChoice choice) {
    for (TopicDescription topic : describe(chosen(choice))) {
      OptionalInt fewest =
          topic.partitions().stream()
              .filter(partition -> partition.isr().size() < partition.replicas().size())
              .mapToInt(partition -> partition.isr().size())
              .min();
      if (fewest.isPresent() && fewest.getAsInt() < minInSync(topic.name())) {
        throw CommandException.failed(
            "Cannot read %s to its end: a partition lacks replicas in sync, and may hide its latest records. Try again when its brokers are back."
                .formatted(topic.name()));
      }
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }

  private List<String> chosen(TopicChoice choice) {
    return choice.among(await(admin.listTopics().names()), dictionaryTopics);
  }

  /** Where the login may not ask, no replica can be spared. */
  private int minInSync(String topic) {
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    try {
      return Optional.ofNullable(
              await(admin.describeConfigs(List.of(resource)).all()).get(resource))
          .map(config -> config.get(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG))
          .map(ConfigEntry::value)
          .map(Integer::valueOf)
          .orElse(Integer.MAX_VALUE);
    } catch (TopicAuthorizationException e) {
      return Integer.MAX_VALUE;
    }
  }

  private TopicCensus censusOf(String topic) {
    return byTopic.computeIfAbsent(topic, name -> new TopicCensus(name, knownIds));
  }

  /** Refuses before the long read, and also for a topic that happens to be empty. */
  private List<TopicDescription> describe(Collection<String> topics) {
    var options = new DescribeTopicsOptions().includeAuthorizedOperations(true);
    List<TopicDescription> described = new ArrayList<>();
    List<String> denied = new ArrayList<>();
    admin
        .describeTopics(Set.copyOf(topics), options)
        .topicNameValues()
        .forEach(
            (topic, answer) -> {
              try {
                described.add(await(answer));
              } catch (TopicAuthorizationException e) {
                denied.add(topic);
              } catch (UnknownTopicOrPartitionException e) {
                throw CommandException.failed(
                    "The topic " + topic + " does not exist. Check its name.", e);
              }
            });
    described.stream().filter(Census::lacksRead).forEach(topic -> denied.add(topic.name()));
    if (!denied.isEmpty()) {
      throw CommandException.failed(mayNotRead(denied));
    }
    return described;
  }

  /** A broker that does not report rights says nothing, not even of the one that was just used. */
  private static boolean lacksRead(TopicDescription topic) {
    Set<AclOperation> rights = topic.authorizedOperations();
    return rights != null
        && rights.contains(AclOperation.DESCRIBE)
        && !rights.contains(AclOperation.READ)
        && !rights.contains(AclOperation.ALL);
  }

  private static String mayNotRead(Collection<String> topics) {
    return "Cannot read %s: the login lacks the Read right on %s. Grant it, or name other topics with --topic."
        .formatted(String.join(", ", new TreeSet<>(topics)), topics.size() == 1 ? "it" : "them");
  }
}
