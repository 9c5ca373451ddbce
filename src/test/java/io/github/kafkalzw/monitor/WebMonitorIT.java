package io.github.kafkalzw.monitor;

import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.testing.Report;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.Test;

class WebMonitorIT {
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  private final TestBroker broker = TestBroker.shared();
  private final String topic = TestBroker.uniqueName("metrics");

  @Test
  void countsOnlyCommittedReportsAndHasThemAgainAfterARestart() throws Exception {
    String filled = broker.createTopic("metrics", 2);
    Map<String, Object> config = broker.clientConfig();
    config.put("transactional.id", filled);
    try (var producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(filled, Report.on("aborted").json())).get();
      producer.abortTransaction();
      producer.beginTransaction();
      for (byte[] value : new byte[][] {"junk".getBytes(UTF_8), null, Report.on("a").json()}) {
        producer.send(new ProducerRecord<>(filled, 0, null, value)).get();
        producer.send(new ProducerRecord<>(filled, 1, null, value)).get();
      }
      producer.commitTransaction();
    }
    broker.awaitRecords(filled, 6);

    for (int start = 0; start < 2; start++) {
      try (var monitor = WebMonitor.start(ANY_PORT, broker.clientConfig(), filled, null)) {
        assertThat(awaitPhase(monitor, "LIVE").at("/details/total/records").asInt()).isEqualTo(200);
      }
    }
  }

  @Test
  void waitsForAMissingTopicWithoutCreatingIt() throws Exception {
    try (var monitor = WebMonitor.start(ANY_PORT, broker.clientConfig(), topic, null)) {
      awaitPhase(monitor, "NO_TOPIC");
      assertThat(broker.topicExists(topic)).isFalse();

      broker.produce(topic, List.of(Report.on("orders").json()));

      await().atMost(PATIENCE).until(() -> state(monitor).at("/jobs/rows").size() == 1);
    }
  }

  @Test
  void probesFollowTheStateOfStreams() throws Exception {
    var state = new AtomicReference<State>();
    var meters = new AppMeters(Operation.COMPRESS, "orders", state::get);
    List<State> healthy = List.of(State.CREATED, State.REBALANCING, State.RUNNING);
    try (var monitor = WebMonitor.start(ANY_PORT, broker.clientConfig(), topic, meters)) {
      for (State each : State.values()) {
        state.set(each);

        assertThat(status(monitor, "GET", "/health")).isEqualTo(healthy.contains(each) ? 200 : 503);
        assertThat(status(monitor, "GET", "/ready")).isEqualTo(each == State.RUNNING ? 200 : 503);
        assertThat(request(monitor, "GET", "/metrics").body())
            .containsPattern("kafka_lzw_ready\\{.*} " + (each == State.RUNNING ? 1 : 0));
      }
    }
  }

  @Test
  void servesOnlyItsOwnFilesAndOnlyForReading() throws Exception {
    try (var monitor = WebMonitor.start(ANY_PORT, broker.clientConfig(), topic, null)) {
      assertThat(request(monitor, "GET", "/").headers().firstValue("Content-Security-Policy"))
          .hasValueSatisfying(policy -> assertThat(policy).startsWith("default-src 'self';"));
      assertThat(status(monitor, "HEAD", "/")).isEqualTo(200);
      assertThat(status(monitor, "POST", "/")).isEqualTo(405);
      assertThat(status(monitor, "GET", "/page/Page.class")).isEqualTo(404);
      assertThat(status(monitor, "GET", "/ready")).isEqualTo(404);
      assertThat(status(monitor, "GET", "/page/state.json?range=YEARS")).isEqualTo(400);
    }
  }

  @Test
  void namesThePortThatIsTaken() throws IOException {
    try (var first = WebMonitor.start(ANY_PORT, broker.clientConfig(), topic, null)) {
      var taken = new InetSocketAddress(InetAddress.getLoopbackAddress(), first.uri().getPort());

      assertThatIOException()
          .isThrownBy(() -> WebMonitor.start(taken, broker.clientConfig(), topic, null))
          .withMessageContainingAll(":" + taken.getPort(), "--http-port");
    }
  }

  private static JsonNode awaitPhase(WebMonitor monitor, String phase) {
    return await()
        .atMost(PATIENCE)
        .until(() -> state(monitor), state -> state.at("/feed/phase").asText().equals(phase));
  }

  private static JsonNode state(WebMonitor monitor) throws Exception {
    return new ObjectMapper().readTree(request(monitor, "GET", "/page/state.json").body());
  }

  private static int status(WebMonitor monitor, String method, String path) throws Exception {
    return request(monitor, method, path).statusCode();
  }

  private static HttpResponse<String> request(WebMonitor monitor, String method, String path)
      throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(monitor.uri().resolve(path))
            .method(method, BodyPublishers.noBody())
            .build();
    return HTTP.send(request, BodyHandlers.ofString());
  }
}
