package io.github.kafkalzw.upgrade;

import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static io.github.kafkalzw.upgrade.Release.CURRENT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchException;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.errors.DeserializationExceptionHandler;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The releases that know only version 1, on a topic whose dictionary has version 2. */
@Tag("upgrade")
class DictionaryVersion2IT {
  private static final String VERSION_2 = "lzw.dictionary.version=2";

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final DictionaryStore store = clients.store();
  private final String topic = broker.createTopic("orders", 1);
  private final List<Writer> writers = new ArrayList<>();
  private int seed;

  /** Keeps all that it writes. */
  private final class Writer {
    final Serde<byte[]> serde;
    final List<byte[]> records = new ArrayList<>();
    final List<byte[]> values = new ArrayList<>();

    Writer(Release release, String... settings) throws ReflectiveOperationException {
      serde = release.serde(clients.settings(settings), false);
      writers.add(this);
    }

    /** Returns the dictionary of the last frame. */
    OptionalInt write(int count) {
      for (byte[] record : SampleRecords.orders(count, seed++)) {
        records.add(record);
        values.add(serde.serializer().serialize(topic, record));
      }
      return dictionaryOf(values.get(values.size() - 1));
    }

    void assertIsReadBy(Release release, int from) throws ReflectiveOperationException {
      try (var reader = release.serde(clients.settings(), false)) {
        for (int i = from; i < values.size(); i++) {
          assertThat(reader.deserializer().deserialize(topic, values.get(i)))
              .isEqualTo(records.get(i));
        }
      }
    }
  }

  @AfterEach
  void closeClients() {
    writers.forEach(writer -> writer.serde.close());
    clients.close();
  }

  @ParameterizedTest
  @MethodSource(Release.EACH)
  void oldWritersStayReadableAndThePointerSettles(Release release) throws Exception {
    Writer early = new Writer(release);
    patiently().until(() -> early.write(300).isPresent());
    Writer ours = new Writer(CURRENT, VERSION_2);
    patiently()
        .until(
            () -> {
              early.write(20);
              return ours.write(1_000).equals(OptionalInt.of(pointer().hash().id()))
                  && pointer().sampleBytes() == Pointer.SETTLED;
            });
    Pointer settled = pointer();
    assertThat(store.read(store.finder().locate(settled.hash().id())).version()).isEqualTo(2);

    // Each old writer gets more than a full sample, for as long as two new writers take to start.
    Writer late = new Writer(release, "lzw.dictionary.learn=continuous");
    for (int i = 0; i < 2; i++) {
      early.write(15_000);
      late.write(15_000);
      Writer byDefault = new Writer(CURRENT);
      patiently()
          .until(
              () -> {
                early.write(200);
                late.write(200);
                return byDefault.write(1).equals(OptionalInt.of(settled.hash().id()));
              });
    }

    assertThat(pointer()).isEqualTo(settled);
    assertThat(late.write(1)).isEmpty();
    for (Writer writer : writers) {
      writer.assertIsReadBy(CURRENT, 0);
    }
    early.assertIsReadBy(release, 0);
    late.assertIsReadBy(release, 0);
  }

  @ParameterizedTest
  @MethodSource(Release.EACH)
  void anOldReaderSaysToUpgradeAndSkipsNothingAndDictionaryUseLeadsBack(Release release)
      throws Exception {
    List<byte[]> sample = SampleRecords.orders(3_000, 1);
    Dictionary first = store.publishAsCurrent(DictionaryTrainer.train(sample, 16), topic);
    Dictionary second =
        store.publishAsCurrent(
            DictionaryTrainer.train(sample, TrainingOptions.of(16).withVersion(2)), topic);
    Writer ours = new Writer(CURRENT, VERSION_2);
    Writer old = new Writer(release);
    old.write(1);
    patiently().until(() -> ours.write(1).equals(OptionalInt.of(second.id())));

    byte[] frame = ours.values.get(ours.values.size() - 1);
    try (var serde = release.serde(clients.settings(), false)) {
      Deserializer<byte[]> reader = serde.deserializer();
      Exception refusal = catchException(() -> reader.deserialize(topic, frame));
      assertThat(refusal)
          .hasMessageContaining("upgrade kafka-lzw")
          .isNotInstanceOf(release.type("serde.MalformedFrameException"));
      assertThat(handle(release, frame, refusal))
          .isEqualTo(DeserializationExceptionHandler.Result.FAIL);
    }
    assertThat(dictionary(release, "list")).contains("newer format");
    assertThat(dictionary(CURRENT, "list"))
        .containsPattern(Dictionary.formatId(second.id()) + " .* 2\n");

    dictionary(CURRENT, "use", Dictionary.formatId(first.id()), "--topic", topic);
    patiently().until(() -> ours.write(1).equals(OptionalInt.of(first.id())));
    int sinceThen = ours.values.size() - 1;
    patiently().until(() -> old.write(1).equals(OptionalInt.of(first.id())));
    ours.write(100);

    ours.assertIsReadBy(release, sinceThen);
    ours.assertIsReadBy(CURRENT, 0);
    old.assertIsReadBy(release, 0);
  }

  private Pointer pointer() {
    store.list();
    return store.finder().current(topic).orElseThrow().pointer();
  }

  private DeserializationExceptionHandler.Result handle(
      Release release, byte[] frame, Exception refusal) throws ReflectiveOperationException {
    var handler =
        (DeserializationExceptionHandler)
            release.type("streams.errors.LzwExceptionHandler").getConstructor().newInstance();
    handler.configure(Map.of());
    return handler
        .handleError(null, new ConsumerRecord<>(topic, 0, 0, null, frame), refusal)
        .result();
  }

  private String dictionary(Release release, String... args) {
    List<String> all = new ArrayList<>(List.of("dictionary"));
    all.addAll(List.of(args));
    all.addAll(List.of("--bootstrap-server", broker.bootstrapServers()));
    all.addAll(List.of("--dictionary-topic", clients.dictionaryTopic()));
    return release.run(all.toArray());
  }
}
