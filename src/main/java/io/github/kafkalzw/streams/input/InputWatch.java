package io.github.kafkalzw.streams.input;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.github.kafkalzw.streams.setup.AppException;
import io.github.kafkalzw.streams.setup.Peers;
import io.github.kafkalzw.streams.setup.Route;
import io.github.kafkalzw.streams.setup.Routing;
import io.github.kafkalzw.streams.setup.TopicAdmin;
import io.github.kafkalzw.streams.setup.TopicSetup.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks at one run of Streams from threads of its own, every few seconds: whether its inputs are
 * still the same topics, whether the group's other members have the same, whether their records
 * move, and whether a broker has been cut off. Thread-safe.
 */
public final class InputWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(InputWatch.class);
  private static final Duration LOOK = Duration.ofSeconds(3);

  /** Rarer, since it takes new connections. */
  private static final Duration BROKER_LOOK = Duration.ofSeconds(10);

  /** So many looks let the member that is to leave first notice it, and go. */
  private static final int LOOKS_A_TURN = 3;

  private final String group;
  private final Routing routing;
  private final List<Route> routes;
  private final Set<String> inputs = new HashSet<>();
  private final Set<TopicPartition> partitions = new HashSet<>();
  private final TopicAdmin admin;
  private final InputIds ids;
  private final Stalls stalls;
  private final CutOffBrokers brokers;
  private final AtomicBoolean rebalanced = new AtomicBoolean();

  /** Two, so that a silent broker does not hold up the other looks. */
  private final ScheduledExecutorService threads =
      Executors.newScheduledThreadPool(2, task -> new Thread(task, "lzw-watch"));

  /** The looks in a row that have found members with other inputs. */
  private int looksAtOdds;

  public InputWatch(
      String group,
      Routing routing,
      List<Topics> topics,
      TopicAdmin admin,
      InputIds ids,
      Stalls stalls,
      CutOffBrokers brokers) {
    this.group = group;
    this.routing = routing;
    this.routes = topics.stream().map(Topics::route).toList();
    this.admin = admin;
    this.ids = ids;
    this.stalls = stalls;
    this.brokers = brokers;
    for (Topics each : topics) {
      inputs.add(each.route().input());
      partitions.addAll(each.input().topicPartitions());
    }
  }

  /** {@code endRun} gets the reason why the run must not go on. */
  @SuppressWarnings("FutureReturnValueIgnored") // Each look handles its own failures.
  public void start(Consumer<RuntimeException> endRun) {
    List<Runnable> looks =
        List.of(() -> ids.requireSame(admin, inputs, LOOK), this::comparePeers, this::findStalls);
    threads.scheduleWithFixedDelay(
        () -> looks.forEach(look -> run(look, endRun)),
        LOOK.toMillis(),
        LOOK.toMillis(),
        MILLISECONDS);
    threads.scheduleWithFixedDelay(
        () -> run(() -> brokers.look(admin), endRun), 0, BROKER_LOOK.toMillis(), MILLISECONDS);
  }

  /** Has the next look compare the members' inputs. */
  public void noteRebalance() {
    rebalanced.set(true);
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  private static void run(Runnable look, Consumer<RuntimeException> endRun) {
    try {
      look.run();
    } catch (AppException unanswered) {
      LOG.debug("The next look asks again", unanswered);
    } catch (RuntimeException e) {
      endRun.accept(e);
    }
  }

  /**
   * Members with other inputs must part, and it is enough that one side goes. A member whose
   * pattern now matches other topics goes at once, and else the one with the lower mark. The last
   * goes too if the others stay, as those of an older release do.
   */
  private void comparePeers() {
    if (!rebalanced.getAndSet(false)) {
      return;
    }
    boolean settled = false;
    try {
      Set<String> marks = Peers.otherMarks(routes, admin, group);
      settled = marks.isEmpty();
      looksAtOdds = settled ? 0 : looksAtOdds + 1;
      String own = Peers.mark(routes);
      int turn = marks.stream().allMatch(mark -> own.compareTo(mark) < 0) ? 1 : 2;
      if (!settled && (looksAtOdds > turn * LOOKS_A_TURN || isOutOfDate())) {
        throw InputsChanged.amongPeers();
      }
    } finally {
      if (!settled) {
        rebalanced.set(true);
      }
    }
  }

  private boolean isOutOfDate() {
    return !routing.resolve(admin.topics(), note -> {}).equals(routes);
  }

  private void findStalls() {
    // The ends come first: records that arrive between the two requests have not waited.
    Map<TopicPartition, Long> ends = admin.committedEnds(partitions, LOOK);
    Map<TopicPartition, Long> committed = new HashMap<>();
    admin
        .commits(group)
        .forEach(
            (partition, offset) -> {
              if (!ids.isOfAnotherTopic(partition, offset)) {
                committed.put(partition, offset.offset());
              }
            });
    stalls.observe(committed, ends);
  }
}
