package io.github.kafkalzw.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.monitor.FeedStatus.Phase;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Programs;
import io.github.kafkalzw.testing.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FleetMetersTest {
  private static final String PREFIX = "kafka_lzw_fleet_";

  private long now = 1_000_000;
  private final InstantSource clock = () -> Instant.ofEpochMilli(now);
  private final MetricsHistory history = new MetricsHistory(clock);
  private final FleetMeters meters = new FleetMeters(history, clock);

  @Test
  void countsByTopicOperationAndApplication() {
    add(Report.on("orders").instance("a"));
    add(Report.on("orders").instance("b"));
    add(Report.on("orders").readBy("billing").counts(5, 2, 50, 10));

    String app = "{application=\"app\",operation=\"compress\",topic=\"orders\"} ";
    String billing = "{application=\"billing\",operation=\"decompress\",topic=\"orders\"} ";
    assertThat(series(""))
        .contains(
            "records_total" + app + "200.0",
            "original_bytes_total" + app + "20000.0",
            "compressed_bytes_total" + app + "4000.0",
            "codec_seconds_total" + app + "0.002",
            "last_report_timestamp_seconds" + app + "1000.0",
            "records_total" + billing + "5.0",
            "errors_total" + billing + "2.0");
  }

  @Test
  void countsEachWriterOnceUnderItsLastReasonUntilItFallsSilent() {
    for (int writer = 0; writer < 200; writer++) {
      add(Report.on("orders").instance("w" + writer).reason("learning"));
    }
    now += 5000;
    add(Report.on("orders").instance("w0").reason("forbidden"));
    add(Report.on("orders").instance("w1").dictionary("00c0ffee"));
    add(Report.on("orders").instance("w1").reason("learning"));
    add(Report.on("orders").instance("w2").reason("of a later release"));
    add(Report.on("orders").readBy("billing"));

    assertThat(series("writers"))
        .containsExactly(
            "writers{reason=\"forbidden\",topic=\"orders\"} 1.0",
            "writers{reason=\"learning\",topic=\"orders\"} 197.0",
            "writers{reason=\"none\",topic=\"orders\"} 1.0",
            "writers{reason=\"unknown\",topic=\"orders\"} 1.0");
    now += 301_000;
    assertThat(series("writers")).isEmpty();
  }

  @Test
  void theFirstRatioStaysWhileTheRatioFallsAndIsNewWithTheNextDictionary() {
    add(Report.on("orders").dictionary("aaaaaaaa").counts(500, 0, 9000, 1000));
    add(Report.on("orders").dictionary("aaaaaaaa").counts(500, 0, 7000, 1000));
    add(Report.on("orders").dictionary("aaaaaaaa").counts(9000, 0, 90_000, 80_000));
    assertThat(series("first_ratio"))
        .containsExactly("first_ratio{dictionary=\"aaaaaaaa\",topic=\"orders\"} 8.0");

    now += 5000;
    add(Report.on("orders").dictionary("bbbbbbbb"));
    assertThat(series("first_ratio"))
        .containsExactly("first_ratio{dictionary=\"bbbbbbbb\",topic=\"orders\"} 5.0");
  }

  @Test
  void showsNoHistoryAsTrafficAndSaysWhenItIsBlind() {
    add(Report.on("orders"));

    assertThat(scrape(Phase.LOADING)).contains("_up 0.0").doesNotContain("records");
    assertThat(scrape(Phase.LIVE)).contains("_up 1.0", "records");
    assertThat(scrape(Phase.UNREACHABLE)).contains("_up 0.0", "records");
  }

  @Test
  void boundsItsSeriesButLosesNoCountAndNoWriterInTrouble() {
    for (int i = 0; i < 5000; i++) {
      add(Report.on("topic-" + i).application("app-" + i).dictionary("d" + i));
    }
    add(Report.on("zebras").reason("forbidden"));

    assertThat(series("")).hasSizeLessThan(8100);
    assertThat(sum("records_total")).isEqualTo(500_100);
    assertThat(sum("writers")).isEqualTo(5001);
    assertThat(series("writers")).contains("writers{reason=\"forbidden\",topic=\"zebras\"} 1.0");

    now += 3_600_000;
    add(Report.on("newcomer"));
    assertThat(series("records_total"))
        .hasSize(FleetMeters.MAX_LABELLED)
        .anyMatch(line -> line.contains("newcomer"));
  }

  @Test
  void promtoolAcceptsItAndItHasEveryMeterThatAlertsDashboardAndManualName(@TempDir Path folder)
      throws IOException {
    add(Report.on("a\"b\\c\n").dictionary("00c0ffee"));
    add(Report.on("orders").application("stopped").stoppedBy("malformed", 7));
    String scrape = scrape(Phase.LIVE);

    for (String file :
        List.of("docker/alerts.yml", "docker/grafana-dashboard.json", "topology-docs/metrics.md")) {
      assertThat(
              Pattern.compile(PREFIX + "\\w+").matcher(Files.readString(Path.of(file))).results())
          .map(MatchResult::group)
          .isNotEmpty()
          .allSatisfy(name -> assertThat(scrape).contains("# TYPE " + name + " "));
    }
    var check =
        new ProcessBuilder(Programs.require("promtool").toString(), "check", "metrics")
            .redirectInput(Files.writeString(folder.resolve("metrics"), scrape).toFile());
    try (ChildProcess promtool = ChildProcess.start(check)) {
      assertThat(promtool.awaitExit()).as(promtool::toString).isZero();
    }
  }

  private void add(Report report) {
    history.add(report.window(now - 5000, now).build());
    meters.add(report.build());
  }

  private String scrape(Phase phase) {
    return meters.scrape(new FeedStatus(phase, ""));
  }

  private List<String> series(String name) {
    return scrape(Phase.LIVE)
        .lines()
        .filter(line -> line.startsWith(PREFIX + name))
        .map(line -> line.substring(PREFIX.length()))
        .toList();
  }

  private double sum(String name) {
    return series(name).stream()
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }
}
