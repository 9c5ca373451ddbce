package io.github.kafkalzw.monitor;

import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.serde.LzwByteArraySerializer;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Programs;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.SecuredBroker;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import javax.management.ObjectName;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A producer, a secured broker, the {@code metrics} command and a real Prometheus. */
class FleetAlertIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String FIRING = "ALERTS{alertstate='firing',severity!='info'}";

  @TempDir Path folder;

  private final Path prometheus = Programs.require("prometheus");
  private final SecuredBroker broker = SecuredBroker.shared();
  private final String orders = broker.superUser().createTopic("orders", 1);
  private final String metrics = broker.superUser().createTopic("metrics", 1);
  private final String dictionaries = TestBroker.uniqueName("dictionaries");
  private final String user = broker.newUser();
  private int port;
  private int seed;

  @Test
  void aDeniedProducerFiresTheAlertUntilItHasTheRightAndTheDashboardsQueriesAnswer()
      throws Exception {
    broker.allow(user, ResourceType.TOPIC, orders, AclOperation.WRITE);
    broker.allow(user, ResourceType.TOPIC, metrics, AclOperation.WRITE);
    try (ChildProcess follower = followMetrics();
        ChildProcess server = startPrometheus(follower);
        var producer = producer()) {
      // On a busy machine the broker may first seem out of reach.
      JsonNode labels =
          sendUntil(producer, FIRING + " unless ALERTS{reason='unreachable'}").at("/0/metric");

      assertThat(labels.get("alertname").asText()).isEqualTo("KafkaLzwNoDictionary");
      assertThat(labels.get("topic").asText()).isEqualTo(orders);
      assertThat(labels.get("reason").asText()).isEqualTo("forbidden");
      assertThat(get("alerts").findValuesAsText("description"))
          .anyMatch(text -> text.contains("kafka-lzw dictionary check"));
      var bean = new ObjectName("kafka.lzw:type=writer,application-id=shop,topic=" + orders);
      assertThat(ManagementFactory.getPlatformMBeanServer().getAttribute(bean, "Reason"))
          .isEqualTo("forbidden");

      broker.allow(user, ResourceType.TOPIC, dictionaries, AclOperation.ALL);
      sendUntil(producer, "kafka_lzw_fleet_first_ratio > 2 and on() absent(" + FIRING + ")");

      assertThat(dashboardQueries())
          .isNotEmpty()
          .allSatisfy(query -> assertThat(query(query)).as(query).isNotEmpty());
      assertThat(get("rules").findValuesAsText("health")).as("%s", server).containsOnly("ok");
    }
  }

  private ChildProcess followMetrics() {
    return ChildProcess.cli(
        "metrics",
        "--bootstrap-server=" + broker.superUser().bootstrapServers(),
        "--command-config=" + broker.commandConfig("admin", folder),
        "--topic=" + metrics,
        "--http-port=0");
  }

  /** With the shipped rules, but for the denied writer's ten minutes, which promtool tests. */
  private ChildProcess startPrometheus(ChildProcess follower) throws IOException {
    URI page = URI.create(follower.awaitLine("Web page: ").replace("Web page: ", ""));
    String rules = Files.readString(Path.of("docker/alerts.yml"));
    Files.writeString(
        folder.resolve("alerts.yml"),
        rules.replaceFirst("(?s)(KafkaLzwNoDictionary.*?for: )10m", "$12s"));
    Path config =
        Files.writeString(
            folder.resolve("prometheus.yml"),
            """
            global: {scrape_interval: 1s, evaluation_interval: 1s}
            rule_files: [alerts.yml]
            scrape_configs: [{job_name: fleet, static_configs: [{targets: ["%s"]}]}]
            """
                .formatted(page.getAuthority()));
    try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    ChildProcess server =
        ChildProcess.start(
            new ProcessBuilder(
                prometheus.toString(),
                "--config.file=" + config,
                "--storage.tsdb.path=" + folder.resolve("data"),
                "--web.listen-address=127.0.0.1:" + port));
    server.awaitLine("ready to receive");
    return server;
  }

  private KafkaProducer<byte[], byte[]> producer() {
    Map<String, Object> config = broker.clientConfig(user);
    config.put("client.id", "shop");
    config.put("key.serializer", ByteArraySerializer.class);
    config.put("value.serializer", LzwByteArraySerializer.class);
    config.put("lzw.mode", "dictionary");
    config.put("lzw.dictionary.topic", dictionaries);
    config.put("lzw.metrics.topic", metrics);
    config.put("lzw.metrics.interval.ms", 500);
    return new KafkaProducer<>(config);
  }

  /** Keeps the producer busy until the query has a result, and returns that. */
  private JsonNode sendUntil(KafkaProducer<byte[], byte[]> producer, String query) {
    return await(query)
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(300))
        .until(
            () -> {
              for (byte[] order : SampleRecords.orders(150, seed++)) {
                var unused = producer.send(new ProducerRecord<>(orders, order));
              }
              return query(query);
            },
            result -> !result.isEmpty());
  }

  /** With what Grafana would put in place of its variables. */
  private static List<String> dashboardQueries() throws IOException {
    JsonNode dashboard = JSON.readTree(Path.of("docker/grafana-dashboard.json").toFile());
    return dashboard.findValuesAsText("expr").stream()
        .map(query -> query.replaceAll("\\$__(rate_interval|range)", "5m").replace("$topic", ".*"))
        .toList();
  }

  private JsonNode query(String query) throws IOException {
    return get("query?query=" + URLEncoder.encode(query, UTF_8)).get("result");
  }

  private JsonNode get(String path) throws IOException {
    try (var body =
        URI.create("http://127.0.0.1:" + port + "/api/v1/" + path).toURL().openStream()) {
      return JSON.readTree(body).get("data");
    }
  }
}
