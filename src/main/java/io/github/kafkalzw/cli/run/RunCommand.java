package io.github.kafkalzw.cli.run;

import io.github.kafkalzw.cli.shared.ClusterCheck;
import io.github.kafkalzw.cli.shared.ClusterOptions;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Environment;
import io.github.kafkalzw.cli.shared.HttpOptions;
import io.github.kafkalzw.cli.shared.Logging;
import io.github.kafkalzw.learning.MemoryBudget;
import io.github.kafkalzw.monitor.AppMeters;
import io.github.kafkalzw.monitor.WebMonitor;
import io.github.kafkalzw.streams.AppConfig;
import io.github.kafkalzw.streams.Direction;
import io.github.kafkalzw.streams.LzwApp;
import io.github.kafkalzw.streams.setup.Inputs;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs the Streams app until a signal stops it or it fails. */
@Command(
    name = "run",
    description = {
      "Compress topics into others, or restore them, and report on a metrics topic.",
      "Runs until it is stopped, exactly once by default. It creates the topics that it writes to."
          + " Instances with one application id share the partitions."
    },
    defaultValueProvider = Environment.class,
    sortOptions = false,
    footer = {
      Environment.HELP,
      "%nExamples:",
      "  kafka-lzw run --bootstrap-server localhost:9092 --input-topic logs --output-topic logs-lzw \\",
      "    --metrics-topic lzw-metrics --http-port 8080",
      "  kafka-lzw run --bootstrap-server localhost:9092 --application-id shop --input-pattern 'shop-.*' \\",
      "    --output-topic '{topic}-lzw' --metrics-topic lzw-metrics"
    })
public final class RunCommand implements Callable<Integer> {
  @Mixin private ClusterOptions cluster;

  @Option(
      names = "--input-topic",
      paramLabel = "TOPIC",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      description = "A topic to read. It must exist. May be repeated.")
  private List<String> inputTopics = new ArrayList<>();

  @Option(
      names = "--input-pattern",
      paramLabel = "REGEX",
      description =
          "Read the topics whose whole name matches at the start, but for the app's own and internal ones.")
  private @Nullable String inputPattern;

  @Option(
      names = "--output-topic",
      paramLabel = "TOPIC",
      required = true,
      description =
          "The topic to write, in which {topic} stands for the input's name. Bad records go to its name with -dlq added.")
  private String outputTopic;

  @Option(
      names = "--metrics-topic",
      paramLabel = "TOPIC",
      required = true,
      description = "The topic for the metrics records.")
  private String metricsTopic;

  @Option(
      names = "--direction",
      paramLabel = "compress|decompress|recompress",
      description =
          "What to do to the values. recompress reads them as a consumer would, and compresses them for the output. Default: compress.")
  private Direction direction = Direction.COMPRESS;

  @Option(
      names = "--application-id",
      paramLabel = "ID",
      description =
          "The Streams application id. Needed with several inputs or a pattern. Default: lzw-DIRECTION-INPUT-to-OUTPUT.")
  private @Nullable String applicationId;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description =
          "A Streams, client or lzw.* setting, which wins over the environment and the file. May be repeated.")
  private List<String> assignments = new ArrayList<>();

  @Mixin private HttpOptions http;

  @Override
  public Integer call() throws IOException {
    Logging.showProgress();
    Logger log = LoggerFactory.getLogger(RunCommand.class);
    Optional<InetSocketAddress> address = http.address();
    Inputs inputs = new Inputs(inputTopics, pattern());
    Map<String, String> settings = cluster.settings(overrides());
    AppConfig config = new AppConfig(direction, inputs, outputTopic, metricsTopic, settings);
    ClusterCheck.requireReachable(settings);
    if (direction == Direction.COMPRESS) {
      MemoryBudget.giveWritersTheReadersShare();
    }

    // The app feeds the meters, and the meters ask the app for its state.
    CompletableFuture<AppMeters> meters = new CompletableFuture<>();
    try (LzwApp app = new LzwApp(config, report -> meters.join().accept(report))) {
      meters.complete(
          new AppMeters(direction.operation(), app::inputTopics, app::state, app::skippedOffsets));
      try (WebMonitor page =
          address.isEmpty()
              ? null
              : WebMonitor.start(address.get(), settings, metricsTopic, meters.join())) {
        if (page != null) {
          log.info("Web page: {}", page.uri());
        }
        log.info(
            "Starting to {} {} into {}, as {}.",
            direction.label(),
            inputs,
            outputTopic,
            config.applicationId());
        runUntilSignal(app, log);
      }
    }
    return ExitCode.OK;
  }

  private static void runUntilSignal(LzwApp app, Logger log) {
    Thread onSignal =
        new Thread(
            () -> {
              app.close();
              log.info("Stopped.");
              // A signal is how a service ends. The JVM would report it as the failure 143.
              Runtime.getRuntime().halt(ExitCode.OK);
            },
            "lzw-stop");
    Runtime.getRuntime().addShutdownHook(onSignal);
    try {
      app.start();
      app.awaitStop();
    } catch (RuntimeException failure) {
      Runtime.getRuntime().removeShutdownHook(onSignal);
      throw failure;
    }
  }

  private @Nullable Pattern pattern() {
    try {
      return inputPattern == null ? null : Pattern.compile(inputPattern);
    } catch (PatternSyntaxException e) {
      throw CommandException.wrongCall(
          "--input-pattern takes a regular expression, such as 'shop-.*': %s."
              .formatted(e.getDescription()));
    }
  }

  private Map<String, String> overrides() {
    Map<String, String> settings = new HashMap<>();
    for (String assignment : assignments) {
      int equals = assignment.indexOf('=');
      if (equals < 1) {
        // It is not quoted, since it may be a secret that has lost its name.
        throw CommandException.wrongCall("--set takes KEY=VALUE, such as --set lzw.bits=14.");
      }
      settings.put(
          assignment.substring(0, equals).strip(), assignment.substring(equals + 1).strip());
    }
    if (applicationId != null) {
      settings.put(StreamsConfig.APPLICATION_ID_CONFIG, applicationId);
    }
    return settings;
  }
}
