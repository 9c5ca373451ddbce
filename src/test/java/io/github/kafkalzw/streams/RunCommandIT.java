package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;
import static org.apache.kafka.common.acl.AclOperation.CREATE;
import static org.apache.kafka.common.acl.AclOperation.DESCRIBE_CONFIGS;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;
import static org.apache.kafka.common.resource.PatternType.PREFIXED;
import static org.apache.kafka.common.resource.ResourceType.GROUP;
import static org.apache.kafka.common.resource.ResourceType.TOPIC;
import static org.apache.kafka.common.resource.ResourceType.TRANSACTIONAL_ID;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.cli.Main;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.Corpora;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.SecuredBroker;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.resource.ResourcePattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The app as users start it. */
class RunCommandIT {
  private final TestBroker broker = TestBroker.shared();

  @Test
  void settingsComeFromFlagsTheEnvironmentAndAFileAndSigtermUnderLoadLeavesExactMetrics(
      @TempDir Path folder) throws IOException, InterruptedException {
    Job job = Job.compressing(broker, 2);
    Path file =
        Files.writeString(
            folder.resolve("app.properties"),
            """
            bootstrap.servers=%s
            lzw.mode=record
            lzw.bits=9
            lzw.metrics.interval.ms=1
            application.id=from-the-file
            """
                .formatted(broker.bootstrapServers()));
    String id = TestBroker.uniqueName("from-the-flag");
    String flags = "run --http-port 0 --set lzw.bits=11 --application-id " + id;
    ProcessBuilder command = ChildProcess.java(List.of(), Main.class, (Object[]) flags.split(" "));
    command
        .environment()
        .putAll(
            Map.of(
                "KAFKA_LZW_CONFIG",
                file.toString(),
                "KAFKA_LZW_INPUT_TOPIC",
                job.input,
                "KAFKA_LZW_OUTPUT_TOPIC",
                job.output,
                "KAFKA_LZW_METRICS_TOPIC",
                job.metrics,
                "KAFKA_LZW_APPLICATION_ID",
                "from-the-environment",
                "KAFKA_LZW_SET_LZW_BITS",
                "10",
                "KAFKA_LZW_SET_LZW_METRICS_INTERVAL_MS",
                "999999999999"));

    long signalled;
    try (ChildProcess app = ChildProcess.start(command);
        Feed feed = new Feed(job, 2)) {
      URI page = URI.create(app.awaitLine("Web page: ").replaceAll(".*Web page: ", ""));
      app.awaitLine("Running");
      broker.awaitRecords(job.output, 500);
      assertThat(fetch(page.resolve("/ready")).statusCode()).isEqualTo(200);

      signalled = System.currentTimeMillis();
      assertThat(app.terminate()).isZero();

      assertThat(feed.stop()).isGreaterThan(broker.readAll(job.output).size());
      assertThat(app.err()).contains("Stopped.").doesNotContain("WARN", "ERROR");
    }
    List<byte[]> written = broker.readAll(job.output).stream().map(r -> r.value()).toList();
    assertThat(job.reported().records()).isEqualTo(written.size());
    assertThat(job.reported().compressedBytes()).isEqualTo(Job.bytes(written));
    assertThat(job.reports())
        .isNotEmpty()
        .allMatch(report -> report.windowEnd() >= signalled)
        .allMatch(report -> report.coding().bits() == 11)
        .allMatch(report -> report.origin().applicationId().equals(id));
  }

  @Test
  void aMissingInputGetsOneLineAndStatusOneAndNothingIsCreated() {
    Job job = new Job(broker, COMPRESS, TestBroker.uniqueName("absent"));

    assertFails(job, 1, job.input + " does not exist");
    assertThat(List.of(job.input, job.output, job.metrics)).noneMatch(broker::topicExists);
  }

  @Test
  void aBrokerThatDoesNotAnswerGetsOneLineAndStatusOne() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String address = "localhost:" + silent.getLocalPort();
      Job job = new Job(broker, COMPRESS, "any").with("bootstrap.servers", address);

      assertFails(job.with("default.api.timeout.ms", 500), 1, "No Kafka broker answered at");
    }
  }

  @Test
  void aMistakeInTheSettingsIsAWrongCall() {
    assertFails(new Job(broker, COMPRESS, "any").with("lzw.bist", 12), 2, "lzw.bits");
    assertFails(new Job(broker, COMPRESS, "any").with("", "secret"), 2, "KEY=VALUE");
    assertFails(new Job(broker, COMPRESS, "any").with("bootstrap.servers", ""), 2, "No broker");
  }

  @Test
  void onASecuredClusterEachMissingRightIsNamedAndTheDocumentedOnesAreEnough() {
    SecuredBroker secured = SecuredBroker.shared();
    String user = secured.newUser();
    Job job = Job.compressing(secured.superUser(), 1);
    job.feed(SampleRecords.orders(3_000, 1), 1);
    job.settings.putAll(secured.clientConfig(user));
    String id = job.config().applicationId();

    assertFails(job, 1, "Describe on topic " + job.input);
    secured.allow(user, TOPIC, job.input, READ);
    assertFails(job, 1, "DescribeConfigs on topic " + job.input);
    secured.allow(user, TOPIC, job.input, DESCRIBE_CONFIGS);
    secured.allow(user, TOPIC, job.output, WRITE, DESCRIBE_CONFIGS);
    assertFails(job, 1, "Create on topic " + job.output);
    for (String topic : List.of(job.output, job.deadLetters, job.metrics)) {
      secured.allow(user, TOPIC, topic, CREATE, WRITE, DESCRIBE_CONFIGS);
    }
    secured.allow(user, new ResourcePattern(TOPIC, id, PREFIXED), CREATE, READ, WRITE);
    String dictionaries = (String) job.settings.get("lzw.dictionary.topic");
    secured.allow(user, TOPIC, dictionaries, CREATE, READ, WRITE, DESCRIBE_CONFIGS);
    assertFails(job, 1, "Read on group " + id);
    secured.allow(user, GROUP, id, READ);
    assertFails(job, 1, "Write on transactional ids that start with " + id);
    secured.allow(user, new ResourcePattern(TRANSACTIONAL_ID, id, PREFIXED), WRITE);

    try (ChildProcess app = job.launch()) {
      app.awaitLine("Running");
      job.awaitReported(3_000);
      assertThat(app.terminate()).isZero();
      assertThat(app.toString()).doesNotContain(SecuredBroker.PASSWORD);
    }
    job.assertExactlyOnce();
    assertThat(job.dictionariesInOutput()).isNotEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 10})
  @Tag("long")
  void tenTimesTheLargestCorpusNeedsNoMoreHeapThanOnce(int times) {
    List<byte[]> corpus = Corpora.records("wikipedia-edits.jsonl");
    Job there = Job.compressing(broker, 4);
    for (int i = 0; i < times; i++) {
      there.feed(corpus, 4);
    }

    for (Job job : List.of(there, there.wayBack())) {
      List<String> heap = List.of("-Xmx128m", "-XX:+ExitOnOutOfMemoryError");
      try (ChildProcess app = ChildProcess.cliWith(heap, job.arguments())) {
        app.awaitLine("Running");
        job.awaitReported((long) times * corpus.size());
        assertThat(app.terminate()).isZero();
      }
      job.assertExactlyOnce();
    }
  }

  private static void assertFails(Job job, int status, String says) {
    Cli run = Cli.run(job.arguments());

    assertThat(run.status()).as(run.err()).isEqualTo(status);
    assertThat(run.err().lines().filter(line -> line.startsWith("kafka-lzw run: ")))
        .singleElement()
        .asString()
        .contains(says)
        .doesNotContain("secret", SecuredBroker.PASSWORD);
  }

  private static HttpResponse<String> fetch(URI uri) throws IOException, InterruptedException {
    return HttpClient.newHttpClient()
        .send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString());
  }
}
