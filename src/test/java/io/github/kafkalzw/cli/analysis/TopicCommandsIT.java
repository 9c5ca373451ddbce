package io.github.kafkalzw.cli.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.analysis.Sample;
import io.github.kafkalzw.analysis.TopicSample;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.SecuredBroker;
import io.github.kafkalzw.testing.TestBroker;
import io.github.kafkalzw.writing.ValueWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code train} and {@code compare} on live topics. */
class TopicCommandsIT {
  private static final List<byte[]> RECORDS = SampleRecords.orders(400, 1);

  private final TestBroker broker = TestBroker.shared();
  private final String dictionaryTopic = TestBroker.uniqueName("dictionaries");

  @TempDir Path folder;

  @Test
  void aSampleHoldsAllPartitionsInTimeOrderWithoutTombstones() {
    String topic = broker.createTopic("orders", 3);
    long now = System.currentTimeMillis();
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int i = 0; i < RECORDS.size(); i++) {
      records.add(new ProducerRecord<>(topic, i % 3, now + i, null, RECORDS.get(i)));
    }
    records.add(new ProducerRecord<>(topic, new byte[] {1}, null));
    broker.produce(records);

    assertThat(TopicSample.read(topic, config()).values().records())
        .containsExactlyElementsOf(RECORDS);
  }

  @Test
  void aCompressedTopicIsSampledAsItsOriginalRecords() {
    String topic = broker.createTopic("frames", 1);
    try (DictionaryStore store = new DictionaryStore(config())) {
      Dictionary dictionary = store.publish(DictionaryTrainer.train(RECORDS, 12));
      FrameWriter writer = new FrameWriter(12, false, 1_000);
      broker.produce(topic, RECORDS.stream().map(r -> writer.write(r, dictionary)).toList());
    }

    assertThat(TopicSample.read(topic, config()).values().records())
        .containsExactlyElementsOf(RECORDS);
  }

  @Test
  void aPublishedDictionaryIsTheOneThatWritersOfTheTopicTake() throws IOException {
    String topic = broker.createTopic("orders", 1);
    broker.produce(topic, RECORDS);
    Path saved = folder.resolve("orders.lzwd");

    Cli run = run("train", "--topic", topic, "--publish", "--output", saved);

    assertThat(run.out()).contains("on 200 held-out", "current dictionary for " + topic);
    try (ValueWriter writer = new ValueWriter(config())) {
      assertThat(saved).hasBinaryContent(writer.prepare(topic, List::of).toBytes());
    }
  }

  @Test
  void aDictionaryFromAFileIsPublishedForNoTopicUnlessOneIsNamed() throws IOException {
    Path input = RecordLines.write(folder.resolve("orders.jsonl"), RECORDS);

    assertThat(run("train", "--input", input, "--publish").out()).contains("lzw.dictionary.id=");
    try (DictionaryStore store = new DictionaryStore(config())) {
      assertThat(store.list()).hasSize(1);
      assertThat(store.pointers()).isEmpty();

      run("train", "--input", input, "--publish", "--topic", "planned");

      assertThat(store.list()).hasSize(1);
      assertThat(store.list()).hasSize(1);
      assertThat(store.pointers()).extracting(Pointer::topic).containsExactly("planned");
    }
  }

  @Test
  void aMissingTopicIsNamedAndNotCreated() throws IOException {
    String topic = TestBroker.uniqueName("missing");

    Cli run = run("compare", "--topic", topic);

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).hasLineCount(1).contains(topic + " does not exist");
    assertThat(broker.topicExists(topic)).isFalse();
  }

  @Test
  void anEmptyTopicIsToldHowMuchIsNeeded() throws IOException {
    assertThat(run("compare", "--topic", broker.createTopic("empty", 2)).err())
        .contains("holds 0 records", "At least 200");
  }

  /** A user who may not join a group, commit, write or create shows that compare does none. */
  @Test
  void compareNeedsOnlyTheRightToReadTheTopic() throws IOException {
    SecuredBroker secured = SecuredBroker.shared();
    String topic = secured.superUser().createTopic("orders", 1);
    secured.superUser().produce(topic, RECORDS);
    String user = secured.newUser();
    Object[] compare = {
      "compare", "--topic", topic, "--json", "--command-config", secured.commandConfig(user, folder)
    };
    assertThat(Cli.run(compare).err()).hasLineCount(1).contains(topic, "READ");
    secured.allow(user, ResourceType.TOPIC, topic, AclOperation.READ);

    Cli run = Cli.run(compare);

    assertThat(run.status()).as("%s", run).isZero();
    JsonNode json = new ObjectMapper().readTree(run.out());
    assertThat(json.get("originalBytes").asLong())
        .isEqualTo(Sample.bytesOf(RECORDS.subList(200, 400)));
    assertThat(json.at("/advice/pays").asBoolean()).isTrue();
  }

  private LzwConfig config() {
    Map<String, Object> settings = broker.clientConfig();
    settings.put(LzwConfig.DICTIONARY_TOPIC, dictionaryTopic);
    settings.put(LzwConfig.MODE, "dictionary");
    return new LzwConfig(settings);
  }

  private Cli run(Object... args) throws IOException {
    Path settings =
        Files.writeString(
            folder.resolve("client.properties"),
            LzwConfig.DICTIONARY_TOPIC + "=" + dictionaryTopic);
    Stream<Object> cluster =
        Stream.of("--bootstrap-server", broker.bootstrapServers(), "--command-config", settings);
    return Cli.run(Stream.concat(Stream.of(args), cluster).toArray());
  }
}
