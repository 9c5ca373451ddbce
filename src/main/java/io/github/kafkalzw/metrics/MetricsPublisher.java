package io.github.kafkalzw.metrics;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.github.kafkalzw.settings.ClientSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Closes the windows of all serdes that report to one topic, on one daemon thread. It lives from
 * the first {@link #join} to the last {@link Member#leave}. Thread-safe.
 */
final class MetricsPublisher {
  private static final Logger LOG = LoggerFactory.getLogger(MetricsPublisher.class);

  /** The longest that closing a serde waits for its last report. */
  private static final Duration CLOSE_WAIT = Duration.ofSeconds(5);

  /** Guarded by the class, as is {@link #members}. No thread waits for Kafka under that lock. */
  private static final Map<Destination, MetricsPublisher> RUNNING = new HashMap<>();

  private final Map<Client, Member> members = new HashMap<>();
  private final Destination destination;
  private final MetricsSender sender;
  private final ScheduledExecutorService thread;

  record Destination(ClientSettings connection, String topic, Duration interval) {}

  /** One client's counters, and how many open serdes share them. */
  final class Member {
    final ClientCounters counters;
    private int serdes;

    private Member(Client client) {
      counters = new ClientCounters(client);
    }

    /** Undoes one {@link MetricsPublisher#join}. */
    void leave() {
      remove(this).ifPresent(MetricsPublisher.this::awaitLastReport);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The sender handles its own failures.
  private MetricsPublisher(Destination destination) {
    this.destination = destination;
    this.sender = new MetricsSender(destination.connection(), destination.topic());
    this.thread =
        Executors.newSingleThreadScheduledExecutor(
            destination.connection().host().daemons("metrics"));
    long interval = destination.interval().toMillis();
    thread.scheduleWithFixedDelay(() -> report(everyClient()), interval, interval, MILLISECONDS);
  }

  static synchronized Member join(Destination destination, Client client) {
    Member member = RUNNING.computeIfAbsent(destination, MetricsPublisher::new).memberFor(client);
    member.serdes++;
    return member;
  }

  private Member memberFor(Client client) {
    return members.computeIfAbsent(client, Member::new);
  }

  /** Returns the member's last report, unless other serdes still share it. */
  private Optional<Future<?>> remove(Member member) {
    synchronized (MetricsPublisher.class) {
      if (--member.serdes > 0) {
        return Optional.empty();
      }
      members.values().remove(member);
      member.counters.unregister();
      Future<?> lastReport = thread.submit(() -> report(List.of(member.counters)));
      if (members.isEmpty()) {
        RUNNING.remove(destination);
        thread.execute(sender::close);
        thread.shutdown();
      }
      return Optional.of(lastReport);
    }
  }

  private void awaitLastReport(Future<?> lastReport) {
    try {
      lastReport.get(CLOSE_WAIT.toMillis(), MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException e) {
      LOG.debug("The last report may not reach {}", destination.topic(), e);
    }
  }

  private List<ClientCounters> everyClient() {
    synchronized (MetricsPublisher.class) {
      return members.values().stream().map(member -> member.counters).toList();
    }
  }

  /** Windows stay open while the topic is out of reach, so their counts arrive once it is back. */
  private void report(List<ClientCounters> clients) {
    if (!clients.stream().allMatch(ClientCounters::isEmpty)) {
      sender.send(
          () -> clients.stream().flatMap(client -> client.closeWindows().stream()).toList());
    }
  }
}
