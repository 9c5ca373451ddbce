package io.github.kafkalzw.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.Docker;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.Network;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.images.builder.ImageFromDockerfile;
import org.testcontainers.kafka.KafkaContainer;

@EnabledIf(
    value = "hasTheImages",
    disabledReason = "no Docker engine has the images; .ci/try-image starts one")
class DockerImageIT {
  private static final String RECORD = "to be or not to be ".repeat(20);

  static boolean hasTheImages() throws IOException {
    String[] bases =
        Pattern.compile("(?m)^ARG \\w+_BASE=(.*)")
            .matcher(Files.readString(Path.of("docker/Dockerfile")))
            .results()
            .map(argument -> argument.group(1))
            .toArray(String[]::new);
    return Docker.isAvailable() && Docker.canRun("the image is not tested", bases);
  }

  @Test
  void theImageCompressesATopicWithoutBeingRoot() throws IOException, InterruptedException {
    Map<String, String> environment = ComposeService.readAll().get("app").environment();
    try (Network network = Network.newNetwork();
        KafkaContainer kafka = new KafkaContainer(Docker.KAFKA_IMAGE);
        GenericContainer<?> app = new GenericContainer<>(image())) {
      kafka
          .withNetwork(network)
          .withStartupTimeout(TestBroker.PATIENCE)
          .withListener(environment.get("KAFKA_LZW_BOOTSTRAP_SERVER"))
          .start();
      try (TestBroker broker = TestBroker.on(kafka)) {
        String input = broker.createTopic("input", 1);
        broker.produce(input, List.of(RECORD.getBytes(UTF_8)));

        app.withNetwork(network)
            .withEnv(environment)
            .withEnv("KAFKA_LZW_INPUT_TOPIC", input)
            .waitingFor(Wait.forHealthcheck().withStartupTimeout(TestBroker.PATIENCE))
            .start();

        assertThat(broker.awaitRecords(environment.get("KAFKA_LZW_OUTPUT_TOPIC"), 1).get(0).value())
            .hasSizeLessThan(RECORD.length());
        assertThat(app.execInContainer("id", "-u").getStdout().strip()).isEqualTo("10001");
        assertThat(app.execInContainer("cat", "/proc/1/comm").getStdout().strip())
            .isEqualTo("java");
      }
    }
  }

  private static ImageFromDockerfile image() {
    ImageFromDockerfile image =
        new ImageFromDockerfile().withFileFromPath("Dockerfile", Path.of("docker/Dockerfile"));
    for (String path : List.of("docker", "src", "pom.xml", "kafka-lzw", "LICENSE")) {
      image.withFileFromPath(path, Path.of(path));
    }
    return image;
  }
}
