package io.github.kafkalzw.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.serde.LzwDeserializer;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the compose file's services as plain processes, on the files that the Dockerfile lays out.
 * Only what a container would map is changed: absolute paths, the broker's address, and the HTTP
 * address. The feed runs at full speed.
 */
class ComposeWithoutDockerIT {
  private final TestBroker broker = TestBroker.shared();
  private final List<ChildProcess> started = new ArrayList<>();
  private Dockerfile dockerfile;
  private Map<String, ComposeService> services;
  private Path root;

  /** A service's environment and health check; each has a port of its own. */
  private record Container(
      ChildProcess process, Map<String, String> variables, List<String> check) {}

  @BeforeEach
  void layOut(@TempDir Path folder) throws IOException {
    dockerfile = Dockerfile.read();
    services = ComposeService.readAll();
    root = ImageLayout.build(dockerfile, folder);
    installKafkaTool("kafka-topics.sh", "org.apache.kafka.tools.TopicCommand");
    installKafkaTool("kafka-console-producer.sh", "org.apache.kafka.tools.ConsoleProducer");
    for (String volume : services.get("feed").list("/volumes")) {
      String[] ends = volume.split(":", -1);
      ImageLayout.copy(Path.of("docker", ends[0]), Path.of(root + ends[1]));
    }
  }

  @AfterEach
  void stopAll() {
    started.forEach(ChildProcess::close);
  }

  @Test
  void twoAppsCompressTheFeedStayHealthyAndStopOnSigterm() throws IOException {
    runToSuccess("input-topic");
    List<Container> ours = List.of(start("app"), start("app"), start("web"));
    ours.forEach(this::awaitHealthy);
    runToSuccess("feed");

    List<String> sample = sample();
    String output = services.get("app").environment().get("KAFKA_LZW_OUTPUT_TOPIC");
    broker.awaitRecords(output, sample.size());
    LzwDeserializer<String> deserializer = new LzwDeserializer<>();
    deserializer.configure(broker.clientConfig(), false);
    assertThat(broker.readAll(output, deserializer))
        .allMatch(record -> record.serializedValueSize() < record.value().length())
        .extracting(ConsumerRecord::value)
        .containsExactlyInAnyOrderElementsOf(sample);

    for (Container app : ours.subList(0, 2)) {
      assertThat(app.process().terminate()).as("%s", app.process()).isZero();
      assertThat(healthStatus(app)).isOne();
    }
  }

  private Container start(String name) throws IOException {
    ComposeService service = services.get(name);
    Map<String, String> variables = new HashMap<>(service.environment());
    List<String> entryPoint = service.list("/entrypoint");
    List<String> arguments = service.list("/command");
    List<String> check = service.list("/healthcheck/test").stream().skip(1).toList();
    if (service.isBuiltHere()) {
      dockerfile.environment().forEach(variables::putIfAbsent);
      entryPoint = dockerfile.command("ENTRYPOINT");
      arguments = arguments.isEmpty() ? dockerfile.command("CMD") : arguments;
      check = check.isEmpty() ? dockerfile.command("HEALTHCHECK") : check;
    }
    variables.replace("KAFKA_LZW_HTTP_HOST", "127.0.0.1");
    variables.replace("KAFKA_LZW_HTTP_PORT", Integer.toString(freePort()));
    variables.replace("RECORDS_PER_SECOND", "10000");
    List<String> command = Stream.concat(entryPoint.stream(), arguments.stream()).toList();
    return new Container(execute(command, variables), variables, check);
  }

  private ChildProcess execute(List<String> command, Map<String, String> variables) {
    ProcessBuilder builder =
        new ProcessBuilder(command.stream().map(this::mapped).toList()).directory(root.toFile());
    Map<String, String> environment = builder.environment();
    environment.clear();
    environment.put("PATH", root.resolve("opt/kafka/bin") + ":" + System.getenv("PATH"));
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    environment.put("JAVA_TOOL_OPTIONS", String.join(" ", ChildProcess.QUICK_START));
    variables.forEach((name, value) -> environment.put(name, mapped(value)));
    ChildProcess process = ChildProcess.start(builder);
    started.add(process);
    return process;
  }

  private String mapped(String word) {
    if (word.equals("kafka:19092")) {
      return broker.bootstrapServers();
    }
    return word.matches("/\\w.*") ? root + word : word;
  }

  private void runToSuccess(String job) throws IOException {
    ChildProcess process = start(job).process();
    assertThat(process.awaitExit()).as("%s", process).isZero();
  }

  private void awaitHealthy(Container container) {
    await()
        .atMost(TestBroker.PATIENCE)
        .pollInterval(Duration.ofMillis(500))
        .until(() -> !container.process().isAlive() || healthStatus(container) == 0);
    assertThat(container.process().isAlive()).as("%s", container.process()).isTrue();
  }

  private int healthStatus(Container container) {
    return execute(container.check(), container.variables()).awaitExit();
  }

  private void installKafkaTool(String script, String mainClass) throws IOException {
    Scripts.write(
        root.resolve("opt/kafka/bin").resolve(script),
        "exec \"$JAVA_HOME/bin/java\" -cp '%s' %s \"$@\""
            .formatted(System.getProperty("java.class.path"), mainClass));
  }

  private List<String> sample() throws IOException {
    Path file = Path.of(mapped(services.get("feed").list("/command").get(0)));
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      return new String(in.readAllBytes(), UTF_8).lines().toList();
    }
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
