package io.github.kafkalzw.cli.dictionary;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.PUMPS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.apache.kafka.common.acl.AclOperation.CREATE;
import static org.apache.kafka.common.acl.AclOperation.DESCRIBE_CONFIGS;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;
import static org.apache.kafka.common.resource.ResourceType.TOPIC;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.SecuredBroker;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DictionaryCommandIT {
  private static final String ORDERS_ID = Dictionary.formatId(ORDERS.id());

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final DictionaryStore store = clients.store();

  @TempDir private Path folder;

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void listAndShowTellWhatEachDictionaryIsAndWhereItIsCurrent() {
    store.publishAsCurrent(ORDERS, "orders");
    Dictionary newer = store.publishAsCurrent(ORDERS.salted(), "orders");

    assertThat(succeeds(run("list")).lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith("ID"),
            line ->
                assertThat(line)
                    .matches(ORDERS_ID + " +16 +" + ORDERS.entries() + " .*B +\\S+Z +orders +- +1"),
            line ->
                assertThat(line).matches(Dictionary.formatId(newer.id()) + ".* orders +orders +1"));
    assertThat(succeeds(run("show", ORDERS_ID)))
        .contains(
            DictionaryHash.of(ORDERS).hex(),
            ORDERS.entries() + " of 65536",
            "Trained on:  orders",
            "Version:     1",
            "\"channel\":\"web\"}");
  }

  @Test
  void anExportRestoredToAnEmptySecuredClusterMakesOldFramesReadable() {
    store.publishAsCurrent(ORDERS, "orders");
    store.publish(PUMPS);
    var growing = new Pointer("pumps", DictionaryHash.of(PUMPS), 300_000);
    store.point(growing);
    Path backup = folder.resolve("backup");
    assertThat(succeeds(run("export", "-o", backup))).contains("2 new");
    assertThat(succeeds(run("export", "-o", backup))).contains("0 new, 2 there already");

    SecuredBroker other = SecuredBroker.shared();
    String user = other.newUser();
    String topic = clients.dictionaryTopic();
    Object[] restore = {
      "dictionary",
      "import",
      backup,
      "--dictionary-topic",
      topic,
      "--command-config",
      other.commandConfig(user, folder)
    };
    for (var right : List.of(READ, CREATE, DESCRIBE_CONFIGS, WRITE)) {
      assertThat(fails(Cli.run(restore), 1))
          .containsIgnoringCase("lacks the " + right.name().replace("_", "") + " right")
          .contains(topic);
      other.allow(user, TOPIC, topic, right);
    }
    assertThat(succeeds(Cli.run(restore))).contains("2 new");
    assertThat(succeeds(Cli.run(restore))).contains("0 new, 2 there already");

    try (var there = new LzwClients(other.clientConfig(user), topic)) {
      assertThat(there.deserializer().deserialize("orders", frameFor(ORDERS))).isEqualTo(ORDER);
      DictionaryStore restored = there.store();
      assertThat(restored.list())
          .extracting(StoredDictionary::origin)
          .containsExactlyInAnyOrder("orders", "");
      assertThat(restored.pointers()).isEqualTo(store.pointers()).contains(growing);
    }
    assertThat(
            clients
                .deserializer("bootstrap.servers=", "lzw.dictionary.path=" + backup)
                .deserialize("orders", frameFor(ORDERS)))
        .isEqualTo(ORDER);
  }

  @Test
  void onASecuredClusterLookingNeedsOnlyReadAndPublishingNamesWhatItLacks() throws IOException {
    SecuredBroker secured = SecuredBroker.shared();
    String user = secured.newUser();
    String topic = clients.dictionaryTopic();
    try (var asAdmin = new LzwClients(secured.superUser().clientConfig(), topic)) {
      asAdmin.store().publishAsCurrent(ORDERS, "orders");
    }
    String data = secured.superUser().createTopic("pumps", 1);
    secured.superUser().produce(data, SampleRecords.pumpLogs(3_000, 1));
    Path config = secured.commandConfig(user, folder);
    Files.writeString(config, "lzw.dictionary.topic=" + topic, StandardOpenOption.APPEND);
    secured.allow(user, TOPIC, topic, READ);
    secured.allow(user, TOPIC, data, READ);
    Object[] use = {
      "dictionary", "use", ORDERS_ID, "--topic", "returns", "--command-config", config
    };
    Object[] train = {"train", "--topic", data, "--publish", "--command-config", config};

    assertThat(succeeds(Cli.run("dictionary", "list", "--command-config", config)))
        .contains(ORDERS_ID);
    assertThat(succeeds(Cli.run("dictionary", "show", ORDERS_ID, "--command-config", config)))
        .contains(ORDERS_ID);
    assertThat(
            succeeds(
                Cli.run(
                    "dictionary", "export", "-o", folder.resolve("b"), "--command-config", config)))
        .contains("1 new");
    assertThat(fails(Cli.run(use), 1)).contains("lacks the DescribeConfigs right");
    secured.allow(user, TOPIC, topic, DESCRIBE_CONFIGS);
    assertThat(fails(Cli.run(train), 1)).contains("lacks the Write right");
    secured.allow(user, TOPIC, topic, WRITE);
    succeeds(Cli.run(use));
    succeeds(Cli.run(train));
    assertThat(succeeds(Cli.run("dictionary", "list", "--command-config", config)))
        .contains("orders,returns", data);
  }

  @Test
  void useTakesRunningWritersBackToAnOlderDictionary() {
    store.publishAsCurrent(ORDERS, "orders");
    Dictionary newer = store.publishAsCurrent(ORDERS.salted(), "orders");
    Serializer<byte[]> writer = clients.serializer();
    awaitFrame(writer, "orders", newer);

    assertThat(succeeds(run("use", ORDERS_ID, "--topic", "ordres"))).contains("which had none");
    assertThat(succeeds(run("use", ORDERS_ID, "--topic", "orders")))
        .contains("in place of " + Dictionary.formatId(newer.id()));

    assertThat(awaitFrame(writer, "orders", ORDERS)).isEqualTo(frameFor(ORDERS));
  }

  @Test
  void anImportLeavesATopicsCurrentDictionaryAlone() {
    store.publishAsCurrent(ORDERS, "orders");
    succeeds(run("export", ORDERS_ID, "-o", folder));
    store.publishAsCurrent(PUMPS, "orders");

    succeeds(run("import", folder));

    assertThat(store.list()).hasSize(2);
    assertThat(store.pointers())
        .extracting(Pointer::hash)
        .containsExactly(DictionaryHash.of(PUMPS));
  }

  @Test
  void aDamagedFileIsNamedAndTheRestOfTheBackupIsRestored() throws IOException {
    byte[] damaged = PUMPS.toBytes();
    damaged[damaged.length / 2] ^= 1;
    Files.write(folder.resolve("a-damaged.lzwd"), damaged);
    Files.write(folder.resolve("b-whole.lzwd"), ORDERS.toBytes());

    assertThat(fails(run("import", folder), 1)).contains("a-damaged.lzwd");
    assertThat(store.list())
        .extracting(StoredDictionary::hash)
        .containsExactly(DictionaryHash.of(ORDERS));
  }

  @Test
  void anExportNeverReplacesAFile() throws IOException {
    store.publish(ORDERS);
    Path taken = Files.writeString(folder.resolve(ORDERS_ID + ".lzwd"), "mine");

    succeeds(run("export", "-o", folder));

    assertThat(taken).hasContent("mine");
    assertThat(folder.resolve(DictionaryHash.of(ORDERS).hex() + ".lzwd"))
        .hasBinaryContent(ORDERS.toBytes());
  }

  @Test
  void anImportToATopicThatCouldDeleteIsRefusedWithTheCommandThatMendsIt() throws IOException {
    String deleting = broker.createTopic("deleting", 1, Map.of("cleanup.policy", "delete"));
    Path file = Files.write(folder.resolve("orders.lzwd"), ORDERS.toBytes());

    Cli run =
        Cli.run(
            "dictionary",
            "import",
            file,
            "--bootstrap-server",
            broker.bootstrapServers(),
            "--dictionary-topic",
            deleting);

    assertThat(fails(run, 1)).contains("kafka-configs.sh", "--add-config cleanup.policy=compact");
  }

  @Test
  void aFreshClusterHasNoDictionaries() {
    assertThat(succeeds(run("list")))
        .hasLineCount(1)
        .contains("There are no dictionaries", clients.dictionaryTopic());
    assertThat(broker.topicExists(clients.dictionaryTopic())).isFalse();
  }

  @Test
  void aMistakeGetsOneLineAndCreatesNothing() {
    assertThat(fails(run("show", "0badf00d"), 1)).contains("0badf00d");
    assertThat(fails(run("show", "badf00d"), 2)).contains("eight hex digits");
    assertThat(fails(run("use", "0badf00d", "--topic", "orders"), 1)).contains("0badf00d");
    assertThat(fails(run("export", "-o", folder.resolve("new")), 1)).contains("does not exist");
    assertThat(fails(run("import", folder), 1)).contains("holds no dictionary");
    assertThat(fails(run("import", folder.resolve("absent")), 1)).contains("no such file");

    assertThat(broker.topicExists(clients.dictionaryTopic())).isFalse();
    assertThat(folder).isEmptyDirectory();
  }

  private Cli run(Object... args) {
    Stream<Object> where =
        Stream.of(
            "--bootstrap-server",
            broker.bootstrapServers(),
            "--dictionary-topic",
            clients.dictionaryTopic());
    return Cli.run(
        Stream.concat(Stream.concat(Stream.of("dictionary"), Stream.of(args)), where).toArray());
  }

  private static String succeeds(Cli run) {
    assertThat(run.status()).as(run::toString).isZero();
    assertThat(run.toString()).doesNotContain(SecuredBroker.PASSWORD);
    return run.out();
  }

  private static String fails(Cli run, int status) {
    assertThat(run.status()).as(run::toString).isEqualTo(status);
    assertThat(run.toString()).doesNotContain(SecuredBroker.PASSWORD, "\tat ");
    List<String> errors = run.err().lines().filter(line -> line.startsWith("kafka-lzw ")).toList();
    assertThat(errors).hasSize(1);
    return errors.get(0);
  }
}
