package io.github.kafkalzw.upgrade;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.PUMPS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static io.github.kafkalzw.upgrade.Release.CURRENT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each version reads what the others have stored. */
@Tag("upgrade")
class StoredDataIT {
  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  @TempDir private Path folder;

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @ParameterizedTest
  @MethodSource(Release.EACH)
  void keysAndRecordModeHaveTheSameBytesInBoth(Release release) throws Exception {
    for (boolean isKey : List.of(true, false)) {
      for (int bits : List.of(9, 16, 20)) {
        try (var old = release.serde(Map.of("lzw.bits", bits), isKey);
            var ours = CURRENT.serde(Map.of("lzw.bits", bits, "lzw.effort", "best"), isKey)) {
          for (byte[] record : variedRecords()) {
            assertThat(ours.serializer().serialize("t", record))
                .isEqualTo(old.serializer().serialize("t", record));
          }
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aTrainedDictionaryAndTheFramesThatAnyVersionWritesWithItAreReadByAll(Release trainer)
      throws Exception {
    Path dictionary = folder.resolve("orders.lzwd");
    trainer.run("train", "--input", linesFile(), "--output", dictionary);
    Map<String, Object> plain = Map.of("lzw.dictionary.path", dictionary.toString());

    for (Release old : Release.released()) {
      for (boolean checksum : List.of(false, true)) {
        assertReads(old, CURRENT, plain, Map.of("lzw.checksum", checksum));
        assertReads(CURRENT, old, plain, Map.of("lzw.checksum", checksum));
      }
      assertReads(old, CURRENT, plain, Map.of("lzw.effort", "best"));
    }
  }

  @ParameterizedTest
  @MethodSource(Release.BOTH_WAYS)
  void compressedFilesOfEveryCodecAreRestored(Release writer, Release reader) throws IOException {
    Path original = linesFile();
    for (String codec : List.of("lzw", "lz78", "huffman", "keyword")) {
      Path compressed = folder.resolve(codec + ".lzw");
      Path restored = folder.resolve(codec);
      writer.run("compress", "--codec", codec, original, "--output", compressed);
      reader.run("decompress", compressed, "--output", restored);

      assertThat(Files.size(compressed)).isLessThan(Files.size(original));
      assertThat(restored).hasSameBinaryContentAs(original);
    }
  }

  @ParameterizedTest
  @MethodSource(Release.BOTH_WAYS)
  void aBackupIsImportedWithItsPointers(Release exporter, Release importer) throws Exception {
    clients.store().publishAsCurrent(ORDERS, "orders");
    clients.store().publishAsCurrent(PUMPS, "pumps");
    String restored = TestBroker.uniqueName("restored");

    onTopic(exporter, clients.dictionaryTopic(), "export", "--output", folder);
    onTopic(importer, restored, "import", folder);

    try (var serde = importer.serde(clients.settings("lzw.dictionary.topic=" + restored), false)) {
      assertThat(serde.deserializer().deserialize("orders", frameFor(ORDERS))).isEqualTo(ORDER);
      awaitFrame(serde.serializer(), "orders", ORDERS);
    }
    assertThat(onTopic(exporter, restored, "list")).containsPattern("pumps +pumps");
  }

  @ParameterizedTest
  @MethodSource(Release.EACH)
  void anOldAndANewWriterLearnOnOneCrowdedTopicAtOnceAndBothReadItAll(Release release)
      throws Exception {
    DictionaryStore store = clients.store();
    store.publish(PUMPS);
    for (int i = 0; i < 70; i++) {
      store.point(new Pointer("pumps-" + i, DictionaryHash.of(PUMPS), Pointer.SETTLED));
    }
    assertThat(broker.readAll(clients.dictionaryTopic()))
        .anyMatch(r -> Arrays.equals(r.key(), "index".getBytes(UTF_8)));
    String topic = broker.createTopic("orders", 1);
    List<byte[]> sent = new ArrayList<>();

    try (var old = release.serde(clients.settings(), false);
        var ours = CURRENT.serde(clients.settings(), false)) {
      patiently()
          .until(
              () -> {
                OptionalInt first = write(old.serializer(), topic, sent);
                OptionalInt second = write(ours.serializer(), topic, sent);
                boolean settled =
                    store.list().size() > 1
                        && store
                            .finder()
                            .current(topic)
                            .filter(c -> c.pointer().sampleBytes() == Pointer.SETTLED)
                            .isPresent();
                return settled && first.isPresent() && first.equals(second);
              });
    }

    for (Release reader : Release.values()) {
      List<ConsumerRecord<byte[], byte[]>> read =
          broker.readAll(topic, reader.serde(clients.settings(), false).deserializer());
      assertThat(read).hasSameSizeAs(sent);
      for (int i = 0; i < sent.size(); i++) {
        assertThat(read.get(i).value()).isEqualTo(sent.get(i));
      }
    }
  }

  /** Returns the dictionary of the last frame. */
  private OptionalInt write(Serializer<byte[]> serializer, String topic, List<byte[]> sent) {
    List<byte[]> records = SampleRecords.orders(1_500, sent.size());
    List<byte[]> values =
        records.stream().map(record -> serializer.serialize(topic, record)).toList();
    broker.produce(topic, values);
    sent.addAll(records);
    return dictionaryOf(values.get(values.size() - 1));
  }

  private static void assertReads(
      Release reader, Release writer, Map<String, Object> shared, Map<String, Object> own)
      throws Exception {
    Map<String, Object> settings = new HashMap<>(shared);
    settings.putAll(own);
    try (var writing = writer.serde(settings, false);
        var reading = reader.serde(shared, false)) {
      assertThat(dictionaryOf(writing.serializer().serialize("t", ORDER))).isPresent();
      for (byte[] record : variedRecords()) {
        byte[] value = writing.serializer().serialize("t", record);
        assertThat(reading.deserializer().deserialize("t", value)).isEqualTo(record);
      }
    }
  }

  private String onTopic(Release release, String dictionaryTopic, Object... args) {
    List<Object> all = new ArrayList<>(List.of("dictionary"));
    all.addAll(List.of(args));
    all.addAll(
        List.of(
            "--bootstrap-server",
            broker.bootstrapServers(),
            "--dictionary-topic",
            dictionaryTopic));
    return release.run(all.toArray());
  }

  /** Every fifth is long and repeats itself, so that a dictionary has use for repeats. */
  private Path linesFile() throws IOException {
    List<String> lines = new ArrayList<>();
    for (byte[] order : SampleRecords.orders(4_000, 3)) {
      lines.add(
          ("at 2024-05-17T09:41:07Z " + new String(order, UTF_8))
              .repeat(lines.size() % 5 == 0 ? 12 : 1));
    }
    return Files.write(folder.resolve("orders.txt"), lines);
  }

  /** Records that fit a dictionary of orders well, badly and not at all, from empty to 300 kB. */
  private static List<byte[]> variedRecords() {
    List<byte[]> records = new ArrayList<>(SampleRecords.orders(200, 5));
    records.addAll(SampleRecords.pumpLogs(50, 5));
    var random = new Random(5);
    for (int count = 1; count < 2_000; count += 1 + count / 3) {
      var joined = new ByteArrayOutputStream();
      SampleRecords.orders(count, count).forEach(joined::writeBytes);
      records.add(joined.toByteArray());
      records.add(new String(ORDER, UTF_8).repeat(count).getBytes(UTF_8));
      byte[] noise = new byte[count];
      random.nextBytes(noise);
      records.add(noise);
    }
    records.add(new byte[0]);
    records.add(new byte[] {(byte) 0x81, 1, 2});
    return records;
  }
}
