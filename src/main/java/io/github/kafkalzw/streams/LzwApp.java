package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.streams.LzwTopology.Lane;
import io.github.kafkalzw.streams.LzwTopology.Parts;
import io.github.kafkalzw.streams.Preparation.Plan;
import io.github.kafkalzw.streams.conversion.Conversion;
import io.github.kafkalzw.streams.conversion.DictionaryWait;
import io.github.kafkalzw.streams.conversion.StopSignal;
import io.github.kafkalzw.streams.conversion.ValueConverter;
import io.github.kafkalzw.streams.counting.Drain;
import io.github.kafkalzw.streams.counting.StopReport;
import io.github.kafkalzw.streams.input.CutOffBrokers;
import io.github.kafkalzw.streams.input.GuardedClients;
import io.github.kafkalzw.streams.input.InputWatch;
import io.github.kafkalzw.streams.input.Stalls;
import io.github.kafkalzw.streams.setup.AppException;
import io.github.kafkalzw.streams.setup.Peers;
import io.github.kafkalzw.streams.setup.Route;
import io.github.kafkalzw.streams.setup.StreamsSettings;
import io.github.kafkalzw.streams.setup.TopicAdmin;
import io.github.kafkalzw.streams.setup.TopicSetup.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.streams.KafkaStreams.State;
import org.apache.kafka.streams.Topology;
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
  private static final long MAX_STAGGER_MS = 6_000;

  /** How long the producer goes on compressing after the last record that needed it. */
  private static final Duration STRONGER_MODE = Duration.ofMinutes(1);

  private final AppConfig config;
  private final Preparation preparation;
  private final Consumer<MetricsRecord> onReport;
  private final Function<DictionaryWait, Conversion> conversions;
  private final StopSignal stop = new StopSignal();
  private final DictionaryWait dictionaryWait = new DictionaryWait(stop);
  private final Thread supervisor = new Thread(this::supervise, "lzw-app");
  private final CompletableFuture<Boolean> started = new CompletableFuture<>();
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

  private final Map<String, Long> skipped = new ConcurrentHashMap<>();
  private final Stalls stalls;
  private final CutOffBrokers brokers;

  private volatile List<String> inputTopics;

  /** Set while Streams runs, and the supervisor must not be interrupted. Written under the lock. */
  private volatile @Nullable StreamsRun run;

  /**
   * Makes an app that has not yet touched the cluster.
   *
   * @param onReport gets each metrics record that this instance emits, on a stream thread and
   *     before its transaction commits
   */
  public LzwApp(AppConfig config, Consumer<MetricsRecord> onReport) {
    this(config, onReport, wait -> config.direction().open(config.lzw(), wait));
  }

  LzwApp(
      AppConfig config,
      Consumer<MetricsRecord> onReport,
      Function<DictionaryWait, Conversion> conversions) {
    this.config = config;
    this.preparation = new Preparation(config);
    this.inputTopics = config.routing().inputs().topics();
    this.stalls = new Stalls(config.streams().commitInterval(), System::nanoTime);
    this.brokers = new CutOffBrokers(config.streams());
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
   * REBALANCING} also while it waits for the dictionary topic, is between two runs, or has records
   * that wait in vain.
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
    boolean held = dictionaryWait.isHoldingAThread() || stalls.any();
    return running && !held ? State.RUNNING : State.REBALANCING;
  }

  /** The topics that the app reads. A pattern's are among them once it has been resolved. */
  public List<String> inputTopics() {
    return inputTopics;
  }

  /** How many of an input's offsets had left its log when this instance came to read them. */
  public long skippedOffsets(String input) {
    return skipped.getOrDefault(input, 0L);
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

  private void supervise() {
    boolean hasMetricsTopic = false;
    try (Conversion conversion = conversions.apply(dictionaryWait)) {
      Plan first = preparation.first(conversion.sampleReader());
      hasMetricsTopic = true;
      keepRunning(first, conversion);
    } catch (InterruptedException | RuntimeException | Error e) {
      if (!stop.isRaised()) {
        AppException failure =
            StreamsFailure.asFinal(e, config)
                .orElseGet(() -> new AppException(AppException.rootMessage(e), e));
        if (hasMetricsTopic) {
          MetricsRecord report = StopReport.of(failure, config.origin(), inputTopics.get(0));
          StopReport.send(report, config.metricsTopic(), config.streams());
        }
        ended.completeExceptionally(failure);
        started.completeExceptionally(failure);
      }
    } finally {
      ended.complete(true);
      started.complete(false);
    }
  }

  private void keepRunning(Plan first, Conversion conversion) throws InterruptedException {
    Restarts restarts = new Restarts(config, preparation);
    Map<Route, ValueConverter> converters = new HashMap<>();
    for (Plan plan = first; ; plan = planAgain(plan, restarts.areInputsInDoubt(), conversion)) {
      inputTopics = plan.routes().stream().map(Route::input).toList();
      for (Topics each : plan.topics()) {
        converters.computeIfAbsent(
            each.route(),
            route ->
                conversion.prepare(
                    route.input(),
                    route.output(),
                    () -> preparation.sampleBacklog(each.input(), conversion.sampleReader())));
      }
      long start = System.nanoTime();
      StreamsSettings settings = brokers.settingsForNewClients();
      Optional<Throwable> failure;
      try (TopicAdmin admin = new TopicAdmin(settings)) {
        failure = runOnce(converters, plan, settings, admin, restarts.compressionType());
      }
      if (stop.isRaised()) {
        return;
      }
      restarts.after(failure, Duration.ofNanos(System.nanoTime() - start), plan);
    }
  }

  private Optional<Throwable> runOnce(
      Map<Route, ValueConverter> converters,
      Plan plan,
      StreamsSettings settings,
      TopicAdmin admin,
      @Nullable String compressionType)
      throws InterruptedException {
    List<Topics> topics = plan.topics();
    ProducerMode mode = new ProducerMode(settings, topics, compressionType);
    List<Lane> lanes = new ArrayList<>();
    for (Topics each : topics) {
      TopicRules output = TopicRules.of(each.output());
      lanes.add(
          new Lane(
              each.route(),
              Objects.requireNonNull(converters.get(each.route())),
              output,
              new DeadLetters(config.lzw(), output, TopicRules.of(each.deadLetters()), mode)));
    }
    Drain drain = new Drain();
    Topology topology = LzwTopology.build(new Parts(config, mode, drain, onReport), lanes);
    GuardedClients clients =
        new GuardedClients(admin, plan.ids(), drain, Peers.mark(plan.routes()), this::countSkipped);
    try (InputWatch watch =
        new InputWatch(
            config.applicationId(), config.routing(), topics, admin, plan.ids(), stalls, brokers)) {
      StreamsRun current;
      synchronized (supervisor) {
        if (stop.isRaised()) {
          return Optional.empty();
        }
        current = new StreamsRun(topology, mode.config(), clients, drain, watch);
        run = current;
      }
      started.complete(true);
      return current.runUntil(stop, () -> mode.isIdleFor(STRONGER_MODE));
    } finally {
      run = null;
    }
  }

  private void countSkipped(String input, long offsets) {
    skipped.merge(input, offsets, Long::sum);
  }

  /** The topics may be why Streams failed. A cluster that has answered once is waited for. */
  private Plan planAgain(Plan before, boolean inputsInDoubt, Conversion conversion)
      throws InterruptedException {
    // Two that left at the same moment would each find the group empty, and meet there again.
    long stagger = inputsInDoubt ? ThreadLocalRandom.current().nextLong(MAX_STAGGER_MS) : 0;
    while (!stop.await(RETRY_PAUSE.plusMillis(stagger))) {
      try {
        return inputsInDoubt
            ? preparation.first(conversion.sampleReader())
            : preparation.again(before);
      } catch (AppException e) {
        if (!StreamsFailure.isPassing(e)) {
          throw e;
        }
        LOG.warn("{} Trying again.", e.getMessage());
      }
    }
    throw new CancellationException("Stopped between two runs");
  }

  private static void join(CompletableFuture<?> stage) {
    try {
      stage.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof AppException failure ? failure : e;
    }
  }
}
