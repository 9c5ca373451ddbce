package io.github.kafkalzw.store;

import io.github.kafkalzw.settings.SettingChecks;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * Holds a dictionary topic to the replicas of the data that needs it, up to three. Some clusters
 * keep data safe by other means, and report one replica or none for every topic. So a data topic
 * that cannot be described counts as the best replicated of the cluster's other topics, and as
 * lying on every broker only where there is none. Not thread-safe.
 */
public final class Replication {
  static final int ENOUGH = 3;

  private static final Duration REMEMBERED = Duration.ofSeconds(30);

  /** A topic that is not there yet may be at any moment. */
  private static final Duration REMEMBERED_IF_UNKNOWN = Duration.ofSeconds(1);

  /** Enough of a cluster's topics to tell its habit. */
  private static final int MAX_COMPARED = 200;

  /**
   * The brokers of a topic's best replicated partition, or all that are up.
   *
   * @param evidence says so in words
   */
  private record Placement(List<Integer> brokers, String evidence, Deadline until) {}

  private final Clients clients;
  private final List<String> dictionaryTopics;
  private final Map<String, Placement> placements = new HashMap<>();
  private @Nullable Placement usual;

  Replication(Clients clients, List<String> dictionaryTopics) {
    this.clients = clients;
    this.dictionaryTopics = dictionaryTopics;
  }

  /** A cluster that reports no replicas at all has none that could be added. */
  public static boolean areTooFew(int replicas, int ofData) {
    return replicas > 0 && replicas < Math.min(ENOUGH, ofData);
  }

  /** What is wrong and how to mend it, for each data topic that has more replicas than the log. */
  Map<String, Finding> shortfalls(TopicLog log, Collection<String> dataTopics, Deadline deadline) {
    Map<String, Finding> found = new LinkedHashMap<>();
    if (thin(log, ENOUGH).isEmpty()) {
      return found;
    }
    placements.values().removeIf(placement -> placement.until().hasPassed());
    List<String> unknown =
        dataTopics.stream().filter(t -> !placements.containsKey(t)).distinct().toList();
    if (!unknown.isEmpty()) {
      placements.putAll(
          TopicCall.READ.run(
              log.topic(),
              clients.cluster(),
              () -> clients.inAttempts(deadline, attempt -> place(unknown, attempt))));
    }
    for (String topic : dataTopics) {
      shortfall(log, Objects.requireNonNull(placements.get(topic)))
          .ifPresent(finding -> found.put(topic, finding));
    }
    return found;
  }

  private Optional<Finding> shortfall(TopicLog log, Placement data) {
    int needed = Math.min(ENOUGH, data.brokers().size());
    List<TopicPartitionInfo> thin = thin(log, needed);
    if (thin.isEmpty()) {
      return Optional.empty();
    }
    int has = thin.get(0).replicas().size();
    String problem =
        "The dictionary topic %s has %s %s, but %s, so a lost disk could take dictionaries that records still need."
            .formatted(log.topic(), has, has == 1 ? "replica" : "replicas", data.evidence());
    return Optional.of(
        new Finding(Finding.Kind.REPLICAS, problem, reassignment(log.topic(), thin, data, needed)));
  }

  private static List<TopicPartitionInfo> thin(TopicLog log, int needed) {
    return log.bounds().partitions().stream()
        .map(LogBounds.Partition::info)
        .filter(partition -> areTooFew(partition.replicas().size(), needed))
        .toList();
  }

  private Map<String, Placement> place(List<String> dataTopics, Deadline deadline) {
    Map<String, Placement> found = describe(dataTopics, deadline);
    if (found.size() < dataTopics.size()) {
      Placement like = usual(deadline);
      var guess =
          new Placement(like.brokers(), like.evidence(), Deadline.after(REMEMBERED_IF_UNKNOWN));
      dataTopics.forEach(topic -> found.putIfAbsent(topic, guess));
    }
    return found;
  }

  private Placement usual(Deadline deadline) {
    if (usual == null || usual.until().hasPassed()) {
      var options =
          new ListTopicsOptions().listInternal(true).timeoutMs(deadline.remainingMillis());
      List<String> others =
          deadline.await(clients.admin().listTopics(options).names()).stream()
              .filter(topic -> !dictionaryTopics.contains(topic))
              .sorted()
              .limit(MAX_COMPARED)
              .toList();
      usual =
          describe(others, deadline).values().stream()
              .max(Comparator.comparingInt(placement -> placement.brokers().size()))
              .orElseGet(() -> everywhere(deadline));
    }
    return usual;
  }

  private Placement everywhere(Deadline deadline) {
    List<Integer> all = ids(SecondOpinion.brokersUp(clients.admin(), deadline));
    return new Placement(
        all, "the cluster has " + all.size() + " brokers", Deadline.after(REMEMBERED_IF_UNKNOWN));
  }

  /** Leaves out the topics that are not there, or that the login may not see. */
  private Map<String, Placement> describe(List<String> topics, Deadline deadline) {
    var options = new DescribeTopicsOptions().timeoutMs(deadline.remainingMillis());
    List<String> legal = topics.stream().filter(SettingChecks::isTopic).toList();
    Map<String, Placement> found = new TreeMap<>();
    clients
        .admin()
        .describeTopics(legal, options)
        .topicNameValues()
        .forEach(
            (topic, answer) ->
                placement(topic, answer, deadline).ifPresent(p -> found.put(topic, p)));
    return found;
  }

  private static Optional<Placement> placement(
      String topic, Future<TopicDescription> answer, Deadline deadline) {
    try {
      return deadline.await(answer).partitions().stream()
          .map(partition -> ids(partition.replicas()))
          .max(Comparator.comparingInt(List::size))
          .map(ids -> new Placement(ids, topic + " has " + ids.size(), Deadline.after(REMEMBERED)));
    } catch (UnknownTopicOrPartitionException | AuthorizationException | InvalidTopicException e) {
      return Optional.empty();
    }
  }

  private String reassignment(
      String topic, List<TopicPartitionInfo> thin, Placement data, int needed) {
    String plan =
        thin.stream()
            .map(
                partition ->
                    "{\"topic\":\"%s\",\"partition\":%s,\"replicas\":[%s]}"
                        .formatted(topic, partition.partition(), widened(partition, data, needed)))
            .collect(Collectors.joining(","));
    String reassign =
        "echo '{\"version\":1,\"partitions\":[%s]}' > replicas.json && kafka-reassign-partitions.sh --bootstrap-server %s --execute --reassignment-json-file replicas.json"
            .formatted(plan, clients.cluster());
    return needed < ENOUGH
        ? reassign
        : reassign
            + " && "
            + TopicLayout.alterCommand(topic, clients.cluster(), "min.insync.replicas=2");
  }

  private static String widened(TopicPartitionInfo partition, Placement data, int needed) {
    return Stream.concat(ids(partition.replicas()).stream(), data.brokers().stream())
        .distinct()
        .limit(needed)
        .map(String::valueOf)
        .collect(Collectors.joining(","));
  }

  private static List<Integer> ids(Collection<Node> brokers) {
    return brokers.stream().map(Node::id).toList();
  }
}
