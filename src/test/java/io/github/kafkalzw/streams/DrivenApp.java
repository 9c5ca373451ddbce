package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.streams.LzwTopology.Lane;
import io.github.kafkalzw.streams.LzwTopology.Parts;
import io.github.kafkalzw.streams.conversion.Conversion;
import io.github.kafkalzw.streams.conversion.DictionaryWait;
import io.github.kafkalzw.streams.conversion.StopSignal;
import io.github.kafkalzw.streams.counting.Drain;
import io.github.kafkalzw.streams.setup.Route;
import io.github.kafkalzw.streams.setup.TopicFacts;
import io.github.kafkalzw.streams.setup.TopicSetup.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;

/** The app's topology in a {@link TopologyTestDriver}, with no broker. */
final class DrivenApp implements AutoCloseable {
  /** On a boundary of every metrics interval that the tests use. */
  static final Instant START = Instant.parse("2024-05-01T12:00:00Z");

  static final TopicRules ROOMY_OUTPUT = rules("out", 1 << 20, false);
  static final TopicRules ROOMY_DEAD_LETTERS = rules("out-dlq", 2 << 20, false);

  final Topology topology;
  final Drain drain = new Drain();
  final List<MetricsRecord> heardByListener = new ArrayList<>();
  private final Conversion conversion;
  private final TopologyTestDriver driver;

  DrivenApp(Direction direction, Map<String, String> settings) {
    this(direction, settings, ROOMY_OUTPUT, ROOMY_DEAD_LETTERS);
  }

  DrivenApp(
      Direction direction, Map<String, String> settings, TopicRules output, TopicRules letters) {
    Map<String, String> all = new HashMap<>(settings);
    all.put("bootstrap.servers", "unused.invalid:9092");
    AppConfig config = new AppConfig(direction, "in", "out", "stats", all);
    LzwConfig withoutBroker = new LzwConfig(settings);
    DictionaryWait wait = new DictionaryWait(new StopSignal());
    conversion = direction.open(withoutBroker, wait);
    Route route = config.routing().resolve(Set.of(), note -> {}).get(0);
    ProducerMode mode =
        new ProducerMode(config.streams(), anyTopics(letters.maxBytes() + output.maxBytes()), null);
    Lane lane =
        new Lane(
            route,
            conversion.prepare("in", "out", List::of),
            output,
            new DeadLetters(config.lzw(), output, letters, mode));
    topology =
        LzwTopology.build(new Parts(config, mode, drain, heardByListener::add), List.of(lane));
    driver = new TopologyTestDriver(topology, new Properties(), START);
  }

  static TopicRules rules(String topic, int maxBytes, boolean compacted) {
    return new TopicRules(topic, maxBytes, null, compacted, Long.MAX_VALUE, Long.MAX_VALUE);
  }

  static List<Topics> anyTopics(int maxBytes) {
    Config limit = new Config(List.of(new ConfigEntry("max.message.bytes", "" + maxBytes)));
    TopicFacts topic = new TopicFacts("any", 1, (short) 1, limit);
    return List.of(new Topics(new Route("in", "out", "out-dlq", false), topic, topic, topic));
  }

  void send(TestRecord<byte[], byte[]> record) {
    driver
        .createInputTopic(
            "in", new ByteArraySerializer(), new ByteArraySerializer(), START, Duration.ZERO)
        .pipeInput(record);
  }

  void send(List<byte[]> values) {
    values.forEach(value -> send(new TestRecord<>(new byte[] {'k'}, value)));
  }

  void advance(Duration time) {
    driver.advanceWallClockTime(time);
  }

  /** Takes what has come to the topic since the last call. */
  List<TestRecord<byte[], byte[]>> take(String topic) {
    return driver
        .createOutputTopic(topic, new ByteArrayDeserializer(), new ByteArrayDeserializer())
        .readRecordsToList();
  }

  List<byte[]> takeValues(String topic) {
    return take(topic).stream().map(TestRecord::value).toList();
  }

  List<MetricsRecord> takeMetrics() {
    return takeValues("stats").stream().map(v -> MetricsRecord.parse(v).orElseThrow()).toList();
  }

  long storedTallies() {
    return driver.getKeyValueStore("open-window").approximateNumEntries();
  }

  @Override
  public void close() {
    driver.close();
    conversion.close();
  }
}
