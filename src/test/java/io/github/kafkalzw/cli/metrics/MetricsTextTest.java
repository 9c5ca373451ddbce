package io.github.kafkalzw.cli.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.cli.shared.ByteSize;
import io.github.kafkalzw.monitor.MetricsHistory;
import io.github.kafkalzw.testing.Report;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MetricsTextTest {
  private final MetricsHistory history = new MetricsHistory(() -> Instant.ofEpochMilli(5000));

  @Test
  void aLineTellsOneReport() {
    Report report = Report.on("orders").window(0, 5000).dictionary("00c0ffee");

    assertThat(MetricsLine.of(report.counts(100, 2, 10_000, 2000).build()))
        .isEqualTo(
            "1970-01-01T00:00:05Z compress orders[0]    100 records  10.0 kB ->   2.0 kB"
                + "  ratio  5.00  dictionary 00c0ffee (4096 entries)  errors 2");
  }

  @Test
  void linesAndTheTableSayWhy() {
    Report denied = Report.on("orders").reason("forbidden").counts(1, 2, 9, 3);
    history.add(denied.lastError("too-large", 41, "out-dlq").build());

    assertThat(MetricsLine.of(denied.build()))
        .endsWith(
            "no dictionary (forbidden)  errors 2, the last: too-large at offset 41, sent to out-dlq");
    assertThat(MetricsLine.of(Report.on("orders").stoppedBy("malformed", 7).build()))
        .endsWith("stopped: malformed at offset 7");
    assertThat(LiveTable.lines(history.summaries()).get(1)).endsWith("writers (forbidden)");
  }

  @Test
  void theTableKeepsWritersAndReadersApart() {
    history.add(Report.on("orders").dictionary("00c0ffee").build());
    history.add(Report.on("orders").counts(50, 3, 5000, 4000).readBy("billing").build());

    assertThat(String.join("\n", LiveTable.lines(history.summaries())))
        .isEqualTo(
            """
            TOPIC   REC/S       IN     OUT  RATIO   SAVED  DICT      ERRORS  BY
            orders     20  10.0 kB  2.0 kB   5.00  8.0 kB  00c0ffee       0  writers
            orders     10   4.0 kB  5.0 kB   1.25  1.0 kB  none           3  reader billing""");
  }

  @Test
  void namesFromTheTopicCannotSteerTheTerminal() {
    String name = "a\033[2J\nb";
    Report report = Report.on(name).readBy(name).dictionary(name);
    history.add(report.build());

    assertThat(List.of(MetricsLine.of(report.build()), LiveTable.lines(history.summaries()).get(1)))
        .allSatisfy(
            line -> assertThat(line).contains("a\\u001b[2J\\nb").doesNotContain("\033", "\n"));
  }

  @Test
  void aFrameFitsTheTerminalAndCountsTheRowsLeftOut() {
    for (int i = 0; i < 100; i++) {
      history.add(Report.on("topic-" + i).build());
    }

    String frame = LiveTable.frame(List.of("note"), history.summaries(), new TerminalSize(24, 40));

    assertThat(frame.replaceAll("\033\\[\\d?[HK]", "").lines())
        .hasSize(24)
        .allMatch(line -> line.length() <= 40);
    assertThat(frame).contains("and 81 more");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0 B",
    "999, 999 B",
    "-1500, -1.5 kB",
    "999999, 1.0 MB",
    "9223372036854775807, 9.2 EB"
  })
  void sizesTakeTheLargestUnitThatFits(long bytes, String text) {
    assertThat(ByteSize.format(bytes)).isEqualTo(text);
  }
}
