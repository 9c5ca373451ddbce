package io.github.kafkalzw.cli.analysis;

import static io.github.kafkalzw.testing.BatchedTopics.logBytes;
import static io.github.kafkalzw.testing.BatchedTopics.produce;
import static io.github.kafkalzw.testing.BatchedTopics.records;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.serde.LzwSerializer;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.Corpora;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.SecuredBroker;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SurveyCommandIT {
  private static final List<byte[]> ORDERS = SampleRecords.orders(4_000, 1);

  /** As a depth: the producer is never flushed, and fills batches of its default size. */
  private static final int FULL = Integer.MAX_VALUE;

  private final TestBroker broker = TestBroker.shared();

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "1, none, 400",
    "1, zstd, 400",
    "100, none, 4000",
    "100, zstd, 4000",
    "10, lz4, 1000"
  })
  void bothFiguresHoldWhenTheProducerIsReallySwitched(int depth, String compression, int count)
      throws IOException {
    JsonNode assessment = surveyAndSwitch(ORDERS.subList(0, count), depth, compression);

    assertThat(assessment.get("recordsPerBatch").asDouble()).isEqualTo(depth);
    assertThat(assessment.get("verdict").asText()).isIn("pays", "marginal");
  }

  @Test
  void fullBatchesAreFilledAgainSoThatKafkasOwnCompressionCanWin() throws IOException {
    Random random = new Random(1);
    // Long gauges of which each report changes a few, so that the last report is the best guide.
    int[] gauges = random.ints(800, 100_000, 999_999).toArray();
    List<byte[]> reports = new ArrayList<>();
    for (int i = 0; i < 400; i++) {
      random
          .ints(20, 0, gauges.length)
          .forEach(at -> gauges[at] = random.nextInt(100_000, 999_999));
      reports.add(Arrays.toString(gauges).getBytes(UTF_8));
    }

    JsonNode assessment = surveyAndSwitch(reports, FULL, "none");

    assertThat(assessment.get("recordsPerBatch").asDouble()).isEqualTo(2);
    assertThat(assessment.get("verdict").asText()).isEqualTo("kafka");
  }

  @Test
  @Tag("long")
  void bothFiguresHoldOnEveryCorpus() throws IOException {
    for (Path corpus : Corpora.list("records")) {
      List<byte[]> records = Corpora.records(corpus.getFileName().toString());
      List<byte[]> many = inLikeHalves(records, 3_000);
      surveyAndSwitch(many, FULL, "none");
      for (String compression : List.of("none", "zstd")) {
        surveyAndSwitch(inLikeHalves(records, 500), 1, compression);
        surveyAndSwitch(many, 50, compression);
      }
    }
  }

  @Test
  void theFigureForVersion2HoldsToo() throws IOException {
    String before = broker.createTopic("before", 1);
    Dictionary second =
        DictionaryTrainer.train(ORDERS.subList(0, 2_000), TrainingOptions.of(16).withVersion(2));
    produce(broker, Map.of(), 20, records(before, ORDERS));

    JsonNode assessment = survey("--topic", before).get(0);

    assertThat(assessment.get("bytesPerRecordWithVersion2").asDouble())
        .isLessThan(assessment.get("bytesPerRecordWithLzw").asDouble())
        .isCloseTo(switched(second, ORDERS.subList(2_000, 4_000), 20), withinPercentage(10));
  }

  /** Its records grow to twice their length, and keep their words. */
  @ParameterizedTest
  @CsvSource({"1, 400", "50, 3000"})
  void ofATopicThatDriftsTheFigureIsForItsMeanRecord(int depth, int count) throws IOException {
    List<byte[]> values = growing(count, 1);

    double forecast = forecastFor(values, depth);

    double mean = switched(values, growing(count, 2), depth);
    double latest = switched(values, growing(count, 2).subList(count / 2, count), depth);
    assertThat(forecast).isCloseTo(mean, withinPercentage(10)).isLessThan(latest);
  }

  /** Its later half has another shape, which a dictionary from the older half does not know. */
  @Test
  void ofATopicWhoseWordsChangeTheFigureIsTooHigh() throws IOException {
    List<byte[]> values = new ArrayList<>(ORDERS.subList(0, 500));
    values.addAll(SampleRecords.pumpLogs(600, 1));
    List<byte[]> next = SampleRecords.pumpLogs(1_000, 2);

    assertThat(forecastFor(values, 2)).isGreaterThan(switched(next, values.subList(500, 1_100), 2));
  }

  @Test
  void topicsAreRankedByWhatADayWouldSave() throws IOException {
    String prefix = TestBroker.uniqueName("ranked");
    String slow = writtenOver(prefix + "-a-slow", Duration.ofHours(20));
    String fast = writtenOver(prefix + "-b-fast", Duration.ofHours(2));

    List<JsonNode> assessments = survey("--topic", prefix + "-.*");

    assertThat(assessments).map(each -> each.get("topic").asText()).containsExactly(fast, slow);
    JsonNode first = assessments.get(0);
    double saved =
        first.get("bytesPerRecordNow").asDouble() - first.get("bytesPerRecordWithLzw").asDouble();
    assertThat(first.get("savedBytesPerDay").asDouble())
        .isCloseTo(12 * 500 * saved, withinPercentage(3));
    double byKafka =
        first.get("bytesPerRecordNow").asDouble()
            - first.get("bytesPerRecordWithKafkaAlone").asDouble();
    assertThat(first.get("savedBytesPerDayByKafka").asDouble())
        .isCloseTo(12 * 500 * byKafka, withinPercentage(3));
    assertThat(first.get("savedBytesPerDayByLzw").asDouble())
        .isCloseTo(12 * 500 * (saved - byKafka), withinPercentage(3));
    assertThat(run("survey", "--topic", prefix + "-.*").out())
        .containsSubsequence("pays on 2 of 2 topics", "lzw.mode=dictionary", fast, slow)
        .doesNotContain("rate rests on");
  }

  @Test
  void compareGivesATopicTheFactsThatSurveyDoes() throws IOException {
    String topic = broker.createTopic("same", 1);
    produce(broker, Map.of("compression.type", "gzip"), 25, keyed(topic, ORDERS.subList(0, 500)));

    JsonNode surveyed = survey("--topic", topic).get(0);
    JsonNode compared =
        new ObjectMapper().readTree(run("compare", "--topic", topic, "--json").out());

    for (String field :
        List.of("verdict", "recordsPerBatch", "bytesPerRecordNow", "bytesPerRecordWithLzw")) {
      assertThat(compared.get(field)).isNotNull().isEqualTo(surveyed.get(field));
    }
    assertThat(compared.at("/advice/settings")).isNotEmpty().isEqualTo(surveyed.get("settings"));
  }

  /** A user who may not join a group, commit, write or create shows that survey does none. */
  @Test
  void itNeedsOnlyReadAndHasAWordForEachTopicThatItCannotMeasure() throws IOException {
    SecuredBroker secured = SecuredBroker.shared();
    TestBroker admin = secured.superUser();
    String user = secured.newUser();
    Random random = new Random(1);
    List<byte[]> noise = Stream.generate(() -> new byte[200]).limit(300).toList();
    noise.forEach(random::nextBytes);
    FrameWriter frames = new FrameWriter(16, true, 1_000);
    Map<String, List<byte[]>> contents =
        Map.of(
            "pays", ORDERS.subList(0, 1_000),
            "keep", noise,
            "frames", ORDERS.stream().limit(20).map(frames::write).toList(),
            "small", ORDERS.subList(0, 20),
            "empty", List.of(),
            "internal", ORDERS.subList(0, 1),
            "forbidden", ORDERS.subList(0, 1));
    Map<String, String> expected = new HashMap<>();
    contents.forEach(
        (verdict, values) -> {
          String topic = admin.createTopic(verdict.equals("internal") ? "_tool" : verdict, 1);
          produce(admin, Map.of(), 10, records(topic, values));
          var right = verdict.equals("forbidden") ? AclOperation.DESCRIBE : AclOperation.READ;
          secured.allow(user, ResourceType.TOPIC, topic, right);
          expected.put(topic, verdict);
        });
    String unseen = admin.createTopic("unseen", 1);
    expected.put(unseen, "forbidden");
    Path login = secured.commandConfig(user, folder);

    Cli run =
        Cli.run("survey", "--json", "--topic", ".*", "--topic", unseen, "--command-config", login);

    assertThat(run.status()).as("%s", run).isZero();
    Map<String, String> verdicts = new HashMap<>();
    parse(run).forEach(f -> verdicts.put(f.get("topic").asText(), f.get("verdict").asText()));
    assertThat(verdicts).isEqualTo(expected);
    assertThat(run.err()).contains("1/8 ", "8/8 " + unseen + ": forbidden");
  }

  @Test
  void aNameOrAPatternThatFindsNothingIsSaidAndNothingIsCreated() throws IOException {
    String topic = TestBroker.uniqueName("missing");

    Cli run = run("survey", "--topic", topic, "--topic", "nothing-like-.*");

    assertThat(run.out()).contains("No topic could be measured", topic + ": It does not exist");
    assertThat(run.err()).contains("matches nothing-like-.*");
    assertThat(broker.topicExists(topic)).isFalse();
    assertThat(run("survey", "--topic", "*").err()).hasLineCount(1).contains("write .*");
  }

  /**
   * Writes the values plain and surveys them. Then it gives a producer the advised settings and a
   * dictionary from the older half, and has it write the later half in the same way.
   */
  private JsonNode surveyAndSwitch(List<byte[]> values, int depth, String compression)
      throws IOException {
    Map<String, Object> producer = new HashMap<>(Map.of("compression.type", compression));
    if (depth == FULL) {
      producer.put("batch.size", 16_384);
    }
    String before = broker.createTopic("before", 1);
    produce(broker, producer, depth, keyed(before, values));
    JsonNode assessment = survey("--topic", before).get(0);
    assertThat(assessment.get("bytesPerRecordNow").asDouble())
        .as("%s", assessment)
        .isCloseTo((double) logBytes(broker, before) / values.size(), withinPercentage(10));

    Properties advised = new Properties();
    for (JsonNode line : assessment.get("settings")) {
      advised.load(new StringReader(line.asText()));
    }
    advised.forEach((name, value) -> producer.put((String) name, value));
    String figure = "bytesPerRecordNow";
    if (advised.containsValue(LzwSerializer.class.getName())) {
      figure = "bytesPerRecordWithLzw";
      byte[] dictionary =
          DictionaryTrainer.train(values.subList(0, values.size() / 2), 16).toBytes();
      Path file = Files.write(folder.resolve(before + ".lzwd"), dictionary);
      producer.put(LzwConfig.DICTIONARY_PATH, file.toString());
      producer.put(LzwConfig.VALUE_SERDE, Serdes.ByteArraySerde.class);
    } else if (!advised.isEmpty()) {
      figure = "bytesPerRecordWithKafkaAlone";
    } else {
      return assessment;
    }
    String after = broker.createTopic("after", 1);
    List<byte[]> later = values.subList(values.size() / 2, values.size());
    // A producer takes some 200 batches to learn how well they compress, and fills them by that.
    for (int pass = 0; depth == FULL && pass < 3; pass++) {
      produce(broker, producer, depth, keyed(after, later));
    }
    long warmUp = logBytes(broker, after);
    produce(broker, producer, depth, keyed(after, later));
    double onDisk = (double) (logBytes(broker, after) - warmUp) / later.size();
    if (depth == FULL && figure.equals("bytesPerRecordWithKafkaAlone")) {
      // How deep such batches get swings with the producer's estimate, but the verdict must hold.
      assertThat(onDisk).isLessThan(assessment.get("bytesPerRecordWithLzw").asDouble());
    } else {
      assertThat(assessment.get(figure).asDouble())
          .as("%s", assessment)
          .isCloseTo(onDisk, withinPercentage(10));
    }
    return assessment;
  }

  private static List<byte[]> growing(int count, long seed) {
    List<byte[]> orders = SampleRecords.orders(2 * count, seed);
    Random random = new Random(seed);
    List<byte[]> values = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String second = random.nextInt(count) < i ? new String(orders.get(count + i), UTF_8) : "";
      values.add((new String(orders.get(i), UTF_8) + second).getBytes(UTF_8));
    }
    return values;
  }

  private double forecastFor(List<byte[]> values, int depth) throws IOException {
    String topic = broker.createTopic("drifting", 1);
    produce(broker, Map.of(), depth, records(topic, values));
    return survey("--topic", topic).get(0).get("bytesPerRecordWithLzw").asDouble();
  }

  /** The disk for each of the values, with a dictionary from the older half of {@code sample}. */
  private double switched(List<byte[]> sample, List<byte[]> values, int depth) {
    return switched(
        DictionaryTrainer.train(sample.subList(0, sample.size() / 2), 16), values, depth);
  }

  /** With zstd on top or without, whichever takes less. */
  private double switched(Dictionary dictionary, List<byte[]> values, int depth) {
    FrameWriter writer = new FrameWriter(16, false, 1_000);
    List<byte[]> frames = values.stream().map(value -> writer.write(value, dictionary)).toList();
    double least = Double.MAX_VALUE;
    for (String type : List.of("none", "zstd")) {
      String topic = broker.createTopic("switched", 1);
      produce(broker, Map.of("compression.type", type), depth, records(topic, frames));
      least = Math.min(least, (double) logBytes(broker, topic) / values.size());
    }
    return least;
  }

  /**
   * The first records, dealt by length into two shuffled halves. The survey speaks of the whole
   * topic and the switched producer writes its later half, so the two must be alike.
   */
  private static List<byte[]> inLikeHalves(List<byte[]> records, int count) {
    List<byte[]> byLength =
        records.stream().limit(count).sorted(Comparator.comparingInt(r -> r.length)).toList();
    List<byte[]> dealt = new ArrayList<>();
    for (int half = 0; half < 2; half++) {
      int start = dealt.size();
      for (int i = half; i < byLength.size(); i += 2) {
        dealt.add(byLength.get(i));
      }
      Collections.shuffle(dealt.subList(start, dealt.size()), new Random(half));
    }
    return dealt;
  }

  /** The timestamps are fixed, so that a slow machine changes no size. */
  private static List<ProducerRecord<byte[], byte[]>> keyed(String topic, List<byte[]> values) {
    long now = System.currentTimeMillis();
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    Random random = new Random(1);
    for (byte[] value : values) {
      byte[] key = ("customer-" + random.nextInt(100_000)).getBytes(UTF_8);
      var record = new ProducerRecord<>(topic, 0, now + records.size() / 100, key, value);
      record.headers().add("trace", Long.toHexString(random.nextLong()).getBytes(UTF_8));
      records.add(record);
    }
    return records;
  }

  private String writtenOver(String prefix, Duration time) {
    String topic = broker.createTopic(prefix, 1);
    long first = System.currentTimeMillis() - time.toMillis();
    long step = time.toMillis() / 500;
    produce(
        broker,
        Map.of(),
        10,
        IntStream.range(0, 500)
            .mapToObj(
                i ->
                    new ProducerRecord<byte[], byte[]>(
                        topic, 0, first + i * step, null, ORDERS.get(i)))
            .toList());
    return topic;
  }

  private List<JsonNode> survey(Object... options) throws IOException {
    Cli run = run(Stream.concat(Stream.of("survey", "--json"), Stream.of(options)).toArray());
    assertThat(run.status()).as("%s", run).isZero();
    return parse(run);
  }

  private static List<JsonNode> parse(Cli run) throws IOException {
    List<JsonNode> assessments = new ArrayList<>();
    for (String line : run.out().lines().toList()) {
      assessments.add(new ObjectMapper().readTree(line));
    }
    return assessments;
  }

  private Cli run(Object... args) {
    Stream<String> cluster = Stream.of("--bootstrap-server", broker.bootstrapServers());
    return Cli.run(Stream.concat(Stream.of(args), cluster).toArray());
  }
}
