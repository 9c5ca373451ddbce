package io.github.kafkalzw.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import io.github.kafkalzw.upgrade.Release;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One version of the app takes over from the other, under load and with the same command. */
@Tag("upgrade")
class AppUpgradeIT {
  private static final int PARTITIONS = 3;
  private static final int BACKLOG = 4_000;

  private final TestBroker broker = TestBroker.shared();
  private final Job job =
      Job.compressing(broker, PARTITIONS)
          .with("session.timeout.ms", 6_000)
          .with("transaction.timeout.ms", 8_000)
          .with("lzw.metrics.interval.ms", Duration.ofDays(36_500).toMillis());

  @ParameterizedTest
  @MethodSource(Release.BOTH_WAYS)
  void afterAKillAndAfterAStopEveryRecordComesOnceAndTheOpenWindowIsCounted(
      Release first, Release second) {
    job.feed(SampleRecords.orders(BACKLOG, 1), PARTITIONS);
    int fed;
    try (Feed feed = new Feed(job, PARTITIONS)) {
      try (ChildProcess app = first.launch(job.arguments())) {
        app.awaitLine("Running");
        broker.awaitRecords(job.output, BACKLOG);
        app.kill();
      }
      assertThat(job.reports()).as("the counts are in the changelog alone").isEmpty();
      int done = broker.readAll(job.output).size();
      try (ChildProcess app = second.launch(job.arguments())) {
        app.awaitLine("Running");
        broker.awaitRecords(job.output, done + 1_000);
        assertThat(app.terminate()).isZero();
      }
      fed = feed.stop();
    }
    try (ChildProcess app = first.launch(job.arguments())) {
      app.awaitLine("Running");
      broker.awaitRecords(job.output, BACKLOG + fed);
      assertThat(app.terminate()).isZero();
    }

    job.assertExactlyOnce();
    assertThat(job.dictionariesInOutput()).isNotEmpty();
  }
}
