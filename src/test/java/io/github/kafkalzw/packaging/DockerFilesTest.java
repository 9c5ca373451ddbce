package io.github.kafkalzw.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.Docker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What running the compose file, as .ci/try-image does, would not show. */
class DockerFilesTest {
  private static Map<String, ComposeService> services;

  @BeforeAll
  static void read() throws IOException {
    services = ComposeService.readAll();
  }

  @Test
  void portsArePublishedOnLoopbackOnly() {
    assertThat(services.values().stream().flatMap(service -> service.list("/ports").stream()))
        .isNotEmpty()
        .allMatch(port -> port.startsWith("127.0.0.1:"));
  }

  @Test
  void eachServiceIsBuiltFromTheDockerfileOrRunsTheKafkaOfTheTests() {
    for (ComposeService service : services.values()) {
      if (service.isBuiltHere()) {
        Path context = Path.of("docker", service.fields().at("/build/context").asText());
        assertThat(context.resolve(service.fields().at("/build/dockerfile").asText()).normalize())
            .isEqualTo(Path.of("docker/Dockerfile"));
      } else {
        assertThat(service.fields().get("image").asText()).isEqualTo(Docker.KAFKA_IMAGE);
      }
    }
  }
}
