package io.github.kafkalzw.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.Report;
import io.github.kafkalzw.testing.TestBroker;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("upgrade")
class ReportsIT {
  @ParameterizedTest
  @MethodSource(Release.EACH)
  void aReleaseReadsReportsWithAReasonAnErrorOrAStop(Release old) {
    TestBroker broker = TestBroker.shared();
    String topic = broker.createTopic("metrics", 1);
    List<byte[]> reports =
        List.of(
            Report.on("orders").reason("forbidden").json(),
            Report.on("orders").counts(1, 2, 9, 3).lastError("malformed", 41, "out-dlq").json(),
            Report.on("orders").stoppedBy("newer-format", 42).json());
    broker.produce(topic, reports);

    String printed =
        old.run(
            "metrics",
            "--bootstrap-server=" + broker.bootstrapServers(),
            "--topic=" + topic,
            "--json",
            "--exit");

    assertThat(printed.lines())
        .containsExactlyElementsOf(
            reports.stream()
                .map(json -> new String(json, UTF_8).replaceFirst(",\"reason\".*", "}"))
                .toList());
  }
}
