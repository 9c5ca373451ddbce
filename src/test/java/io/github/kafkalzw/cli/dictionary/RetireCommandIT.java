package io.github.kafkalzw.cli.dictionary;

import static io.github.kafkalzw.testing.DictionaryCommands.id;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.PUMPS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.serde.DictionaryUnavailableException;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.store.format.StoreRecord.Published;
import io.github.kafkalzw.testing.DictionaryCommands;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code dictionary retire}, and what the other commands make of a mark. */
class RetireCommandIT {
  private static final DictionaryHash HASH = DictionaryHash.of(ORDERS);

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final LzwClients elsewhere = new LzwClients(broker.clientConfig());
  private final DictionaryStore store = clients.store();
  private final DictionaryCommands commands =
      new DictionaryCommands(broker, clients.dictionaryTopic());
  private final DictionaryCommands restored =
      new DictionaryCommands(broker, elsewhere.dictionaryTopic());
  private final String data = broker.createTopic("orders", 1);

  @TempDir private Path folder;

  @BeforeEach
  void publish() {
    store.publishAsCurrent(ORDERS, data);
  }

  @AfterEach
  void closeClients() {
    clients.close();
    elsewhere.close();
  }

  @Test
  void aRetiredDictionaryIsStillReadAndUseTakesItBack() {
    assertThat(commands.fails("retire", ORDERS, "0badf00d")).contains("0badf00d");
    assertThat(commands.run("use", ORDERS).status()).as("it is still in service").isEqualTo(2);

    assertThat(commands.succeeds("retire", ORDERS)).contains("no longer current for " + data);
    assertThat(commands.succeeds("retire", ORDERS)).contains("has been retired since");
    assertThat(commands.succeeds("list")).containsPattern("\\(retired\\) +1\n$");
    assertThat(commands.succeeds("check")).startsWith("No findings");
    assertThat(clients.deserializer().deserialize(data, frameFor(ORDERS))).isEqualTo(ORDER);

    assertThat(commands.succeeds("use", ORDERS, "--topic", data)).contains("back in service");
    store.list();
    assertThat(store.marks().standing(HASH)).isEqualTo(Standing.IN_SERVICE);
    assertThat(store.pointers()).extracting(Pointer::hash).containsExactly(HASH);
  }

  @Test
  void aBackupKeepsADictionaryRetiredButUndoesNoLaterUse() {
    commands.succeeds("export", "-o", folder);
    commands.succeeds("retire", ORDERS);
    commands.succeeds("export", "-o", folder);

    restored.succeeds("import", folder);
    assertThat(restored.succeeds("list")).containsPattern("  \\(retired\\) +1\n$");

    restored.succeeds("use", ORDERS);
    restored.succeeds("import", folder);
    assertThat(restored.succeeds("list")).doesNotContain("retired");
  }

  @Test
  void aDeletedDictionaryIsLeftOutOfBackupsAndRestores() throws IOException {
    store.publish(PUMPS);
    commands.succeeds("export", "-o", folder);
    Path file = folder.resolve(id(ORDERS) + ".lzwd");
    Path copy = Files.copy(file, folder.resolve("copy"));
    delete();

    assertThat(commands.succeeds("check", "--topic", data)).startsWith("No findings in 1 dict");
    assertThat(commands.fails("use", ORDERS, "--topic", data)).contains("is deleted");
    assertThat(commands.succeeds("import", folder)).contains("Passed over " + file, "0 new");
    assertThat(commands.succeeds("export", "-o", folder))
        .contains("Remove " + file, "Remove " + copy)
        .doesNotContain(id(PUMPS));
    assertThat(file).exists();
    commands.succeeds("export", "-o", folder.resolve("new"));
    assertThat(folder.resolve("new").resolve(file.getFileName())).doesNotExist();

    assertThat(restored.succeeds("import", folder)).contains("1 new", "2 passed over");
    assertThat(elsewhere.store().list())
        .extracting(StoredDictionary::hash)
        .containsExactly(DictionaryHash.of(PUMPS));
    assertThatThrownBy(
            () ->
                elsewhere
                    .deserializer("lzw.dictionary.wait.ms=3000")
                    .deserialize(data, frameFor(ORDERS)))
        .isInstanceOf(DictionaryUnavailableException.class)
        .hasMessageContaining("was deleted");

    assertThat(restored.succeeds("retire", ORDERS, "--undelete")).contains("bytes are gone");
    restored.succeeds("import", folder);
    assertThat(elsewhere.deserializer().deserialize(data, frameFor(ORDERS))).isEqualTo(ORDER);
  }

  @Test
  void aDeletionCanBeUndoneUntilCompaction() {
    delete();
    broker.produce(data, List.of(frameFor(ORDERS)));
    assertThat(commands.fails("check", "--topic", data))
        .contains("is deleted, but is needed by 1 record", "retire " + id(ORDERS) + " --undelete");
    assertThat(commands.succeeds("retire", ORDERS)).contains("is deleted already");

    assertThat(commands.succeeds("retire", ORDERS, "--undelete")).contains("back on the topic");
    assertThat(commands.succeeds("check", "--topic", data)).startsWith("No findings");
  }

  @Test
  void oneThatIsPublishedAgainIsReadAndCanBeDeletedAgain() {
    delete();
    var again = new Published(HASH, data, ORDERS.toBytes());
    broker.produce(
        List.of(
            new ProducerRecord<>(store.topic(), StoreFormat.key(again), StoreFormat.value(again))));

    assertThat(clients.deserializer().deserialize(data, frameFor(ORDERS))).isEqualTo(ORDER);
    assertThat(commands.fails("check")).contains("Restart those that write " + data);
    assertThat(commands.fails("delete", ORDERS, "--topic", data)).contains("Answer yes");
    commands.succeeds("delete", ORDERS, "--topic", data, "--yes");
    assertThat(commands.succeeds("check")).startsWith("No findings");
  }

  @Test
  void onATopicOfAnOlderReleaseDeleteSaysWhatToRun() {
    String old = broker.createTopic("old", 1, Map.of("cleanup.policy", "compact"));
    clients.store("lzw.dictionary.topic=" + old).publish(ORDERS);
    var there = new DictionaryCommands(broker, old);
    there.retireLongAgo(ORDERS);

    assertThat(there.succeeds("delete", ORDERS, "--topic", data, "--yes"))
        .contains("may never come", old + " --add-config max.compaction.lag.ms=60000");
  }

  private void delete() {
    commands.retireLongAgo(ORDERS);
    commands.succeeds("delete", ORDERS, "--topic", data, "--yes");
  }
}
