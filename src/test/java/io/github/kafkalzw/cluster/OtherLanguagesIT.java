package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.cluster.Cluster.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.cluster.OtherWriter.Written;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.testing.SampleRecords;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.serialization.Deserializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;

/**
 * Python's and Go's writers, side by side on three brokers. {@code .ci/try-clients} names a folder
 * that has an {@link OtherWriter}'s program {@code write-LANGUAGE} for each, and each reader's
 * example as {@code print-LANGUAGE}.
 */
@EnabledIfEnvironmentVariable(
    named = OtherLanguagesIT.PROGRAMS,
    matches = ".+",
    disabledReason = "It needs the programs that .ci/try-clients installs")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class OtherLanguagesIT {
  static final String PROGRAMS = "KAFKA_LZW_PROGRAMS";

  private static final String DEFAULT_DICTIONARIES = "_lzw_dictionaries";
  private static final Map<String, String> COMPACT = Map.of("cleanup.policy", "compact");
  private static final Dictionary FIRST = SampleDictionaries.ORDERS;
  private static final long PAST_THE_PERMIT_MS = 62_000;
  private static final List<String> RECORDS =
      SampleRecords.orders(500, 5).stream().map(record -> new String(record, UTF_8)).toList();

  @TempDir private static Path folder;
  private static Cluster cluster;
  private static final List<AutoCloseable> OPENED = new ArrayList<>();

  /** These two are frozen first, so that their minute passes while the other tests run. */
  private static Pair frozen;

  private static long frozenAt;

  @BeforeAll
  static void start() throws IOException {
    Files.write(folder.resolve("records"), RECORDS);
    cluster = new Cluster();
    frozen = new Pair(cluster.createTopic("dictionaries", COMPACT, 2, 3, 1), 2, 3, 1);
    frozen.moveTo(FIRST);
    frozen.writers.forEach(writer -> writer.process().freeze());
    frozenAt = System.currentTimeMillis();
  }

  @AfterAll
  static void stop() throws Exception {
    try {
      for (AutoCloseable opened : OPENED) {
        opened.close();
      }
    } finally {
      cluster.close();
    }
  }

  @Test
  @Order(1)
  void whatBothWroteAcrossAChangeOfDictionaryIsReadByJavaAndAllThreeReaders() {
    cluster.create(new NewTopic(DEFAULT_DICTIONARIES, 1, (short) 3).configs(COMPACT));
    var pair = new Pair(DEFAULT_DICTIONARIES, 2, 3, 1);
    pair.awaitStatus("learning");
    List<Dictionary> trained = new ArrayList<>();
    for (OtherWriter writer : pair.writers) {
      String brokers = cluster.clients().bootstrapServers();
      Cli run =
          Cli.run("train", "--topic", writer.topic(), "--publish", "--bootstrap-server", brokers);
      assertThat(run.status()).withFailMessage(run::toString).isZero();
      DictionaryStore store = pair.clients.store();
      store.list();
      for (Pointer pointer : store.pointers()) {
        if (pointer.topic().equals(writer.topic())) {
          trained.add(store.read(store.finder().locate(pointer.hash().id())));
        }
      }
      writer.awaitWriting(trained.get(trained.size() - 1));
    }
    Dictionary second =
        DictionaryTrainer.train(
            SampleRecords.orders(5_000, 1), TrainingOptions.of(16).withVersion(2));
    assertThat(second.version()).isEqualTo(2);
    pair.moveTo(second);

    for (int i = 0; i < trained.size(); i++) {
      OtherWriter writer = pair.writers.get(i);
      List<Written> written = pair.stopAndRead(writer);
      assertThat(written.stream().map(Written::dictionary).distinct())
          .containsExactly(OptionalInt.empty(), idOf(trained.get(i)), idOf(second));
      String expected = written.stream().map(w -> recordOf(w) + "\n").collect(joining());
      for (String language : List.of("python", "node", "go")) {
        assertThat(print(language, writer.topic(), written.size()))
            .as(language)
            .isEqualTo(expected);
      }
    }
  }

  /** Broker 1 leads one dictionary topic, and has the only copy of another. */
  @Test
  @Order(2)
  void theyOutlastAKilledLeaderAndGiveUpADictionaryThatIsLostUntilItIsImported() {
    var led = new Pair(cluster.createTopic("dictionaries", COMPACT, 1, 2, 3), 2, 3, 1);
    var emptied = new Pair(cluster.createTopic("dictionaries", COMPACT, 1), 3);
    led.moveTo(FIRST);
    emptied.moveTo(FIRST);
    Path backup = folder.resolve("backup");
    emptied.cli.run(0, "export", "--output", backup);

    cluster.emptyDisk(1);
    cluster.awaitFenced();
    Dictionary next = FIRST.salted();
    led.moveTo(next);
    for (OtherWriter writer : led.writers) {
      assertThat(led.stopAndRead(writer)).last().matches(w -> w.dictionary().equals(idOf(next)));
    }

    cluster.heal();
    assertThat(cluster.clients().readAll(emptied.dictionaries)).isEmpty();
    // Other records take the same offsets.
    DictionaryStore store = emptied.clients.store();
    Stream.iterate(SampleDictionaries.PUMPS, Dictionary::salted).limit(4).forEach(store::publish);
    emptied.awaitStatus("unreachable");
    long lostFrom = System.currentTimeMillis();
    emptied.awaitStatus("unreachable");
    long lostUntil = System.currentTimeMillis();
    emptied.cli.run(0, "import", backup);
    emptied.writers.forEach(writer -> writer.awaitWriting(FIRST));
    for (OtherWriter writer : emptied.writers) {
      assertThat(emptied.stopAndRead(writer))
          .filteredOn(w -> w.encodedAfter() > lostFrom && w.encodedAfter() < lostUntil)
          .isNotEmpty()
          .allMatch(w -> w.dictionary().isEmpty());
    }
  }

  @Test
  @Order(3)
  void frozenPastTheirMinuteTheyWriteNoFrameWithWhatWasRetiredMeanwhile() {
    cluster.heal();
    frozen.cli.run(0, "retire", Dictionary.formatId(FIRST.id()));
    eventually("the minute's end")
        .until(() -> System.currentTimeMillis() > frozenAt + PAST_THE_PERMIT_MS);
    long thawedAt = System.currentTimeMillis();
    frozen.writers.forEach(writer -> writer.process().thaw());
    frozen.awaitStatus("learning");
    Dictionary next = FIRST.salted();
    frozen.moveTo(next);

    for (OtherWriter writer : frozen.writers) {
      assertThat(
              frozen.stopAndRead(writer).stream()
                  .filter(w -> w.encodedAfter() >= thawedAt)
                  .map(Written::dictionary)
                  .distinct())
          .containsExactly(OptionalInt.empty(), idOf(next));
    }
  }

  private static String print(String language, String topic, int count) {
    String program = program("print-" + language).toString();
    String broker = String.valueOf(cluster.clientConfig(2).get("bootstrap.servers"));
    try (var reader = ChildProcess.start(new ProcessBuilder(program, broker, topic, "" + count))) {
      assertThat(reader.awaitExit()).as(reader::err).isZero();
      return reader.out();
    }
  }

  private static Path program(String name) {
    return Path.of(System.getenv(PROGRAMS), name);
  }

  private static String recordOf(Written written) {
    return RECORDS.get(written.number() % RECORDS.size());
  }

  private static OptionalInt idOf(Dictionary dictionary) {
    return OptionalInt.of(dictionary.id());
  }

  /** A writer in each language, with a data topic each and one dictionary topic. */
  private static final class Pair {
    final String dictionaries;
    final LzwClients clients;
    final DictionaryCli cli;
    final List<OtherWriter> writers = new ArrayList<>();

    Pair(String dictionaries, Integer... dataReplicas) {
      this.dictionaries = dictionaries;
      clients = new LzwClients(cluster.clientConfig(2, 3), dictionaries);
      cli = new DictionaryCli(cluster.clients(), dictionaries);
      for (String language : List.of("python", "go")) {
        String topic = cluster.createTopic(language, Map.of(), dataReplicas);
        Path program = program("write-" + language);
        writers.add(
            new OtherWriter(
                program, cluster.clients(), dictionaries, topic, folder.resolve("records")));
      }
      OPENED.addAll(writers);
      OPENED.add(clients);
    }

    void awaitStatus(String status) {
      writers.forEach(writer -> writer.awaitStatus(status));
    }

    void moveTo(Dictionary dictionary) {
      DictionaryStore store = clients.store();
      writers.forEach(writer -> store.publishAsCurrent(dictionary, writer.topic()));
      writers.forEach(writer -> writer.awaitWriting(dictionary));
    }

    /** A new deserializer of Java's must read every record. */
    List<Written> stopAndRead(OtherWriter writer) {
      List<Written> written = writer.stop();
      Deserializer<byte[]> java = clients.deserializer();
      for (Written one : written) {
        assertThat(java.deserialize(writer.topic(), one.value()))
            .asString(UTF_8)
            .isEqualTo(recordOf(one));
      }
      return written;
    }
  }
}
