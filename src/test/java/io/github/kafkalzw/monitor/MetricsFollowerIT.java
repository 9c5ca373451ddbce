package io.github.kafkalzw.monitor;

import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.monitor.FeedStatus.Phase;
import io.github.kafkalzw.serde.LzwSerializer;
import io.github.kafkalzw.testing.Report;
import io.github.kafkalzw.testing.TestBroker;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
class MetricsFollowerIT {
  @Test
  void anOutageIsToldAndNeitherLosesNorRepeatsAReport() {
    EmbeddedBroker server = EmbeddedBroker.start();
    List<String> seen = new CopyOnWriteArrayList<>();
    try (TestBroker broker = TestBroker.on(server);
        var serializer = new LzwSerializer<String>()) {
      String topic = broker.createTopic("metrics", 1);
      broker.produce(topic, List.of(Report.on("before").json()));
      Map<String, Object> config = broker.clientConfig();
      config.putAll(Map.of("lzw.metrics.topic", topic, "lzw.metrics.interval.ms", 200));
      serializer.configure(config, false);

      try (var follower =
          MetricsFollower.start(config, topic, report -> seen.add(report.topic()))) {
        await().atMost(PATIENCE).until(() -> follower.status().phase() == Phase.LIVE);
        server.stop();
        assertThat(serializer.serialize("during", "text")).isNotEmpty();
        await().atMost(PATIENCE).until(() -> follower.status().phase() == Phase.UNREACHABLE);

        server.restart();

        await().atMost(PATIENCE).until(() -> seen.contains("during"));
        await().atMost(PATIENCE).until(() -> follower.status().phase() == Phase.LIVE);
        assertThat(seen).containsExactly("before", "during");
      }
    }
  }
}
