package io.github.kafkalzw.cli.analysis;

import static io.github.kafkalzw.testing.BatchedTopics.atOneTime;
import static io.github.kafkalzw.testing.BatchedTopics.logBytes;
import static io.github.kafkalzw.testing.BatchedTopics.produce;
import static io.github.kafkalzw.testing.BatchedTopics.records;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kafkalzw.batches.Batch;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.Corpora;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.SecuredBroker;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code survey} says of a topic that holds frames, beside the broker's files. */
class ProvenSavingIT {
  private static final List<byte[]> EARLIER = SampleRecords.orders(2_000, 2);
  private static final List<byte[]> ORDERS = SampleRecords.orders(2_000, 1);

  private final TestBroker broker = TestBroker.shared();
  private final String dictionaryTopic = TestBroker.uniqueName("dictionaries");

  @TempDir Path folder;
  private Path settings;

  @BeforeEach
  void nameDictionaryTopic() throws IOException {
    settings =
        Files.writeString(
            folder.resolve("client.properties"),
            LzwConfig.DICTIONARY_TOPIC + "=" + dictionaryTopic);
  }

  @ParameterizedTest
  @CsvSource({"1, none, 200", "100, zstd, 2000"})
  void theSavingIsThatBesideTheSameRecordsUnderKafkasBest(int depth, String compression, int count)
      throws IOException {
    JsonNode assessment = assertProven(EARLIER, ORDERS.subList(0, count), depth, compression);

    assertThat(assessment.get("reason").asText()).contains("would not do clearly better");
  }

  @Test
  void compareOpensWithTheSameProof() {
    String topic = broker.createTopic("frames", 1);
    produce(broker, Map.of(), 10, records(topic, framed(broker, EARLIER, ORDERS.subList(0, 400))));
    String cluster = broker.bootstrapServers();

    Cli run =
        Cli.run(
            "compare",
            "--topic",
            topic,
            "--bootstrap-server",
            cluster,
            "--command-config",
            settings);

    assertThat(run.out())
        .containsSubsequence("kafka-lzw is in use", "By kafka-lzw already", "Speed")
        .doesNotContain("value.serializer");
  }

  @Test
  @Tag("long")
  void itHoldsOnEveryCorpus() throws IOException {
    for (Path corpus : Corpora.list("records")) {
      List<byte[]> all = Corpora.records(corpus.getFileName().toString());
      int half = Math.min(2_000, all.size() / 2);
      assertProven(all.subList(0, half), all.subList(half, 2 * half), 10, "none");
    }
  }

  @Test
  void aDictionaryThatNoLongerFitsIsPointedOut() throws IOException {
    String topic = broker.createTopic("stale", 1);
    List<byte[]> frames = framed(broker, SampleRecords.pumpLogs(500, 1), ORDERS);
    produce(broker, Map.of(), 20, records(topic, frames));
    String renewed = broker.createTopic("renewed", 1);
    List<byte[]> fresh = framed(broker, ORDERS.subList(0, 1_000), ORDERS.subList(1_000, 2_000));
    produce(broker, Map.of(), 20, records(renewed, fresh));

    assertThat(survey(topic).get("bytesPerRecordWithFreshDictionary").asDouble())
        .isCloseTo(logBytes(broker, renewed) / 1_000.0, withinPercentage(10));
    assertThat(Surveys.run(broker, topic, "--command-config", settings).out().replace('\n', ' '))
        .contains("in use on 1 topic, where it costs", "clearly better on 1 topic", "--publish")
        .contains("lzw.dictionary.exclude");
  }

  @Test
  void producersThatStillWritePlainRecordsChangeNothingOfWhatFramesSave() throws IOException {
    String topic = broker.createTopic("partly", 1);
    String alone = broker.createTopic("alone", 1);
    List<byte[]> frames = framed(broker, EARLIER, ORDERS.subList(0, 400));
    List<byte[]> inTurns = new ArrayList<>();
    for (int first = 0; first < frames.size(); first += 20) {
      inTurns.addAll(ORDERS.subList(400 + 3 * first, 460 + 3 * first));
      inTurns.addAll(frames.subList(first, first + 20));
    }
    produce(broker, Map.of(), 20, atOneTime(topic, inTurns));
    produce(broker, Map.of(), 20, atOneTime(alone, frames));

    JsonNode partly = survey(topic);

    assertThat(savedOnARecord(partly))
        .isCloseTo(savedOnARecord(survey(alone)) / 4, withinPercentage(10));
    assertThat(partly.get("reason").asText()).contains("Only 25% of its records");
  }

  @Test
  void rightAfterAMigrationOnlyTheFramesCount() throws IOException {
    String topic = broker.createTopic("migrated", 1);
    produce(broker, Map.of(), 10, records(topic, EARLIER));
    long before = logBytes(broker, topic);
    produce(broker, Map.of(), 10, records(topic, framed(broker, EARLIER, ORDERS.subList(0, 80))));

    JsonNode assessment = survey(topic);

    assertThat(assessment.get("verdict").asText()).isEqualTo("frames");
    assertThat(assessment.get("bytesPerRecordNow").asDouble())
        .isCloseTo((logBytes(broker, topic) - before) / 80.0, withinPercentage(1));
  }

  @Test
  void withoutTheRightToReadDictionariesItSaysSoAndGoesOn() throws IOException {
    SecuredBroker secured = SecuredBroker.shared();
    TestBroker admin = secured.superUser();
    String user = secured.newUser();
    String frames = admin.createTopic("a-frames", 1);
    String plain = admin.createTopic("b-plain", 1);
    admin.produce(frames, framed(admin, EARLIER, ORDERS));
    admin.produce(plain, ORDERS);
    secured.allow(user, ResourceType.TOPIC, frames, AclOperation.READ);
    secured.allow(user, ResourceType.TOPIC, plain, AclOperation.READ);
    Path login = secured.commandConfig(user, folder);
    Files.writeString(login, Files.readString(login) + "\n" + Files.readString(settings));

    Cli survey = Cli.run("survey", "--command-config", login);
    Cli compare = Cli.run("compare", "--topic", frames, "--command-config", login);

    for (Cli run : List.of(survey, compare)) {
      assertThat(run.status()).as("%s", run).isZero();
      assertThat(run.out().replace('\n', ' '))
          .contains("their dictionary cannot be read", dictionaryTopic);
    }
    assertThat(survey.out()).contains("pays on 1 of 1 topic");
  }

  private JsonNode assertProven(
      List<byte[]> training, List<byte[]> values, int depth, String compression)
      throws IOException {
    String topic = broker.createTopic("frames", 1);
    List<byte[]> frames = framed(broker, training, values);
    produce(broker, Map.of("compression.type", compression), depth, records(topic, frames));
    double without = Double.MAX_VALUE;
    for (String type : Batch.COMPRESSION_TYPES) {
      String twin = broker.createTopic("plain", 1);
      produce(broker, Map.of("compression.type", type), depth, records(twin, values));
      without = Math.min(without, (double) logBytes(broker, twin) / values.size());
    }
    double saved = without - (double) logBytes(broker, topic) / values.size();

    JsonNode assessment = survey(topic);

    System.out.printf("On disk %.1f without, and %.1f saved: %s%n", without, saved, assessment);
    assertThat(assessment.get("verdict").asText()).isEqualTo("frames");
    assertThat(assessment.get("savedBytesPerDay").isNull()).isTrue();
    assertThat(assessment.get("bytesPerRecordWithoutLzw").asDouble())
        .as("%s", assessment)
        .isCloseTo(without, withinPercentage(10));
    assertThat(savedOnARecord(assessment)).isBetween(saved - without / 10, saved + without / 10);
    return assessment;
  }

  private static double savedOnARecord(JsonNode assessment) {
    return assessment.get("alreadySavedBytesPerDay").asDouble()
        / assessment.get("recordsPerDay").asDouble();
  }

  private List<byte[]> framed(TestBroker cluster, List<byte[]> training, List<byte[]> values) {
    Map<String, Object> config = cluster.clientConfig();
    config.put(LzwConfig.DICTIONARY_TOPIC, dictionaryTopic);
    try (DictionaryStore store = new DictionaryStore(new LzwConfig(config))) {
      Dictionary dictionary = store.publish(DictionaryTrainer.train(training, 16));
      FrameWriter writer = new FrameWriter(16, false, FrameWriter.MAX_LIMIT);
      return values.stream().map(value -> writer.write(value, dictionary)).toList();
    }
  }

  private JsonNode survey(String topic) throws IOException {
    return Surveys.of(broker, topic, "--command-config", settings);
  }
}
