package io.github.kafkalzw.store;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.errors.RetriableException;

/**
 * A broker that is cut off from the controller goes on answering, as the leader that it once was.
 * So before anything is called missing or lost, two brokers are asked over new connections.
 */
final class SecondOpinion {
  private static final int WITNESSES = 2;

  /** What a client learns that starts from this broker. */
  private record Witness(Node broker, Set<Integer> brokersUp, LogBounds bounds) {}

  private SecondOpinion() {}

  /**
   * The topic's bounds by the best informed broker, to which the clients then turn. A lone broker's
   * word stands. Throws where there are more, and two do not answer.
   */
  static LogBounds on(String topic, LogBounds ours, Clients clients, Deadline deadline) {
    List<Node> brokers =
        new ArrayList<>(
            clients.inAttempts(deadline, attempt -> brokersUp(clients.admin(), attempt)));
    if (brokers.size() < WITNESSES) {
      // Our client may have learned of the others' end, and still ask the leader that it knew.
      return brokers.isEmpty()
              || ours.leader().stream().allMatch(n -> n.id() == brokers.get(0).id())
          ? ours
          : turnTo(ask(brokers.get(0), topic, clients, deadline), clients);
    }
    Collections.shuffle(brokers);
    List<Witness> witnesses = new ArrayList<>();
    for (int next = 0; witnesses.size() < WITNESSES; next++) {
      boolean hasSpare = brokers.size() - next > WITNESSES - witnesses.size();
      Deadline share = hasSpare ? Deadline.after(deadline.remaining().dividedBy(3)) : deadline;
      try {
        witnesses.add(ask(brokers.get(next), topic, clients, share));
      } catch (RetriableException e) {
        if (!hasSpare) {
          throw e;
        }
      }
    }
    // The controller strikes a broker that it has lost off every list but that broker's own.
    Witness best =
        Collections.max(
            witnesses,
            Comparator.comparing((Witness one) -> isUpForAll(one.broker(), witnesses))
                .thenComparing(one -> one.bounds().progress()));
    boolean knowsMore =
        !best.bounds().topicId().equals(ours.topicId())
            || best.bounds().progress() > ours.progress();
    return knowsMore ? turnTo(best, clients) : ours;
  }

  static Collection<Node> brokersUp(Admin admin, Deadline deadline) {
    var options = new DescribeClusterOptions().timeoutMs(deadline.remainingMillis());
    return deadline.await(admin.describeCluster(options).nodes());
  }

  private static LogBounds turnTo(Witness witness, Clients clients) {
    clients.reconnectThrough(List.of(witness.broker()));
    return witness.bounds();
  }

  private static boolean isUpForAll(Node broker, List<Witness> witnesses) {
    return witnesses.stream().allMatch(witness -> witness.brokersUp().contains(broker.id()));
  }

  private static Witness ask(Node broker, String topic, Clients clients, Deadline deadline) {
    return clients.withAdminAt(
        broker,
        admin ->
            new Witness(
                broker,
                brokersUp(admin, deadline).stream().map(Node::id).collect(Collectors.toSet()),
                LogBounds.describe(admin, topic, deadline)
                    .map(description -> LogBounds.of(admin, description, deadline))
                    .orElse(LogBounds.ABSENT)));
  }
}
