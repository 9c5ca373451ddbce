package io.github.kafkalzw.cli.dictionary;

import static io.github.kafkalzw.testing.DictionaryCommands.id;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.PUMPS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.testing.DictionaryCommands;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.testing.TestBroker;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class UsageCommandIT {
  private static final FrameWriter WRITER = new FrameWriter(16, false, 1 << 20);

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final DictionaryCommands commands =
      new DictionaryCommands(broker, clients.dictionaryTopic());

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void saysHowEachTopicsRecordsAreHeldAndWhichDictionariesNothingNeeds() throws IOException {
    clients.store().publishAsCurrent(ORDERS, "orders");
    clients.store().publish(PUMPS);
    String data = broker.createTopic("used", 2, Map.of("retention.ms", "-1"));
    String empty = broker.createTopic(data + "-empty", 1);
    broker.produce(
        List.of(
            record(data, 0, 1_000, ORDER),
            record(data, 0, 9_000, frameFor(ORDERS)),
            record(data, 0, 3_000, frameFor(ORDERS)),
            record(data, 0, 4_000, null),
            record(data, 1, 5_000, frameFor(ORDERS)),
            record(data, 1, 6_000, WRITER.write(new byte[500], null)),
            record(data, 1, 7_000, new FrameWriter(16, true, 99).write(new byte[] {1}, null)),
            record(data, 1, 8_000, new byte[] {(byte) 0x8D})));

    assertThat(commands.succeeds("usage", "--topic", data + "(-empty.*)?").replaceAll(" +", " "))
        .contains(
            data + " plain 1 1970-01-01T00:00:01Z 0:0\n",
            data + " record mode 1 1970-01-01T00:00:06Z 1:1\n",
            data + " " + id(ORDERS) + " 3 1970-01-01T00:00:09Z 0:2 1:0\n",
            empty + " - 0 - -\n",
            id(ORDERS) + " in service 3 orders\n",
            "Topics: 2. Records: 8. Frames: 6, of which 3 need a dictionary.",
            "No record that was read needs " + id(PUMPS) + ".");
    String expected =
        """
        {"topics": [{"topic": "%s", "records": 8, "frames": 6, "tombstones": 1, "plain": 1,
           "escaped": 1, "recordMode": 1, "unreadable": 1, "unopened": null, "dictionaries": [
             {"id": "%2$s", "records": 3, "latest": "1970-01-01T00:00:09Z",
              "lastOffsets": {"0": 2, "1": 0}}]}],
         "dictionaries": [
           {"id": "%2$s", "standing": "in service", "records": 3, "currentFor": ["orders"]},
           {"id": "%3$s", "standing": "in service", "records": 0, "currentFor": []}],
         "unneeded": ["%3$s"]}"""
            .formatted(data, id(ORDERS), id(PUMPS));
    assertThat(json(data)).isEqualTo(new ObjectMapper().readTree(expected));
  }

  @Test
  void usageAndCheckFindAMissingDictionaryInsideEachKindOfFrame() throws IOException {
    var outer = clients.store().publish(ORDERS.salted());
    byte[] inner = frameFor(ORDERS);
    byte[] padded = Arrays.copyOf(inner, inner.length + 400);
    byte[] inDictionaryFrame = WRITER.write(concat(inner, ORDER, ORDER), outer);
    assertThat(SampleDictionaries.dictionaryOf(inDictionaryFrame)).hasValue(outer.id());
    String data = broker.createTopic("wrapped", 1);
    broker.produce(
        data,
        List.of(
            WRITER.write(inner, null),
            new FrameWriter(16, true, 1 << 20).write(WRITER.write(inner, null), null),
            WRITER.write(padded, null),
            inDictionaryFrame));

    assertThat(commands.fails("check", "--topic", data))
        .contains(id(ORDERS) + " is not on the dictionary topic", "4 records of " + data);
    assertThat(json(data).get("dictionaries"))
        .map(use -> use.get("id").asText() + use.get("standing") + use.get("records"))
        .containsExactly(id(outer) + "\"in service\"1", id(ORDERS) + "\"missing\"4");
  }

  @Test
  void binaryRecordsThatStartLikeFramesAreNotTakenForThem() throws IOException {
    clients.store().publish(ORDERS);
    var random = new Random(1);
    String data = broker.createTopic("binary", 1);
    broker.produce(
        data,
        Stream.generate(() -> new byte[40])
            .limit(5_000)
            .peek(random::nextBytes)
            .map(record -> WRITER.write(record, null))
            .toList());

    assertThat(commands.succeeds("check", "--topic", data)).startsWith("No findings");
    JsonNode topic = json(data).get("topics").get(0);
    assertThat(topic.get("dictionaries")).isEmpty();
    assertThat(topic.get("unopened").isNull()).isTrue();
    assertThat(topic.get("escaped").asInt())
        .isPositive()
        .isEqualTo(5_000 - topic.get("plain").asInt());
  }

  @Test
  void aPatternThatMatchesNothingIsAnErrorAndNothingIsCreated() {
    String data = broker.createTopic("plain", 1);

    assertThat(commands.succeeds("usage", "--topic", data)).contains("Frames: 0");
    assertThat(commands.fails("usage", "--topic", data, "--topic", "ordres")).contains("'ordres'");
    assertThat(commands.run("usage", "--topic", "*").status()).isEqualTo(2);
    assertThat(broker.topicExists(clients.dictionaryTopic())).isFalse();
  }

  private JsonNode json(String topic) throws IOException {
    return new ObjectMapper().readTree(commands.succeeds("usage", "--json", "--topic", topic));
  }

  private static byte[] concat(byte[]... parts) {
    var whole = new ByteArrayOutputStream();
    Stream.of(parts).forEach(whole::writeBytes);
    return whole.toByteArray();
  }

  private static ProducerRecord<byte[], byte[]> record(
      String topic, int partition, long time, byte[] value) {
    return new ProducerRecord<>(topic, partition, time, null, value);
  }
}
