package io.github.kafkalzw.cli.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.util.stream.Stream;

/** Runs {@code survey} on one topic. */
final class Surveys {
  private Surveys() {}

  /** What {@code --json} prints. */
  static JsonNode of(TestBroker broker, String topic, Object... options) throws IOException {
    Cli run = run(broker, topic, Stream.concat(Stream.of("--json"), Stream.of(options)).toArray());
    assertThat(run.status()).as("%s", run).isZero();
    return new ObjectMapper().readTree(run.out());
  }

  static Cli run(TestBroker broker, String topic, Object... options) {
    Stream<Object> command =
        Stream.of("survey", "--bootstrap-server", broker.bootstrapServers(), "--topic", topic);
    return Cli.run(Stream.concat(command, Stream.of(options)).toArray());
  }
}
