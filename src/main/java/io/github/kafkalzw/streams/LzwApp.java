package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.streams.TopicSetup.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.KafkaStreams.State;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One instance of the app. A thread of its own prepares the topics and the dictionary, runs Kafka
 * Streams, and starts it again after a failure that need not last. Thread-safe.
 */
public final class LzwApp implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LzwApp.class);
  private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

  /** So many failures of unknown cause, each soon after its start, end the app. */
  private static final int MAX_QUICK_FAILURES = 3;

  private static final Duration QUICK = Duration.ofMinutes(5);

  private final AppConfig config;
  private final Consumer<MetricsRecord> onReport;
  private final Function<DictionaryWait, Conversion> conversions;
  private final StopSignal stop = new StopSignal();
  private final DictionaryWait dictionaryWait = new DictionaryWait(stop);
  private final Thread supervisor = new Thread(this::supervise, "lzw-app");
  private final CompletableFuture<Boolean> started = new CompletableFuture<>();
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

  /** Set while Streams runs, and the supervisor must not be interrupted. Written under the lock. */
  private volatile @Nullable StreamsRun run;

  /**
   * Makes an app that has not yet touched the cluster.
   *
   * @param onReport gets each metrics record that this instance emits, on a stream thread and
   *     before its transaction commits
   */
  public LzwApp(AppConfig config, Consumer<MetricsRecord> onReport) {
    this(config, onReport, wait -> conversionFor(config, wait));
  }

  LzwApp(
      AppConfig config,
      Consumer<MetricsRecord> onReport,
      Function<DictionaryWait, Conversion> conversions) {
    this.config = config;
    this.onReport = onReport;
    this.conversions = conversions;
  }

  /**
   * Prepares the topics, trains on a backlog, and returns once Streams has been started or the app
   * has been closed.
   *
   * @throws AppException if the app cannot start
   */
  public void start() {
    synchronized (supervisor) {
      if (stop.isRaised()) {
        return;
      }
      supervisor.start();
    }
    join(started);
  }

  /**
   * The state of Streams: {@code CREATED} while the app prepares and trains, and {@code
   * REBALANCING} also while it waits for the dictionary topic or is between two runs.
   */
  public State state() {
    if (ended.isDone()) {
      return ended.isCompletedExceptionally() ? State.ERROR : State.NOT_RUNNING;
    }
    if (stop.isRaised()) {
      return State.PENDING_SHUTDOWN;
    }
    if (!started.isDone()) {
      return State.CREATED;
    }
    StreamsRun current = run;
    boolean running = current != null && current.state() == State.RUNNING;
    return running && !dictionaryWait.isHoldingAThread() ? State.RUNNING : State.REBALANCING;
  }

  /**
   * Returns once the app has been closed.
   *
   * @throws AppException if it fails first
   */
  public void awaitStop() {
    join(ended);
  }

  /** Stops reading, reports the open metrics windows, commits, and leaves the group. */
  @Override
  public void close() {
    synchronized (supervisor) {
      stop.raise();
      if (supervisor.getState() == Thread.State.NEW) {
        ended.complete(true);
      } else if (run == null) {
        supervisor.interrupt();
      }
    }
    ended.exceptionally(reportedByAwaitStop -> false).join();
  }

  private static Conversion conversionFor(AppConfig config, DictionaryWait wait) {
    return switch (config.direction()) {
      case COMPRESS ->
          new Compression(config.lzw(), config.inputTopic(), config.outputTopic(), wait);
      case DECOMPRESS -> new Decompression(config.lzw(), wait);
    };
  }

  private void supervise() {
    try (Conversion conversion = conversions.apply(dictionaryWait)) {
      Topics topics = setUpTopics();
      conversion.prepare(() -> sampleBacklog(topics.input()));
      keepRunning(conversion, topics);
    } catch (InterruptedException | RuntimeException | Error e) {
      if (!stop.isRaised()) {
        AppException failure =
            StreamsFailure.asFinal(e, config)
                .orElseGet(() -> new AppException(StreamsFailure.rootMessage(e), e));
        ended.completeExceptionally(failure);
        started.completeExceptionally(failure);
      }
    } finally {
      ended.complete(true);
      started.complete(false);
    }
  }

  private void keepRunning(Conversion conversion, Topics firstTopics) throws InterruptedException {
    int quickFailures = 0;
    for (Topics topics = firstTopics; ; topics = setUpTopicsAgain()) {
      long start = System.nanoTime();
      Optional<Throwable> outcome = runOnce(conversion, topics);
      if (outcome.isEmpty() || stop.isRaised()) {
        return;
      }
      Throwable failure = outcome.get();
      Optional<AppException> lasting = StreamsFailure.asFinal(failure, config);
      if (lasting.isPresent()) {
        throw lasting.get();
      }
      String reason = StreamsFailure.rootMessage(failure);
      boolean quick = System.nanoTime() - start < QUICK.toNanos();
      quickFailures = quick && !StreamsFailure.isPassing(failure) ? quickFailures + 1 : 0;
      if (quickFailures == MAX_QUICK_FAILURES) {
        throw new AppException("Kafka Streams keeps failing: " + reason, failure);
      }
      // Later sentences advise what the restart makes needless, such as resetting the app.
      String gist = reason.replaceFirst("\\. .*", ".");
      LOG.warn("Starting Kafka Streams again from the last commit, after: {}", gist);
      LOG.debug("The failure in full", failure);
    }
  }

  private Optional<Throwable> runOnce(Conversion conversion, Topics topics)
      throws InterruptedException {
    int maxSendBytes = config.streams().maxSendBytes();
    TopicRules output = TopicRules.of(topics.output()).atMost(maxSendBytes);
    DeadLetters deadLetters =
        new DeadLetters(config, output, TopicRules.of(topics.deadLetters()).atMost(maxSendBytes));
    Drain drain = new Drain();
    LzwTopology.Parts parts =
        new LzwTopology.Parts(config, conversion, output, deadLetters, drain, onReport);
    StreamsRun current;
    synchronized (supervisor) {
      if (stop.isRaised()) {
        return Optional.empty();
      }
      current =
          new StreamsRun(LzwTopology.build(parts), config.streams().forStreams(topics), drain);
      run = current;
    }
    started.complete(true);
    try {
      return current.runUntil(stop);
    } finally {
      run = null;
    }
  }

  private Topics setUpTopics() {
    try (TopicAdmin admin = new TopicAdmin(config.streams())) {
      return new TopicSetup(config, admin, LOG::warn).run();
    }
  }

  /** The topics may be why Streams failed. A cluster that has answered once is waited for. */
  private Topics setUpTopicsAgain() {
    while (!stop.await(RETRY_PAUSE)) {
      try {
        return setUpTopics();
      } catch (AppException e) {
        if (!StreamsFailure.isPassing(e)) {
          throw e;
        }
        LOG.warn("{} Trying again.", e.getMessage());
      }
    }
    throw new CancellationException("Stopped between two runs");
  }

  private List<byte[]> sampleBacklog(TopicFacts input) {
    try (TopicAdmin admin = new TopicAdmin(config.streams());
        KafkaConsumer<byte[], byte[]> consumer =
            new KafkaConsumer<>(
                config.streams().forBacklog(),
                new ByteArrayDeserializer(),
                new ByteArrayDeserializer())) {
      List<byte[]> sample =
          Backlog.sample(consumer, input, admin.committedOffsets(config.applicationId()));
      if (!sample.isEmpty()) {
        LOG.info("Training on {} records that wait in {}.", sample.size(), input.name());
      }
      return sample;
    }
  }

  private static void join(CompletableFuture<?> stage) {
    try {
      stage.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof AppException failure ? failure : e;
    }
  }
}
