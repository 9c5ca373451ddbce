package io.github.kafkalzw.cli.demo;

import io.github.kafkalzw.cli.metrics.MetricsLine;
import io.github.kafkalzw.cli.shared.ByteSize;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.monitor.AppMeters;
import io.github.kafkalzw.monitor.MetricsFollower;
import io.github.kafkalzw.monitor.WebMonitor;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.streams.AppConfig;
import io.github.kafkalzw.streams.Direction;
import io.github.kafkalzw.streams.LzwApp;
import io.github.kafkalzw.writing.Fallback;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.streams.KafkaStreams.State;

/** The demo's steps, on a broker that has started. */
final class Demo {
  private static final Duration TICK = Duration.ofMillis(100);
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  /** A busy machine's broker may be slow enough to seem out of reach. */
  private static final Set<String> PASSING =
      Set.of(Fallback.LEARNING.label(), Fallback.UNREACHABLE.label());

  private final String broker;
  private final Shutdown shutdown;
  private final PrintWriter out;
  private final AtomicLong reportedRecords = new AtomicLong();

  /** Until a report shows a dictionary, or a reason that waiting will not end. */
  private volatile boolean learning = true;

  Demo(String broker, Shutdown shutdown, PrintWriter out) {
    this.broker = broker;
    this.shutdown = shutdown;
    this.out = out;
  }

  void run(DemoRecords records, boolean stayUp)
      throws IOException, ExecutionException, InterruptedException {
    Map<String, Object> connection = Map.of(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, broker);
    DemoTopics topics = new DemoTopics(connection, shutdown);
    topics.createInput();
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try (LzwApp app = new LzwApp(appConfig(), report -> {})) {
      app.start();
      // There is one instance, so what the metrics topic holds is its own work.
      AppMeters meters = new AppMeters(Operation.COMPRESS, DemoTopics.INPUT, app::state);
      try (WebMonitor page = WebMonitor.start(anyPort, connection, DemoTopics.METRICS, meters);
          var unused =
              MetricsFollower.start(connection, DemoTopics.METRICS, meters.andThen(this::show))) {
        await(app, "start", () -> app.state() == State.RUNNING);
        String count = RoundTrip.grouped(records.values().size());
        out.println("Live chart: " + page.uri());
        out.printf(
            "%nReplaying %s records (%s) from %s.%nEach line is a record of the metrics topic."
                + " Watch the ratio when the first dictionary freezes.%n%n",
            count, ByteSize.format(records.bytes()), Terminal.escape(records.source()));
        topics.replay(records, new Pace(records.bytes(), () -> isLearning(app)));
        await(app, "report every record", () -> reportedRecords.get() >= records.values().size());

        out.println();
        topics.readBack(records).report().forEach(out::println);
        page.conclude("The demo is done. All %s records came back unchanged.".formatted(count));
        out.printf("%nThe demo is done, and every record came back.%n");
        if (stayUp) {
          out.println(Directions.to(broker, page.uri()));
          while (true) {
            tick(app);
          }
        }
      }
    }
  }

  private AppConfig appConfig() {
    return new AppConfig(
        Direction.COMPRESS,
        DemoTopics.INPUT,
        DemoTopics.OUTPUT,
        DemoTopics.METRICS,
        Map.of(
            CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG,
            broker,
            LzwConfig.METRICS_INTERVAL_MS,
            "1000"));
  }

  private void show(MetricsRecord report) {
    out.println(MetricsLine.of(report));
    reportedRecords.addAndGet(report.counts().records());
    String reason = report.coding().reason();
    learning &= reason != null && PASSING.contains(reason);
  }

  private boolean isLearning(LzwApp app) {
    if (app.state() == State.ERROR) {
      app.awaitStop();
    }
    return learning;
  }

  private void await(LzwApp app, String goal, BooleanSupplier reached) throws InterruptedException {
    long start = System.nanoTime();
    while (!reached.getAsBoolean()) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw CommandException.failed("The app did not " + goal + " in time. Try --verbose.");
      }
      tick(app);
    }
  }

  /** Waits a moment. Throws if the app has failed or the user has stopped the demo. */
  private void tick(LzwApp app) throws InterruptedException {
    shutdown.pause(TICK);
    if (app.state() == State.ERROR) {
      app.awaitStop();
    }
  }
}
