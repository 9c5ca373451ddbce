package io.github.kafkalzw.turningoff;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.serde.LzwSerde;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.junit.jupiter.api.Test;

/** A socket that only listens stands for the production broker. */
class TestDriverRecipeTest {
  private static final Path SOURCES = Path.of("src/test/java/io/github/kafkalzw/turningoff");

  @Test
  void withTheRecipeNothingConnectsThoughProductionSettingsDo() throws IOException {
    try (ServerSocket spared = listen();
        ServerSocket reached = listen()) {
      List<String> orders =
          SampleRecords.orders(3_000, 1).stream().map(order -> new String(order, UTF_8)).toList();
      Map<String, Object> production = production(spared);

      var settings = new Properties();
      settings.putAll(production);
      settings.put("lzw.mode", "off");
      settings.put("lzw.metrics.topic", "");
      try (var driver = new TopologyTestDriver(topology(settings), settings)) {
        var text = new StringSerializer();
        driver.createInputTopic("orders", text, text).pipeValueList(orders);
        var plain = new StringDeserializer();
        assertThat(driver.createOutputTopic("copies", plain, plain).readValuesToList())
            .isEqualTo(orders);
      }

      try (var serde = LzwSerde.forValues(Serdes.String(), withoutMetrics(production(reached)))) {
        serde.serializer().serialize("copies", orders.get(0));
        reached.setSoTimeout((int) TestBroker.PATIENCE.toMillis());
        reached.accept().close();
      }
      spared.setSoTimeout(1);
      assertThatThrownBy(spared::accept).isInstanceOf(SocketTimeoutException.class);
    }
  }

  @Test
  void thePageShowsTheCodeThatRunsHere() throws IOException {
    String page = Files.readString(Path.of("topology-docs/turning-off.md"));
    String sources = "";
    for (String name : List.of("TestDriverRecipeTest.java", "WaysBackIT.java")) {
      sources += Files.readString(SOURCES.resolve(name));
    }

    assertThat(Pattern.compile("(?s)```java\n(.*?)(?: *// …\n}\n)?```").matcher(page).results())
        .map(block -> block.group(1))
        .hasSize(2)
        .allSatisfy(assertThat(sources)::containsIgnoringWhitespaces);
    assertThat(page).contains("(../" + SOURCES + "/Rewrite.java)");
  }

  /** It has a serde that is made in code, and the default one. */
  private static Topology topology(Properties settings) {
    Serde<String> lzw = LzwSerde.forValues(Serdes.String(), settings);
    var builder = new StreamsBuilder();
    builder.stream("orders", Consumed.with(Serdes.String(), lzw)).mapValues(v -> v).to("copies");
    return builder.build();
  }

  private static Map<String, Object> production(ServerSocket broker) {
    return Map.of(
        "bootstrap.servers", broker.getInetAddress().getHostAddress() + ":" + broker.getLocalPort(),
        "application.id", "shop",
        "default.value.serde", LzwSerde.class,
        "lzw.mode", "dictionary",
        "lzw.metrics.topic", "lzw-metrics");
  }

  /** Their last report would wait for the broker. */
  private static Map<String, Object> withoutMetrics(Map<String, Object> settings) {
    Map<String, Object> without = new HashMap<>(settings);
    without.remove("lzw.metrics.topic");
    return without;
  }

  private static ServerSocket listen() throws IOException {
    return new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  }
}
