package io.github.kafkalzw.streams;

import static org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;

import io.github.kafkalzw.streams.conversion.StopSignal;
import io.github.kafkalzw.streams.counting.Drain;
import io.github.kafkalzw.streams.input.GuardedClients;
import io.github.kafkalzw.streams.input.InputWatch;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KafkaStreams.State;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One {@link KafkaStreams}, from its start to a failure or a stop. */
final class StreamsRun {
  private static final Logger LOG = LoggerFactory.getLogger(StreamsRun.class);
  private static final Duration WATCH = Duration.ofMillis(100);
  private static final Duration STUCK = Duration.ofMinutes(1);
  private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(15);
  private static final Duration FAILED_CLOSE_TIMEOUT = Duration.ofSeconds(3);

  private final KafkaStreams streams;
  private final GuardedClients clients;
  private final Drain drain;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  StreamsRun(
      Topology topology,
      StreamsConfig config,
      GuardedClients clients,
      Drain drain,
      InputWatch inputs) {
    this.clients = clients;
    this.drain = drain;
    this.streams = new KafkaStreams(topology, clients.configure(config), clients);
    streams.setUncaughtExceptionHandler(
        thrown -> {
          failure.compareAndSet(null, thrown);
          return SHUTDOWN_CLIENT;
        });
    streams.setStateListener(
        (state, previous) -> {
          if (state == State.RUNNING || state == State.REBALANCING) {
            inputs.noteRebalance();
            LOG.info(state == State.RUNNING ? "Running." : "Sharing out the partitions.");
          }
        });
    streams.start();
    inputs.start(reason -> failure.compareAndSet(null, reason));
  }

  State state() {
    return streams.state();
  }

  /**
   * Runs until the signal, a failure or {@code enough}, closes Streams, and returns any failure.
   */
  Optional<Throwable> runUntil(StopSignal stop, BooleanSupplier enough)
      throws InterruptedException {
    try {
      watch(stop, enough);
      if (failure.get() == null && !drain.run(DRAIN_TIMEOUT)) {
        LOG.warn("Stopping with metrics not yet reported. The next instance reports them.");
      }
    } finally {
      close();
    }
    return Optional.ofNullable(failure.get());
  }

  private void watch(StopSignal stop, BooleanSupplier enough) {
    long lastRunning = System.nanoTime();
    while (failure.get() == null && !stop.await(WATCH)) {
      State state = streams.state();
      if (state == State.RUNNING) {
        if (enough.getAsBoolean()) {
          return;
        }
        lastRunning = System.nanoTime();
      } else if (state.hasStartedOrFinishedShuttingDown()) {
        failure.compareAndSet(null, new IllegalStateException("Streams ended in state " + state));
      } else if (System.nanoTime() - lastRunning > STUCK.toNanos()) {
        lastRunning = System.nanoTime();
        LOG.warn(
            "Still not running. Check that the brokers are up, and that there are as many as their transaction.state.log.replication.factor.");
      }
    }
  }

  private void close() {
    if (failure.get() != null && !streams.close(FAILED_CLOSE_TIMEOUT)) {
      clients.abandon();
    }
    if (!streams.close(CLOSE_TIMEOUT) && failure.get() == null) {
      LOG.warn("Streams did not close in time. What it has not committed will be read again.");
    }
  }
}
