package io.github.kafkalzw.turningoff;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.serde.LzwSerde;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each way back ends with no frame in {@code dictionary usage}, and with the old serde reading. */
@Tag("long")
@Tag("safety")
class WaysBackIT {
  private static final int ROWS = 2_500;
  private static final List<byte[]> VALUES = SampleRecords.orders(ROWS, 7);
  private static final String NO_FRAMES = "Frames: 0, of which 0 need a dictionary.";

  private static TestBroker broker;

  private final LzwClients clients = new LzwClients(broker.clientConfig());
  @TempDir private Path folder;

  @BeforeAll
  static void startABrokerThatCleansAtOnce() {
    broker =
        TestBroker.on(
            EmbeddedBroker.start(
                Map.of(
                    "log.cleaner.backoff.ms", "200",
                    "log.retention.check.interval.ms", "200",
                    "log.initial.task.delay.ms", "200")));
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void theFramesOfAPlainTopicExpireBehindAWriterThatIsOff() {
    String topic =
        broker.createTopic("orders", 1, Map.of("retention.ms", "-1", "segment.ms", "3600000"));
    long twoDaysAgo = System.currentTimeMillis() - Duration.ofDays(2).toMillis();
    write(topic, compressing(topic), twoDaysAgo, VALUES);
    write(topic, clients.serializer("lzw.mode=off"), System.currentTimeMillis(), VALUES);
    assertThat(broker.readAll(topic, clients.deserializer("lzw.mode=off")))
        .hasSize(2 * ROWS)
        .allMatch(record -> record.value()[0] == '{');
    assertThat(usage(topic)).contains("Frames: 2,500, of which 2,500 need");

    alter(topic, "retention.ms=" + Duration.ofDays(1).toMillis());

    awaitNoFrames(topic);
    assertThat(broker.readAll(topic)).map(ConsumerRecord::value).containsExactlyElementsOf(VALUES);
  }

  @Test
  void aCompactedTopicIsCopiedPlainWithItsTombstonesAndLastWrites() {
    String topic = broker.createTopic("orders", 1, Map.of("cleanup.policy", "compact"));
    String copy = topic + "-plain";
    Serializer<byte[]> writer = compressing(topic);
    write(topic, writer, System.currentTimeMillis(), VALUES);
    Map<String, String> expected = lastValues(broker.readAll(topic, clients.deserializer()));
    assertThat(usage(topic + ".*")).contains("Frames: 2,500");

    try (ChildProcess app = decompress(topic, copy)) {
      app.awaitLine("Running");
      broker.produce(
          List.of(
              new ProducerRecord<>(topic, key(0), null),
              new ProducerRecord<>(topic, key(1), writer.serialize(topic, VALUES.get(2)))));
      broker.awaitRecords(copy, ROWS + 2);
      assertThat(app.terminate()).isZero();
    }
    TestBroker.get(broker.admin().deleteTopics(List.of(topic)).all());

    awaitNoFrames(topic + ".*");
    expected.put("0", null);
    expected.put("1", expected.get("2"));
    assertThat(lastValues(broker.readAll(copy))).hasSize(ROWS).isEqualTo(expected);
  }

  @Test
  void aStateStoreIsRewrittenAndThenRestoredWholeUnderItsOldSerde() throws Exception {
    String input = broker.createTopic("orders", 1);
    String changelog = input + "-app-bills-changelog";
    Serializer<byte[]> plain = Serdes.ByteArray().serializer();
    Map<String, String> bills = new ConcurrentHashMap<>();
    clients.store().publishAsCurrent(ORDERS, changelog);

    try (Serde<String> lzw = lzw("lzw.dictionary.learn=off");
        KafkaStreams app = start(input, lzw, false, "disk", bills)) {
      patiently().until(() -> lzw.serializer().serialize(changelog, text(0))[0] == (byte) 0x81);
      write(input, plain, System.currentTimeMillis(), VALUES);
      broker.awaitRecords(changelog, ROWS);
    }
    assertThat(usage(changelog)).contains("Frames: 2,500, of which 2,500 need");

    try (Serde<String> off = lzw("lzw.mode=off");
        KafkaStreams app = start(input, off, true, "disk", bills)) {
      broker.awaitRecords(changelog, 2 * ROWS);
      alter(changelog, "max.compaction.lag.ms=1000");
      long lagEnd = System.currentTimeMillis() + 1_000;
      patiently().until(() -> System.currentTimeMillis() > lagEnd);
      broker.produce(List.of(new ProducerRecord<>(input, key(ROWS), VALUES.get(0))));
      awaitNoFrames(changelog);
    }

    // On its own disk, and then on an empty one, where all comes from the changelog.
    int orders = 1;
    for (String disk : List.of("disk", "new-disk")) {
      int count = ++orders;
      try (KafkaStreams app = start(input, Serdes.String(), false, disk, bills)) {
        write(input, plain, System.currentTimeMillis(), VALUES);
        patiently()
            .until(
                () ->
                    IntStream.range(0, ROWS)
                        .allMatch(row -> text(row).repeat(count).equals(bills.get("" + row))));
      }
    }
    assertThat(usage(changelog)).contains(NO_FRAMES);
  }

  private KafkaStreams start(
      String input, Serde<String> values, boolean rewrite, String disk, Map<String, String> seen) {
    var builder = new StreamsBuilder();
    KTable<String, String> bills =
        builder.stream(input, Consumed.with(Serdes.String(), Serdes.String()))
            .groupByKey()
            .reduce(
                String::concat,
                Materialized.<String, String>as(Stores.persistentTimestampedKeyValueStore("bills"))
                    .withKeySerde(Serdes.String())
                    .withValueSerde(values));
    bills.toStream().foreach(seen::put);
    if (rewrite) {
      bills.toStream().process(() -> new Rewrite<>("bills"), "bills");
    }
    Map<String, Object> settings = broker.clientConfig();
    settings.put("application.id", input + "-app");
    settings.put("state.dir", folder.resolve(disk).toString());
    settings.put("commit.interval.ms", 100);
    settings.put("consumer.group.instance.id", "only");
    var app = new KafkaStreams(builder.build(), new StreamsConfig(settings));
    app.start();
    return app;
  }

  private Serde<String> lzw(String setting) {
    return LzwSerde.forValues(Serdes.String(), clients.settings(setting));
  }

  private Serializer<byte[]> compressing(String topic) {
    clients.store().publishAsCurrent(ORDERS, topic);
    Serializer<byte[]> writer = clients.serializer("lzw.dictionary.learn=off");
    awaitFrame(writer, topic, ORDERS);
    return writer;
  }

  private ChildProcess decompress(String input, String output) {
    return ChildProcess.cli(
        "run",
        "--direction=decompress",
        "--bootstrap-server=" + broker.bootstrapServers(),
        "--input-topic=" + input,
        "--output-topic=" + output,
        "--metrics-topic=" + TestBroker.uniqueName("metrics"),
        "--set=lzw.dictionary.topic=" + clients.dictionaryTopic());
  }

  private void awaitNoFrames(String topics) {
    patiently()
        .pollInterval(Duration.ofSeconds(1))
        .untilAsserted(() -> assertThat(usage(topics)).contains(NO_FRAMES));
  }

  private String usage(String topics) {
    Cli run =
        Cli.run(
            "dictionary",
            "usage",
            "--topic=" + topics,
            "--bootstrap-server=" + broker.bootstrapServers(),
            "--dictionary-topic=" + clients.dictionaryTopic());
    assertThat(run.status()).as(run::toString).isZero();
    return run.out();
  }

  private static void write(
      String topic, Serializer<byte[]> writer, long time, List<byte[]> values) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (byte[] value : values) {
      records.add(
          new ProducerRecord<>(
              topic, 0, time, key(records.size()), writer.serialize(topic, value)));
    }
    broker.produce(records);
  }

  private static void alter(String topic, String setting) {
    String[] parts = setting.split("=", 2);
    var change = new AlterConfigOp(new ConfigEntry(parts[0], parts[1]), AlterConfigOp.OpType.SET);
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    TestBroker.get(broker.admin().incrementalAlterConfigs(Map.of(resource, List.of(change))).all());
  }

  private static Map<String, String> lastValues(List<ConsumerRecord<byte[], byte[]>> records) {
    Map<String, String> last = new HashMap<>();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      String value = record.value() == null ? null : new String(record.value(), UTF_8);
      last.put(new String(record.key(), UTF_8), value);
    }
    return last;
  }

  private static byte[] key(int row) {
    return Integer.toString(row).getBytes(UTF_8);
  }

  private static String text(int row) {
    return new String(VALUES.get(row), UTF_8);
  }
}
