package io.github.kafkalzw.store;

import io.github.kafkalzw.store.Inspection.Judged;
import io.github.kafkalzw.store.StoreException.Reason;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * Looks at the dictionary topics for a writer, again and again, in few requests. Each call asks for
 * a topic's first record, which changes when the topic is replaced, emptied or cut at its start.
 * Its end is asked for every other time, and the rest only after a change, or once in a while. Not
 * thread-safe.
 */
public final class Inspector {
  /** Between one and two of a writer's rounds. */
  private static final Duration END_INTERVAL = Duration.ofSeconds(3);

  private static final Duration POLICY_INTERVAL = Duration.ofSeconds(19);
  private static final Duration FULL_INTERVAL = Duration.ofSeconds(39);

  /** Brokers log each refusal. */
  private static final Duration REST_AFTER_DENIAL = Duration.ofMinutes(1);

  private final Connection connection;
  private final Finder finder;
  private final Marks marks;
  private final Map<TopicLog, Deadline> deniedUntil = new HashMap<>();

  /** Null after a look that failed. */
  private @Nullable Inspection last;

  private Set<String> lastDataTopics = Set.of();
  private List<TopicLog> lastLogs = List.of();
  private Deadline endDue = Deadline.now();
  private Deadline policyDue = Deadline.now();
  private Deadline fullDue = Deadline.now();

  /** Such an election can cut a log's end off, with no outage that a writer would notice. */
  private boolean allowsUncleanElection;

  Inspector(Connection connection, Finder finder, Marks marks) {
    this.connection = connection;
    this.finder = finder;
    this.marks = marks;
  }

  /**
   * Brings the store's knowledge of all topics up to date, and judges them.
   *
   * @param mirrorsToo whether a dictionary on another topic than the written one may be used
   * @param thorough whether to ask everything, even where nothing seems to have changed
   */
  public Inspection inspect(
      Set<String> dataTopics, boolean mirrorsToo, boolean thorough, Deadline deadline) {
    List<TopicLog> logs = mirrorsToo ? connection.logs() : List.of(connection.home());
    Inspection known = last;
    last = null;
    boolean mayStand =
        known != null
            && !thorough
            && !fullDue.hasPassed()
            && known.isSafe()
            && known.stillApplies()
            && logs.equals(lastLogs)
            && lastDataTopics.containsAll(dataTopics);
    if (mayStand && seemsUnchanged(logs, deadline)) {
      last = Objects.requireNonNull(known);
      return last;
    }
    endDue = Deadline.after(END_INTERVAL);
    policyDue = Deadline.after(POLICY_INTERVAL);
    fullDue = Deadline.after(FULL_INTERVAL);
    allowsUncleanElection = false;
    connection.catchUpNow(deadline);
    marks.learn(deadline);
    List<Judged> judged = logs.stream().map(log -> judge(log, dataTopics, deadline)).toList();
    lastLogs = logs;
    lastDataTopics = dataTopics;
    last = new Inspection(finder, marks, judged);
    return last;
  }

  private boolean seemsUnchanged(List<TopicLog> logs, Deadline deadline) {
    boolean withEnd = allowsUncleanElection || endDue.hasPassed();
    if (withEnd) {
      endDue = Deadline.after(END_INTERVAL);
    }
    if (!connection.seemsUnchanged(withEnd, deadline)) {
      return false;
    }
    if (!policyDue.hasPassed()) {
      return true;
    }
    policyDue = fullDue;
    return logs.stream().allMatch(log -> deletingPolicy(log, deadline).isEmpty());
  }

  private Judged judge(TopicLog log, Set<String> dataTopics, Deadline deadline) {
    Uuid id = log.bounds().topicId();
    Map<String, Finding> shortfalls = connection.shortfalls(log, dataTopics, deadline);
    return new Judged(log, id, deletingPolicy(log, deadline), shortfalls);
  }

  private Optional<Finding> deletingPolicy(TopicLog log, Deadline deadline) {
    if (!log.exists() || !deniedUntil.getOrDefault(log, Deadline.now()).hasPassed()) {
      return Optional.empty();
    }
    try {
      TopicLayout.Policy policy = connection.policy(log, deadline);
      allowsUncleanElection |= policy.allowsUncleanElection();
      return policy.deleting();
    } catch (StoreException e) {
      // A writer that only follows need not have the right to check. Publishing insists on it.
      if (e.reason() != Reason.DENIED) {
        throw e;
      }
      deniedUntil.put(log, Deadline.after(REST_AFTER_DENIAL));
      return Optional.empty();
    }
  }
}
