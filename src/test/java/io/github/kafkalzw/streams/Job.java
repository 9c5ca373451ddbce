package io.github.kafkalzw.streams;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.serde.LzwDeserializer;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.TestBroker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.KafkaStreams;

/** The topics and settings of one app on a real broker, and the checks of what it did. */
final class Job {
  final TestBroker broker;
  final Direction direction;
  final String input;
  final String output;
  final String metrics;
  final String deadLetters;
  final Map<String, Object> settings;

  Job(TestBroker broker, Direction direction, String input) {
    this(broker, direction, input, TestBroker.uniqueName("out"), TestBroker.uniqueName("stats"));
  }

  Job(TestBroker broker, Direction direction, String input, String output, String metrics) {
    this.output = output;
    this.metrics = metrics;
    this.deadLetters = output + "-dlq";
    this.broker = broker;
    this.direction = direction;
    this.input = input;
    this.settings = broker.clientConfig();
    settings.put("lzw.dictionary.topic", TestBroker.uniqueName("dictionaries"));
    settings.put("lzw.metrics.interval.ms", 500);
    settings.put("heartbeat.interval.ms", 300);
  }

  static Job compressing(TestBroker broker, int partitions) {
    return new Job(broker, Direction.COMPRESS, broker.createTopic("in", partitions));
  }

  /** The job that restores this one's output. */
  Job wayBack() {
    Job back = new Job(broker, Direction.DECOMPRESS, output);
    back.settings.putAll(settings);
    return back;
  }

  Job with(String name, Object value) {
    settings.put(name, value);
    return this;
  }

  AppConfig config() {
    return new AppConfig(direction, input, output, metrics, settings);
  }

  LzwApp start() {
    LzwApp app = new LzwApp(config(), report -> {});
    app.start();
    return app;
  }

  /** The arguments of {@code kafka-lzw} for this job. */
  Object[] arguments() {
    List<Object> arguments = new ArrayList<>(List.of("run", "--direction", direction.label()));
    arguments.addAll(
        List.of("--input-topic", input, "--output-topic", output, "--metrics-topic", metrics));
    settings.forEach((name, value) -> arguments.addAll(List.of("--set", name + "=" + value)));
    return arguments.toArray();
  }

  ChildProcess launch() {
    return ChildProcess.cli(arguments());
  }

  /** Writes the values in turn to the first partitions, each with a key and a header. */
  void feed(List<byte[]> values, int partitions) {
    broker.produce(
        IntStream.range(0, values.size())
            .mapToObj(i -> record(i % partitions, i, values.get(i)))
            .toList());
  }

  ProducerRecord<byte[], byte[]> record(int partition, int number, byte[] value) {
    byte[] key = Integer.toString(number).getBytes(UTF_8);
    return new ProducerRecord<>(input, partition, key, value, new RecordHeaders().add("n", key));
  }

  /** The settings that a topic has for itself. */
  Map<String, String> settingsOf(String topic) {
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    Config config =
        await()
            .atMost(TestBroker.PATIENCE)
            .pollDelay(Duration.ZERO)
            .ignoreExceptions()
            .until(
                () -> broker.admin().describeConfigs(List.of(resource)).all().get().get(resource),
                Objects::nonNull);
    return config.entries().stream()
        .filter(entry -> entry.source() == ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG)
        .collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value));
  }

  /** Runs the app until so many records are reported, and stops it. */
  void runUntilReported(long count) {
    try (LzwApp app = start()) {
      awaitReported(count);
      awaitState(app, KafkaStreams.State.RUNNING);
    }
  }

  List<MetricsRecord> reports() {
    return broker.readAll(metrics).stream()
        .map(record -> MetricsRecord.parse(record.value()).orElseThrow())
        .filter(report -> report.topic().equals(input) && !report.tellsOfAStop())
        .toList();
  }

  Counts reported() {
    return reports().stream().map(MetricsRecord::counts).reduce(Counts.ZERO, Counts::plus);
  }

  /** Waits until the metrics account for so many records, good or bad. */
  void awaitReported(long count) {
    await(count + " records reported")
        .atMost(TestBroker.PATIENCE)
        .pollInterval(Duration.ofMillis(300))
        .until(this::reported, sums -> sums.records() + sums.errors() >= count);
  }

  /** Streams works on the tasks that are ready, so reports can come before it is running. */
  static void awaitState(LzwApp app, KafkaStreams.State state) {
    await().atMost(TestBroker.PATIENCE).until(app::state, state::equals);
  }

  /** The dictionaries that the output's frames name, in order of first use. */
  List<Integer> dictionariesInOutput() {
    return broker.readAll(output).stream()
        .filter(record -> record.value() != null)
        .map(record -> FrameHeader.of(record.value(), 0, record.value().length))
        .filter(header -> header.mode() == FrameHeader.Mode.DICTIONARY)
        .map(FrameHeader::dictionaryId)
        .distinct()
        .toList();
  }

  /** A committed reader finds each record once, in place and intact, and the metrics add up. */
  void assertExactlyOnce() {
    List<ConsumerRecord<byte[], byte[]>> in = broker.readAll(input);
    // A killed instance's open transaction hides later commits until the broker aborts it.
    List<ConsumerRecord<byte[], byte[]>> out = broker.awaitRecords(output, in.size());
    boolean compressing = direction != Direction.DECOMPRESS;
    List<ConsumerRecord<byte[], byte[]>> plain =
        direction == Direction.RECOMPRESS ? decoded(input) : compressing ? in : out;
    assertSameRecords(decoded(compressing ? output : input), plain);

    Map<Integer, List<Long>> reported = new TreeMap<>();
    for (MetricsRecord report : reports()) {
      Counts c = report.counts();
      add(reported, report.partition(), c.records(), c.originalBytes(), c.compressedBytes());
      assertThat(c.errors()).isZero();
    }
    Map<Integer, List<Long>> real = new TreeMap<>();
    plain.forEach(r -> add(real, r.partition(), 1, length(r.value()), 0));
    (compressing ? out : in).forEach(r -> add(real, r.partition(), 0, 0, length(r.value())));
    assertThat(reported).as("records and bytes by partition").isEqualTo(real);
  }

  static void assertSameRecords(
      List<ConsumerRecord<byte[], byte[]>> actual, List<ConsumerRecord<byte[], byte[]>> expected) {
    assertThat(actual.size()).as("records").isEqualTo(expected.size()).isPositive();
    for (int i = 0; i < expected.size(); i++) {
      assertThat(contentOf(actual.get(i))).isEqualTo(contentOf(expected.get(i)));
    }
  }

  static long bytes(List<byte[]> values) {
    return values.stream().mapToLong(Job::length).sum();
  }

  static Map<String, String> headers(Headers headers) {
    Map<String, String> texts = new HashMap<>();
    headers.forEach(header -> texts.put(header.key(), new String(header.value(), UTF_8)));
    return texts;
  }

  List<ConsumerRecord<byte[], byte[]>> decoded(String topic) {
    Map<String, Object> config = broker.clientConfig();
    config.put("lzw.dictionary.topic", settings.get("lzw.dictionary.topic"));
    LzwDeserializer<byte[]> deserializer = new LzwDeserializer<>(new ByteArrayDeserializer());
    deserializer.configure(config, false);
    return broker.readAll(topic, deserializer);
  }

  private static List<Object> contentOf(ConsumerRecord<byte[], byte[]> record) {
    return Arrays.asList(
        record.partition(),
        record.timestamp(),
        record.key() == null ? null : new String(record.key(), ISO_8859_1),
        record.value() == null ? null : new String(record.value(), ISO_8859_1),
        record.headers());
  }

  private static void add(
      Map<Integer, List<Long>> sums, int partition, long records, long original, long compressed) {
    List<Long> old = Objects.requireNonNullElse(sums.get(partition), List.of(0L, 0L, 0L));
    sums.put(
        partition, List.of(old.get(0) + records, old.get(1) + original, old.get(2) + compressed));
  }

  private static long length(byte[] value) {
    return value == null ? 0 : value.length;
  }
}
