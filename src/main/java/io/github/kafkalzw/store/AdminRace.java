package io.github.kafkalzw.store;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An admin client that got no answer, against new ones that each start from one address. The old
 * one takes part because it may only be slow to log in. Not thread-safe.
 */
final class AdminRace implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(AdminRace.class);
  private static final int MAX_RIVALS = 3;

  private final List<Admin> runners = new ArrayList<>();

  /** The one runner that is left open. */
  private Admin kept;

  AdminRace(Admin incumbent, String addresses, Function<String, Admin> open) {
    kept = incumbent;
    runners.add(incumbent);
    List<String> shuffled = new ArrayList<>(List.of(addresses.split(",")));
    Collections.shuffle(shuffled);
    for (String address : shuffled.subList(0, Math.min(MAX_RIVALS, shuffled.size()))) {
      try {
        runners.add(open.apply(address));
      } catch (KafkaException e) {
        LOG.debug("No client can start from {}, whose name may not resolve", address, e);
      }
    }
  }

  /** The first to hear from a broker, even a refusal. Throws Kafka's timeout if none does. */
  @SuppressWarnings("FutureReturnValueIgnored") // Each result goes to the callback.
  Admin winner(Deadline deadline) {
    var first = new CompletableFuture<Admin>();
    var options = new DescribeClusterOptions().timeoutMs(deadline.remainingMillis());
    for (Admin runner : runners) {
      runner
          .describeCluster(options)
          .nodes()
          .whenComplete(
              (brokers, failure) -> {
                if (!(failure instanceof TimeoutException)) {
                  first.complete(runner);
                }
              });
    }
    kept = deadline.await(first);
    return kept;
  }

  /** Closes all but the winner, or but the incumbent where none has won. */
  @Override
  public void close() {
    runners.remove(kept);
    runners.forEach(loser -> Clients.despiteInterrupt(() -> loser.close(Duration.ZERO)));
  }
}
