package io.github.kafkalzw.cli.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.cli.shared.ClusterOptions;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Environment;
import io.github.kafkalzw.cli.shared.HttpOptions;
import io.github.kafkalzw.cli.shared.StandardStream;
import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.monitor.FeedStatus;
import io.github.kafkalzw.monitor.FeedStatus.Phase;
import io.github.kafkalzw.monitor.MetricsFollower;
import io.github.kafkalzw.monitor.MetricsHistory;
import io.github.kafkalzw.monitor.WebMonitor;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Shows the metrics topic as a table, as lines, as JSON, or as a web page. */
@Command(
    name = "metrics",
    description = {
      "Follow the metrics topic: a live table, plain lines, JSON, a web page or Prometheus.",
      "Reads the topic from its start. On a terminal it shows a table of topics, and into a pipe it"
          + " prints a line for each record. With --http-port, /metrics has every writer and reader."
    },
    defaultValueProvider = Environment.class,
    footer = {
      Environment.HELP,
      "%nExample:",
      "  kafka-lzw metrics --bootstrap-server localhost:9092 --topic lzw-metrics --http-port 8080"
    })
public final class MetricsCommand implements Callable<Integer> {
  private static final Duration REDRAW_INTERVAL = Duration.ofMillis(500);

  @Spec private CommandSpec spec;
  @Mixin private ClusterOptions cluster;
  @Mixin private HttpOptions http;

  @Option(
      names = {"--topic", "--metrics-topic"},
      paramLabel = "TOPIC",
      required = true,
      description = "The metrics topic.")
  private String topic;

  @Option(names = "--json", description = "Print each record as one line of JSON.")
  private boolean json;

  @Option(names = "--exit", description = "Stop at the end of the topic.")
  private boolean exit;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Optional<InetSocketAddress> address = http.address();
    if (exit && address.isPresent()) {
      throw CommandException.wrongCall("--exit would end the web page at once. Leave one out.");
    }
    Map<String, String> settings = cluster.connect(Map.of());
    try (WebMonitor page =
        address.isEmpty() ? null : WebMonitor.start(address.get(), settings, topic, null)) {
      if (json) {
        printLines(settings, page, record -> new String(record.toJson(), UTF_8));
      } else if (StandardStream.OUTPUT.isTerminal()) {
        showTable(settings, page);
      } else {
        printLines(settings, page, MetricsLine::of);
      }
    }
    return ExitCode.OK;
  }

  private void printLines(
      Map<String, String> settings, @Nullable WebMonitor page, Function<MetricsRecord, String> form)
      throws InterruptedException {
    PrintWriter err = spec.commandLine().getErr();
    if (page != null) {
      err.println("Web page: " + page.uri());
    }
    var lastPhase = new AtomicReference<>(Phase.LOADING);
    follow(
        settings,
        record -> out().println(form.apply(record)),
        status -> {
          if (lastPhase.getAndSet(status.phase()) != status.phase() && status.isProblem()) {
            err.println(Terminal.escape(note(status)));
          }
        });
  }

  private void showTable(Map<String, String> settings, @Nullable WebMonitor page)
      throws InterruptedException {
    var history = new MetricsHistory(InstantSource.system());
    if (exit) {
      follow(settings, history::add, status -> {});
      LiveTable.lines(history.summaries()).forEach(out()::println);
      return;
    }
    // Scrolls what the terminal shows out of the table's way.
    out().print(System.lineSeparator().repeat(TerminalSize.now().lines()));
    follow(
        settings,
        history::add,
        status -> {
          List<String> notes = new ArrayList<>();
          notes.add("Totals of all reports on " + topic + ". Ctrl-C ends.");
          if (page != null) {
            notes.add("Web page: " + page.uri());
          }
          if (status.phase() != Phase.LIVE) {
            notes.add(note(status));
          }
          out().print(LiveTable.frame(notes, history.summaries(), TerminalSize.now()));
        });
  }

  /** Returns at the end of the topic under {@code --exit}, or when standard output is closed. */
  private void follow(
      Map<String, String> settings, Consumer<MetricsRecord> onRecord, Consumer<FeedStatus> onTick)
      throws InterruptedException {
    try (MetricsFollower follower = MetricsFollower.start(settings, topic, onRecord)) {
      while (!out().checkError()) {
        FeedStatus status = follower.status();
        if (status.phase() == Phase.REFUSED || (exit && status.isProblem())) {
          throw CommandException.failed(status.message());
        }
        if (exit && status.phase() == Phase.LIVE) {
          return;
        }
        onTick.accept(status);
        out().flush();
        Thread.sleep(REDRAW_INTERVAL.toMillis());
      }
    }
  }

  private static String note(FeedStatus status) {
    return status.isProblem() ? status.message() + " Waiting for it." : status.message();
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }
}
