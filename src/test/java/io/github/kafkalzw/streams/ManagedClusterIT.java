package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;
import static io.github.kafkalzw.testing.PolicyBroker.enforce;
import static io.github.kafkalzw.testing.PolicyBroker.forbid;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.streams.setup.AppException;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.PolicyBroker;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The app on a cluster that restricts the settings of new topics. */
@SuppressWarnings("try")
class ManagedClusterIT {
  private static final String CAP = Integer.toString(8 << 20);

  private final TestBroker broker = PolicyBroker.shared();

  @Test
  void runWorksUnderAllKnownRestrictionsAndSaysWhatItLeftOut() {
    Job job =
        job(Map.of("max.message.bytes", CAP, "segment.bytes", "2000000", "segment.ms", "700000"));
    job.with("topic.delete.retention.ms", 55_555).feed(SampleRecords.orders(3_000, 1), 1);

    try (var policy = PolicyBroker.enforceManaged();
        ChildProcess app = job.launch()) {
      app.awaitLine("Running");
      job.awaitReported(3_000);
      assertThat(app.terminate()).isZero();

      assertThat(app.err().lines().filter(line -> line.contains(job.deadLetters + " was created")))
          .singleElement()
          .asString()
          .contains("retention.ms=-1", "may expire", "it has " + CAP, "may stop the app");
      assertThat(app.err()).contains("Without segment.bytes=2000000");
    }

    job.assertExactlyOnce();
    assertThat(job.dictionariesInOutput()).isNotEmpty();
    assertThat(job.settingsOf(job.output))
        .contains(entry("max.message.bytes", CAP), entry("segment.ms", "700000"));
    assertThat(job.settingsOf(job.deadLetters))
        .contains(entry("max.message.bytes", CAP), entry("retention.bytes", "-1"));
    assertThat(job.settingsOf(job.config().applicationId() + "-open-window-changelog"))
        .containsOnly(
            entry("cleanup.policy", "compact"),
            entry("message.timestamp.type", "LogAppendTime"),
            entry("segment.ms", "14400000"),
            entry("delete.retention.ms", "55555"));
  }

  @Test
  void anOutputThatMayNotHaveACodecAndAChangelogThatMayNotHaveSegmentsAreStillMade() {
    Job job = job(Map.of()).with("lzw.mode", "record");
    broker.produce(job.input, SampleRecords.orders(500, 1));

    try (var policy = enforce(forbid("compression.type"), forbid("segment.ms"));
        CapturedLog log = new CapturedLog()) {
      job.runUntilReported(500);

      assertThat(log.text()).contains("Without compression.type=gzip", "Without segment.ms");
    }
    job.assertExactlyOnce();
  }

  @ParameterizedTest
  @CsvSource({
    "retention.ms, -1",
    "retention.bytes, 9999999",
    "min.insync.replicas, 1",
    "cleanup.policy, compact"
  })
  void anOutputIsNeverMadeWithoutWhatKeepsItsRecords(String setting, String value) {
    Job job = job(Map.of(setting, value));

    try (var policy = enforce(forbid(setting))) {
      assertThatThrownBy(job::start)
          .isInstanceOf(AppException.class)
          .hasMessageContainingAll(job.output, setting + "=" + value, "Create it yourself");
    }
    assertThat(broker.topicExists(job.output)).isFalse();
  }

  private Job job(Map<String, String> inputSettings) {
    return new Job(broker, COMPRESS, broker.createTopic("in", 1, inputSettings));
  }
}
