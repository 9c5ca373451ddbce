package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.cluster.Cluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.streams.AppConfig;
import io.github.kafkalzw.streams.Direction;
import io.github.kafkalzw.streams.LzwApp;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.message.DescribeTopicPartitionsResponseData;
import org.apache.kafka.common.protocol.Errors;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The app asks for its input's id before a commit, and for a while no broker tells it. */
@Tag("long")
@Tag("safety")
class UnconfirmedInputIT {
  private static final List<byte[]> VALUES = SampleRecords.orders(30, 1);

  @Test
  void theRecordsAreNotCommittedWithoutTheirOffsets() {
    var proxy = new RewritingProxy();
    try (var broker = new TestBroker(Map.of("bootstrap.servers", proxy.address()), proxy::close)) {
      String input = broker.createTopic("in", 1);
      String output = input + "-plain";
      var config =
          new AppConfig(
              Direction.DECOMPRESS, input, output, input + "-stats", broker.clientConfig());
      try (CapturedLog log = new CapturedLog();
          LzwApp app = new LzwApp(config, report -> {})) {
        app.start();
        eventually("the app to run").until(app::state, State.RUNNING::equals);

        proxy.rewrite(
            answer -> {
              if (answer instanceof DescribeTopicPartitionsResponseData described) {
                described.topics().forEach(t -> t.setErrorCode(Errors.REQUEST_TIMED_OUT.code()));
              }
            });
        broker.produce(input, VALUES.subList(0, 20));
        eventually("the first commit to end")
            .until(
                () ->
                    !log.linesWith("whether the inputs are still the same").isEmpty()
                        || !broker.readAll(output).isEmpty());
        proxy.rewrite(answer -> {});
        broker.produce(input, VALUES.subList(20, 30));

        eventually("the last record")
            .untilAsserted(
                () ->
                    assertThat(broker.readAll(output))
                        .extracting(ConsumerRecord::value)
                        .endsWith(VALUES.get(29)));
      }

      assertThat(broker.readAll(output))
          .hasSameSizeAs(VALUES)
          .extracting(ConsumerRecord::value)
          .containsExactlyElementsOf(VALUES);
    }
  }
}
