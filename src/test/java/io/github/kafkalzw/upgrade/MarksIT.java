package io.github.kafkalzw.upgrade;

import static io.github.kafkalzw.testing.DictionaryCommands.id;
import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.PUMPS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.IndexRecord;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.testing.DictionaryCommands;
import io.github.kafkalzw.testing.LiveTopic;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Retiring and deleting among writers and readers of the releases that know no marks. */
@Tag("upgrade")
class MarksIT {
  private static final DictionaryHash HASH = DictionaryHash.of(ORDERS);
  private static final String FOLLOWS = "lzw.dictionary.learn=off";

  /** Three of every writer's rounds. */
  private static final Duration ROUNDS = Duration.ofSeconds(6);

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final DictionaryStore store = clients.store();
  private final DictionaryCommands commands =
      new DictionaryCommands(broker, clients.dictionaryTopic());
  private final LiveTopic orders = new LiveTopic(broker, SampleRecords.orders(20_000, 5));

  @BeforeEach
  void publish() {
    store.publishAsCurrent(ORDERS, orders.name());
  }

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @ParameterizedTest
  @MethodSource(Release.EACH)
  void anOldWriterThatPointsAtARetiredDictionarySettlesAndFollowsANewOne(Release old)
      throws Exception {
    try (Serde<byte[]> serde = old.serde(clients.settings(FOLLOWS), false);
        LiveTopic.Writer veteran = orders.write(serde.serializer()).trickle()) {
      Serializer<byte[]> follower = clients.serializer(FOLLOWS);
      awaitFrame(follower, orders.name(), ORDERS);
      patiently().until(veteran::dictionary, OptionalInt.of(ORDERS.id())::equals);

      commands.retireLongAgo(ORDERS);
      awaitFrame(follower, orders.name(), OptionalInt::isEmpty);
      patiently().until(() -> commands.succeeds("list").contains(orders.name() + " (retired)"));
      requireSettled(() -> dictionaryOf(follower).isEmpty() && veteran.dictionary().isPresent());
      assertThat(commands.succeeds("usage", "--topic", orders.name()))
          .containsPattern(id(ORDERS) + " +retired +[1-9][\\d,]* +" + orders.name());
      assertThat(commands.fails(delete())).contains("ignores the mark");

      try (LiveTopic.Writer learner = orders.write(clients.serializer())) {
        patiently().until(this::hasStoppedGrowing);
        learner.trickle();
        OptionalInt fresh = OptionalInt.of(store.pointers().get(0).hash().id());
        Callable<Boolean> agree =
            () ->
                List.of(learner.dictionary(), veteran.dictionary(), dictionaryOf(follower)).stream()
                    .allMatch(fresh::equals);
        patiently().until(agree);
        requireSettled(agree);
      }
      assertThat(orders.requireReadable(serde.deserializer())).isPositive();
    }
  }

  @ParameterizedTest
  @MethodSource(Release.EACH)
  void whatAnOldWriterPublishesAgainIsReadAndGoesOnceThatWriterHas(Release old) throws Exception {
    Serializer<byte[]> current = clients.serializer(FOLLOWS);
    awaitFrame(current, orders.name(), ORDERS);
    try (Serde<byte[]> serde =
        old.serde(clients.settings("lzw.dictionary.id=" + id(ORDERS)), false)) {
      awaitFrame(serde.serializer(), orders.name(), ORDERS);
      commands.retireLongAgo(ORDERS);
      commands.succeeds(delete());

      patiently().until(() -> commands.run("check").status() == 1);
      assertThat(commands.fails("check")).contains("Restart those that write " + orders.name());
      byte[] frame = awaitFrame(serde.serializer(), orders.name(), ORDERS);
      assertThat(clients.deserializer().deserialize(orders.name(), frame)).isEqualTo(ORDER);
      awaitFrame(current, orders.name(), OptionalInt::isEmpty);
      requireSettled(() -> dictionaryOf(current).isEmpty());
    }

    commands.succeeds(delete());
    requireSettled(() -> dictionaryOf(current).isEmpty());
    assertThat(commands.succeeds("check")).startsWith("No findings");
  }

  @ParameterizedTest
  @MethodSource(Release.EACH)
  void anOldReleaseReadsATopicAndABackupWithMarks(Release old, @TempDir Path backup)
      throws Exception {
    store.publish(PUMPS);
    crowd();
    commands.retireLongAgo(PUMPS);
    commands.succeeds("delete", PUMPS, "--yes", "--topic", orders.name());
    commands.succeeds("retire", ORDERS);
    commands.succeeds("export", "-o", backup);

    try (Serde<byte[]> serde = old.serde(clients.settings(), false)) {
      assertThat(serde.deserializer().deserialize("orders", frameFor(ORDERS))).isEqualTo(ORDER);
    }
    var elsewhere = new DictionaryCommands(broker, TestBroker.uniqueName("restored"));
    assertThat(old.run(elsewhere.call("import", backup))).contains("1 new", "0 failed");
  }

  @Test
  void theIndexRecordsOf110HideNoMarkFromAPinnedWriter() {
    Dictionary other = store.publish(ORDERS.salted());
    commands.succeeds("retire", ORDERS);
    crowd();
    Release.V1_1_0.run(commands.call("use", other, "--topic", "returns"));
    List<ConsumerRecord<byte[], byte[]>> records = broker.readAll(store.topic());
    ConsumerRecord<byte[], byte[]> last = records.get(records.size() - 1);
    assertThat(last.key()).asString(US_ASCII).isEqualTo(IndexRecord.KEY);
    assertThat(last.headers().lastHeader(Mark.HEADER)).isNull();

    Serializer<byte[]> pinned = clients.serializer("lzw.dictionary.id=" + id(ORDERS));
    patiently().during(ROUNDS).until(() -> dictionaryOf(pinned).isEmpty());
    assertThat(broker.readAll(store.topic()))
        .as("an index record with marks")
        .hasSize(records.size() + 1);

    commands.succeeds("use", ORDERS);
    awaitFrame(pinned, orders.name(), ORDERS);
  }

  private boolean hasStoppedGrowing() {
    store.list();
    return store.pointers().stream()
        .anyMatch(p -> !p.hash().equals(HASH) && p.sampleBytes() == Pointer.SETTLED);
  }

  /** The condition holds for some rounds, in which nobody writes to the dictionary topic. */
  private void requireSettled(Callable<Boolean> condition) {
    int before = broker.readAll(store.topic()).size();
    patiently().during(ROUNDS).until(condition);
    assertThat(broker.readAll(store.topic())).hasSize(before);
  }

  private OptionalInt dictionaryOf(Serializer<byte[]> writer) {
    return SampleDictionaries.dictionaryOf(writer.serialize(orders.name(), ORDER));
  }

  private Object[] delete() {
    return new Object[] {"delete", ORDERS, "--yes", "--topic", orders.name()};
  }

  private void crowd() {
    var filler =
        new ProducerRecord<byte[], byte[]>(store.topic(), StoreFormat.pointerKey("x"), null);
    broker.produce(Collections.nCopies(IndexRecord.CROWDED, filler));
  }
}
