package io.github.kafkalzw.cli.dictionary;

import static io.github.kafkalzw.testing.DictionaryCommands.id;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.PUMPS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.common.acl.AclOperation.DESCRIBE;
import static org.apache.kafka.common.acl.AclOperation.DESCRIBE_CONFIGS;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;
import static org.apache.kafka.common.resource.ResourceType.TOPIC;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.DictionaryCommands;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SecuredBroker;
import io.github.kafkalzw.testing.TestBroker;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each reason for which {@code dictionary delete} refuses. */
class DeleteCommandIT {
  private static final DictionaryHash HASH = DictionaryHash.of(ORDERS);

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final DictionaryStore store = clients.store();
  private final DictionaryCommands commands =
      new DictionaryCommands(broker, clients.dictionaryTopic());
  private final String data = broker.createTopic("orders", 1);

  @BeforeEach
  void publish() {
    store.publishAsCurrent(ORDERS, data);
  }

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void itNeedsFiveMinutesOfRetirementAndAYes() {
    assertRefused("is not retired");
    commands.succeeds("retire", ORDERS);
    assertRefused("five minutes");
    commands.retiredAgo(Duration.ofMinutes(3), HASH);
    assertRefused("five minutes");
    commands.retiredAgo(Duration.ofMinutes(5), HASH);
    for (String answer : List.of("", "no\n", "y\n")) {
      Cli run = commands.answering(answer, "delete", ORDERS, "--topic", data);
      assertKept(run, "Answer yes");
    }

    Cli run = commands.answering("yes\n", "delete", ORDERS, "--topic", data);

    assertThat(run.status()).as(run::toString).isZero();
    assertThat(run.out())
        .contains("mirrors", "file of their own", "sinks", "no changelog", "cannot list")
        .contains(
            "--topic leaves out", id(ORDERS) + " is deleted", "first write to the topic after");
    store.list();
    assertThat(store.marks().standing(HASH)).isEqualTo(Standing.DELETED);
    assertThat(store.finder().reliable(HASH)).isEmpty();
  }

  @Test
  void oneRefusalKeepsAll() {
    store.publish(PUMPS);
    commands.retireLongAgo(ORDERS);

    assertKept(commands.run("delete", ORDERS, PUMPS, "--yes", "--topic", data), id(PUMPS));
    assertKept(commands.run("delete", ORDERS, "0badf00d", "--yes", "--topic", data), "0badf00d");
    assertKept(commands.run("delete", ORDERS, "--yes", "--topic", "ordres"), "'ordres'");
  }

  @Test
  void aFrameKeepsItWhereverItLiesInARecord() {
    commands.retireLongAgo(ORDERS);
    byte[] frame = frameFor(ORDERS);
    // As Kafka Streams holds a value in a join's store, or in a buffer.
    byte[] prefixed = ByteBuffer.allocate(frame.length + 9).put((byte) 1).put(frame).array();
    var withHeader = new ProducerRecord<byte[], byte[]>(data, ORDER);
    withHeader.headers().add("original", frame);
    // Long enough for record mode to pay, which leaves no five bytes of the frame as they were.
    byte[] wrapped =
        new FrameWriter(16, false, 1 << 20).write(Arrays.copyOf(prefixed, 2_000), null);
    var withWrappedHeader = new ProducerRecord<byte[], byte[]>(data, ORDER);
    withWrappedHeader.headers().add("original", wrapped);
    broker.produce(
        List.of(
            new ProducerRecord<>(data, frame),
            new ProducerRecord<>(data, wrapped),
            new ProducerRecord<>(data, wrapped, ORDER),
            withWrappedHeader,
            new ProducerRecord<>(data, new FrameWriter(16, true, 1 << 20).write(frame, null)),
            new ProducerRecord<>(data, prefixed),
            new ProducerRecord<>(data, frame, null),
            withHeader,
            new ProducerRecord<>(data, ORDER)));

    assertRefused("is needed by 8 records of " + data);
  }

  @Test
  void aFrameInAnOpenTransactionKeepsIt() {
    commands.retireLongAgo(ORDERS);
    Map<String, Object> settings = broker.clientConfig();
    settings.put("transactional.id", data);
    try (var producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.initTransactions();
      producer.beginTransaction();
      TestBroker.get(producer.send(new ProducerRecord<>(data, frameFor(ORDERS))));

      assertRefused("is needed by 1 record of " + data);
    }
  }

  @Test
  void aFrameThatCannotBeOpenedKeepsIt() {
    commands.retireLongAgo(ORDERS);
    String shut = broker.createTopic(data + ".shut", 1);
    String later = broker.createTopic(data + ".later", 1);
    broker.produce(shut, List.of(frameFor(ORDERS.salted())));
    broker.produce(later, List.of(new byte[] {(byte) 0x9D, 9, 1}));

    Cli run = commands.run("delete", ORDERS, "--yes", "--topic", data + "([.].*)?");

    assertKept(run, id(ORDERS.salted()) + ", which is not to be had");
    assertThat(run.err()).contains("later release's format");
    String advised = run.err().replaceFirst("(?s).*--topic '(.*)'.*", "$1");
    assertThat(List.of(data, shut, later)).filteredOn(t -> t.matches(advised)).containsOnly(data);
  }

  @Test
  void aPointerThatAnOlderWriterHasMovedBackKeepsItAndStartsTheWaitAgain() {
    commands.retireLongAgo(ORDERS);
    store.point(new Pointer(data, HASH, 1));
    assertRefused("is current for " + data + " again");

    commands.succeeds("retire", ORDERS);
    assertRefused("five minutes");
  }

  @Test
  void whatHappensWhileItWaitsForTheAnswerCounts() {
    commands.retireLongAgo(ORDERS);
    Object[] call = commands.call("delete", ORDERS, "--topic", data + "(-new.*)?");

    assertKept(
        Cli.runWithInput(yesAfter(() -> commands.retiredAgo(Duration.ZERO, HASH)), call),
        "five minutes");
    commands.retiredAgo(Duration.ofHours(1), HASH);
    Runnable newTopic =
        () -> broker.produce(broker.createTopic(data + "-new", 1), List.of(frameFor(ORDERS)));
    assertKept(Cli.runWithInput(yesAfter(newTopic), call), "1 record of " + data + "-new");

    broker.produce(data, List.of(ORDER));
    Runnable newRecord = () -> broker.produce(data, List.of(frameFor(ORDERS)));
    assertKept(
        Cli.runWithInput(yesAfter(newRecord), commands.call("delete", ORDERS, "--topic", data)),
        "1 record of " + data + ", from partition 0, offset 1");
  }

  @Test
  void aUseThatComesAfterTheLastLookWins() {
    store.publish(PUMPS);
    commands.retireLongAgo(ORDERS);
    commands.retireLongAgo(PUMPS);
    store.list();
    commands.succeeds("use", ORDERS);

    assertThat(store.marks().delete(List.of(DictionaryHash.of(PUMPS), HASH))).containsExactly(HASH);

    assertThat(store.marks().standing(HASH)).isEqualTo(Standing.IN_SERVICE);
    assertThat(store.finder().reliable(HASH)).isPresent();
    assertThat(store.finder().reliable(DictionaryHash.of(PUMPS))).isEmpty();
  }

  @Test
  void aUseThatATombstoneOvertakesPublishesTheDictionaryAgain() {
    commands.retireLongAgo(ORDERS);
    broker.produce(List.of(new ProducerRecord<>(store.topic(), StoreFormat.key(HASH), null)));

    commands.succeeds("use", ORDERS);

    store.list();
    assertThat(store.finder().reliable(HASH)).isPresent();
  }

  @Test
  void itNamesTheTopicOfTheTrainingIfItHasNotReadThat() {
    store.publish(PUMPS, data + "-elsewhere");
    commands.retireLongAgo(PUMPS);

    assertThat(commands.fails("delete", PUMPS, "--topic", data + ".*"))
        .containsPattern(data + "-elsewhere, .* is not on this cluster");
    assertThat(commands.fails("delete", PUMPS, "--topic", data))
        .containsPattern(data + "-elsewhere, .* --topic leaves out");
  }

  @Test
  void aDictionaryOnAMirrorIsLeftToItsSource() {
    String local = broker.createTopic("local", 1, Map.of("cleanup.policy", "compact"));
    commands.retireLongAgo(ORDERS);
    var east = new DictionaryCommands(broker, local + "," + clients.dictionaryTopic());

    assertKept(east.run("delete", ORDERS, "--yes", "--topic", data), "that it is copied from");
    assertThat(east.fails("use", ORDERS, "--topic", data)).contains("retired on the mirrored");
    assertThat(broker.readAll(local)).isEmpty();
  }

  @Test
  void aLocalCopyWaitsItsOwnFiveMinutesSinceAMirrorsMarkMayHaveComeLate() {
    String west = broker.createTopic("west", 1, Map.of("cleanup.policy", "compact"));
    new DictionaryCommands(broker, west).retiredAgo(Duration.ofHours(1), HASH);
    store.marks().removePointer(data);
    var east = new DictionaryCommands(broker, store.topic() + "," + west);

    assertKept(east.run("delete", ORDERS, "--yes", "--topic", data), "is not retired on");
    east.succeeds("retire", ORDERS);
    assertKept(east.run("delete", ORDERS, "--yes", "--topic", data), "five minutes");
  }

  @Test
  void itReadsAllTopicsAndRefusesIfItMayNotReadOne(@TempDir Path folder) {
    SecuredBroker secured = SecuredBroker.shared();
    TestBroker root = secured.superUser();
    String topic = clients.dictionaryTopic();
    String origin = TestBroker.uniqueName("origin");
    try (var asRoot = new LzwClients(root.clientConfig(), topic)) {
      asRoot.store().publish(ORDERS, origin);
    }
    var there = new DictionaryCommands(root, topic);
    there.retiredAgo(Duration.ofHours(1), HASH);
    String user = secured.newUser();
    String closed = root.createTopic("closed", 1);
    secured.allow(user, TOPIC, topic, READ, WRITE, DESCRIBE_CONFIGS);
    secured.allow(user, TOPIC, closed, DESCRIBE);
    Object[] call = {
      "delete", ORDERS, "--yes", "--command-config", secured.commandConfig(user, folder)
    };

    assertThat(there.fails(call)).as("one that it cannot list").contains("Cannot read " + origin);
    String open = root.createTopic(origin + "-retry", 1);
    secured.allow(user, TOPIC, open, READ);
    assertThat(there.fails("delete", ORDERS, "--yes", "--topic", origin + ".*", call[3], call[4]))
        .as("also where --topic matches it")
        .contains("Cannot read " + origin + ":");
    secured.allow(user, TOPIC, origin, READ);
    assertThat(there.fails(call)).contains("Cannot read " + closed, "lacks the Read right");
    secured.allow(user, TOPIC, closed, READ);
    root.produce(closed, List.of(frameFor(ORDERS)));
    assertThat(there.fails(call)).contains("needed by 1 record of " + closed);
    assertThat(root.readAll(topic)).hasSize(2);
  }

  private void assertRefused(String reason) {
    assertKept(commands.run("delete", ORDERS, "--yes", "--topic", data), reason);
  }

  private void assertKept(Cli run, String reason) {
    assertThat(run.status()).as(run::toString).isEqualTo(1);
    assertThat(run.err()).contains(reason);
    store.list();
    assertThat(store.marks().standing(HASH)).isNotEqualTo(Standing.DELETED);
    assertThat(store.finder().reliable(HASH)).isPresent();
  }

  /** A user who answers only after something has happened. */
  private static InputStream yesAfter(Runnable event) {
    return new ByteArrayInputStream("yes\n".getBytes(UTF_8)) {
      @Override
      public synchronized int read(byte[] into, int offset, int length) {
        if (pos == 0) {
          event.run();
        }
        return super.read(into, offset, length);
      }
    };
  }
}
