package io.github.kafkalzw.diagnosis;

import io.github.kafkalzw.settings.ClientSettings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.ApiException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds out why a client timed out. Kafka's clients retry a connection that fails, keep the cause
 * to their log, and report only that time is up. Thread-safe.
 */
public final class ConnectionFault {
  private static final Logger LOG = LoggerFactory.getLogger(ConnectionFault.class);

  /** The caller has waited its full time already. */
  private static final Duration WAIT = Duration.ofSeconds(1);

  /** Threads that time out together share one search. */
  private static final Map<ClientSettings, CompletableFuture<Optional<String>>> UNDER_WAY =
      new ConcurrentHashMap<>();

  private ConnectionFault() {}

  /**
   * Connects once to the cluster and to each broker that it names, within a second in all.
   *
   * @return the cause and what to check; nothing where the brokers answer, or are merely silent
   */
  public static Optional<String> find(ClientSettings cluster) {
    var mine = new CompletableFuture<Optional<String>>();
    CompletableFuture<Optional<String>> other = UNDER_WAY.putIfAbsent(cluster, mine);
    if (other == null) {
      // On a thread of its own, since a name's look-up or a plug-in's login can block for long.
      cluster.host().daemons("probe").newThread(() -> complete(mine, cluster)).start();
    }
    try {
      return (other == null ? mine : other).get(WAIT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    } catch (ExecutionException | TimeoutException e) {
      return Optional.empty();
    }
  }

  /** The failure's first cause, which never quotes a JAAS line. */
  public static String describe(Throwable failure) {
    if (ClientSettings.isBadJaas(failure)) {
      return ClientSettings.BAD_JAAS;
    }
    Throwable root = root(failure);
    return root instanceof KafkaException && root.getMessage() != null
        ? root.getMessage()
        : root.toString();
  }

  /** The innermost cause, or the first of the errors that Kafka's protocol knows. */
  public static Throwable root(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null && !(root instanceof ApiException)) {
      root = root.getCause();
    }
    return root;
  }

  private static void complete(CompletableFuture<Optional<String>> result, ClientSettings cluster) {
    Optional<String> fault = Optional.empty();
    try (var probe = new BrokerProbe(cluster, WAIT)) {
      fault = search(probe);
    } catch (TimeoutException e) {
      LOG.debug("{} is silent", cluster, e);
    } catch (RuntimeException | LinkageError e) {
      // The probe uses classes that Kafka may change. The caller still reports its time-out.
      LOG.debug("Cannot tell why {} does not answer", cluster, e);
    } finally {
      UNDER_WAY.remove(cluster);
      result.complete(fault);
    }
  }

  private static Optional<String> search(BrokerProbe probe) throws TimeoutException {
    Optional<String> first = Optional.empty();
    for (InetSocketAddress server : probe.bootstrapServers()) {
      try {
        return searchAdvertised(probe, probe.ask(server));
      } catch (IOException e) {
        first = first.or(() -> Optional.ofNullable(e.getMessage()));
      }
    }
    return first;
  }

  private static Optional<String> searchAdvertised(
      BrokerProbe probe, List<InetSocketAddress> brokers) throws TimeoutException {
    for (InetSocketAddress broker : brokers) {
      try {
        probe.ask(broker);
      } catch (IOException e) {
        return Optional.of(
            "the cluster answers, and names a broker in its advertised.listeners that does not: "
                + e.getMessage());
      }
    }
    return Optional.empty();
  }
}
