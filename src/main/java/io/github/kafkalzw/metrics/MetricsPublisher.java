package io.github.kafkalzw.metrics;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.github.kafkalzw.diagnosis.Answers;
import io.github.kafkalzw.host.SharedByKey;
import io.github.kafkalzw.settings.ClientSettings;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.apache.kafka.common.KafkaException;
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

  private static final SharedByKey<Destination, MetricsPublisher> RUNNING =
      new SharedByKey<>(MetricsPublisher::stop);

  /** The serdes of one client share their counters. */
  private final SharedByKey<Client, ClientCounters> byClient = new SharedByKey<>(this::reportLast);

  private final Set<ClientCounters> clients = ConcurrentHashMap.newKeySet();
  private final Destination destination;
  private final MetricsSender sender;
  private final ScheduledExecutorService thread;

  record Destination(ClientSettings connection, String topic, Duration interval) {}

  /** One serde's share of a publisher. */
  record Member(MetricsPublisher publisher, Client client, ClientCounters counters) {
    /** Undoes the {@link MetricsPublisher#join}. */
    void leave() {
      publisher.byClient.release(client);
      RUNNING.release(publisher.destination);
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
    thread.scheduleWithFixedDelay(
        () -> report(List.copyOf(clients)), interval, interval, MILLISECONDS);
  }

  static Member join(Destination destination, Client client) {
    MetricsPublisher publisher =
        RUNNING.acquire(destination, () -> new MetricsPublisher(destination));
    ClientCounters counters = publisher.byClient.acquire(client, () -> new ClientCounters(client));
    publisher.clients.add(counters);
    return new Member(publisher, client, counters);
  }

  private void reportLast(ClientCounters counters) {
    clients.remove(counters);
    counters.unregister();
    try {
      Answers.await(thread.submit(() -> report(List.of(counters))), CLOSE_WAIT);
    } catch (KafkaException e) {
      LOG.debug("The last report may not reach {}", destination.topic(), e);
    }
  }

  private void stop() {
    thread.execute(sender::close);
    thread.shutdown();
  }

  /** Windows stay open while the topic is out of reach, so their counts arrive once it is back. */
  private void report(List<ClientCounters> due) {
    if (!due.stream().allMatch(ClientCounters::isEmpty)) {
      sender.send(() -> due.stream().flatMap(client -> client.closeWindows().stream()).toList());
    }
  }
}
