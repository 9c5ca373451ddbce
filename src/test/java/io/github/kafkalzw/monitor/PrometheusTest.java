package io.github.kafkalzw.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Programs;
import io.github.kafkalzw.testing.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrometheusTest {
  private static final String LABELS = "{operation=\"compress\",topic=\"orders\"} ";

  private final AppMeters meters = new AppMeters(Operation.COMPRESS, "orders", () -> State.RUNNING);

  @Test
  void countersAddUpTheInstancesReports() {
    meters.accept(Report.on("orders").build());
    meters.accept(Report.on("orders").counts(1, 2, 30, 4).build());

    assertThat(meters.scrape().lines())
        .contains(
            "kafka_lzw_records_total" + LABELS + "101.0",
            "kafka_lzw_errors_total" + LABELS + "2.0",
            "kafka_lzw_original_bytes_total" + LABELS + "10030.0",
            "kafka_lzw_compressed_bytes_total" + LABELS + "2004.0",
            "kafka_lzw_codec_seconds_total" + LABELS + "0.002",
            "kafka_lzw_ready" + LABELS + "1.0");
  }

  @Test
  void everyMetricInTheAlertRulesExistsBeforeTheFirstReport() throws IOException {
    List<String> names =
        Pattern.compile("kafka_lzw_(?!fleet)\\w+")
            .matcher(Files.readString(Path.of("docker/alerts.yml")))
            .results()
            .map(MatchResult::group)
            .toList();

    assertThat(names)
        .isNotEmpty()
        .allSatisfy(name -> assertThat(meters.scrape()).contains(name + LABELS));
  }

  @Test
  void promtoolAcceptsTheMetrics(@TempDir Path folder) throws IOException {
    meters.accept(Report.on("orders").build());
    Path scrape = Files.writeString(folder.resolve("metrics"), meters.scrape());

    assertSucceeds(
        new ProcessBuilder(promtool(), "check", "metrics").redirectInput(scrape.toFile()));
  }

  @Test
  void alertsFireWhenTheyShouldAndNotBefore() {
    assertSucceeds(
        new ProcessBuilder(
            promtool(), "test", "rules", "src/test/resources/alerts/alerts-test.yml"));
  }

  private static String promtool() {
    return Programs.require("promtool").toString();
  }

  private static void assertSucceeds(ProcessBuilder command) {
    try (ChildProcess process = ChildProcess.start(command)) {
      assertThat(process.awaitExit()).as(process::toString).isZero();
    }
  }
}
