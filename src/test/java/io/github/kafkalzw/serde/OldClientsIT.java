package io.github.kafkalzw.serde;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summingLong;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Jars;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The library jar with nothing but the client, SLF4J and Jackson jars of Kafka 3.9. */
class OldClientsIT {
  private static final Path OLD_JARS = Path.of("target", "kafka-3.9");

  private final TestBroker broker = TestBroker.shared();
  private final String topic = broker.createTopic("orders", 1);
  private final String metrics = TestBroker.uniqueName("metrics");

  @Test
  void oneProcessLearnsADictionaryAndAnotherReadsEveryRecord(@TempDir Path folder)
      throws IOException {
    assertThat(OLD_JARS).as("the jars that mvn verify copies").isDirectory();
    List<String> classPath =
        Jars.classPath(
            List.of(OLD_JARS.resolve("kafka-clients.jar"), OLD_JARS.resolve("slf4j-api.jar")),
            OLD_JARS.resolve("jackson-core.jar"),
            Jars.library(folder),
            Jars.locationOf(OldClientsProgram.class));

    assertThat(run(classPath, "write")).containsExactly("3.9.2");
    long written = broker.readAll(topic).size();

    assertThat(run(classPath, "read")).containsExactly("3.9.2", Long.toString(written));
    await()
        .atMost(TestBroker.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(reportedRecords())
                    .isEqualTo(Map.of(Operation.COMPRESS, written, Operation.DECOMPRESS, written)));
  }

  private Map<Operation, Long> reportedRecords() {
    return broker.readAll(metrics).stream()
        .map(record -> MetricsRecord.parse(record.value()).orElseThrow())
        .collect(
            groupingBy(
                report -> report.origin().operation(),
                summingLong(report -> report.counts().records())));
  }

  private List<String> run(List<String> classPath, String job) {
    ProcessBuilder command =
        ChildProcess.java(
            classPath, OldClientsProgram.class, job, broker.bootstrapServers(), topic, metrics);
    try (ChildProcess program = ChildProcess.start(command)) {
      assertThat(program.awaitExit()).as(program::toString).isZero();
      return program.out().lines().toList();
    }
  }
}
