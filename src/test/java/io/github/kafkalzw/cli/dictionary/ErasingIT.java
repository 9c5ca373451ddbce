package io.github.kafkalzw.cli.dictionary;

import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.store.format.StoreRecord.Published;
import io.github.kafkalzw.testing.Customers;
import io.github.kafkalzw.testing.DictionaryCommands;
import io.github.kafkalzw.testing.LiveTopic;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The steps of erasing.md, under a running writer and reader. With {@code -Derasing.waits=true} it
 * waits the real five minutes, and the minute that the page gives compaction.
 */
@Tag("long")
@Tag("safety")
class ErasingIT {
  private static final boolean WAITS = Boolean.getBoolean("erasing.waits");
  private static final Customers CUSTOMERS = new Customers(20);

  private final TestBroker broker =
      TestBroker.on(
          EmbeddedBroker.start(
              WAITS
                  ? Map.of()
                  : Map.of("log.cleaner.backoff.ms", "200", "log.segment.delete.delay.ms", "200")));
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final DictionaryStore store = clients.store();
  private final DictionaryCommands commands =
      new DictionaryCommands(broker, clients.dictionaryTopic());
  private final LiveTopic orders = new LiveTopic(broker, CUSTOMERS.orders(20_000, 1));

  @AfterEach
  void close() {
    clients.close();
    broker.close();
  }

  @Test
  void aNameIsFoundExcludedRetiredAndDeletedAndEveryRemainingRecordReads(@TempDir Path backup)
      throws IOException {
    try (LiveTopic.Reader reader = orders.read(clients.deserializer())) {
      try (var before = new LzwClients(broker.clientConfig(), clients.dictionaryTopic());
          LiveTopic.Writer writer = orders.write(before.serializer())) {
        patiently().until(() -> writer.dictionary().isPresent() && isSettled());
      }
      String onDisk = filesOfTheDictionaryTopic();
      String name = CUSTOMERS.names().stream().filter(onDisk::contains).findFirst().orElseThrow();
      List<String> ids = holdersOf(name);
      assertThat(ids).isNotEmpty();
      commands.succeeds("export", "-o", backup);

      try (LiveTopic.Writer writer =
          orders.write(clients.serializer("lzw.dictionary.exclude.fields=name,email"))) {
        patiently().until(() -> isOneOf(ids, writer.dictionary()));
        commands.succeeds(call("retire", ids));
        patiently().until(writer::dictionary, id -> id.isPresent() && !isOneOf(ids, id));
        writer.trickle();
        assertThat(holdersOf(name)).isEqualTo(ids);

        assertThat(commands.fails(call("delete", ids, "--yes"))).contains("five minutes");
        letFiveMinutesPass(ids);
        assertThat(commands.fails(call("delete", ids, "--yes"))).contains("is needed by");
        long end = endOfFramesOf(ids);
        reader.awaitOffset(end);
        orders.expireBefore(end - 1);
        assertThat(commands.fails(call("delete", ids, "--yes"))).contains("needed by 1 record");
        orders.expireBefore(end);
        assertThat(commands.succeeds(call("delete", ids, "--yes")))
            .contains("is deleted", "until compaction", "max.compaction.lag.ms=60000");
        assertThat(filesOfTheDictionaryTopic().contains(name)).as("still on disk").isTrue();

        setCompactionLag(WAITS ? 60_000 : 1_000);
        patiently()
            .atMost(Duration.ofMinutes(4))
            .pollInterval(Duration.ofSeconds(WAITS ? 20 : 1))
            .until(() -> !commands.succeeds(call("delete", ids)).contains("until compaction"));
        patiently().until(() -> !filesOfTheDictionaryTopic().contains(name));

        assertThat(holdersOf(name)).isEmpty();
        DictionaryStore newcomer = clients.store();
        assertThat(newcomer.list())
            .isNotEmpty()
            .allMatch(left -> Customers.piecesIn(newcomer.read(left), List.of(name)).isEmpty());
        assertThat(commands.succeeds("export", "-o", backup))
            .contains(ids.stream().map(id -> "Remove " + backup.resolve(id + ".lzwd")).toList());
        assertThat(commands.succeeds("check", "--topic", orders.name())).startsWith("No findings");
        assertThat(writer.dictionary()).isPresent();
        reader.awaitOffset(orders.end());
        assertThat(orders.requireReadable(clients.deserializer())).isGreaterThan(1_000);
      }
    }
  }

  @Test
  void afterSevenDaysARunningWriterMakesTheOneWriteThatCompactionNeeds() throws IOException {
    store.ensureTopic();
    var published = new Published(DictionaryHash.of(ORDERS), "", ORDERS.toBytes());
    var deleted = new Mark(published.hash(), Standing.DELETED);
    long then = Instant.now().minus(Duration.ofDays(8)).toEpochMilli();
    String topic = store.topic();
    broker.produce(
        List.of(
            new ProducerRecord<>(
                topic, 0, then, StoreFormat.key(published), StoreFormat.value(published)),
            new ProducerRecord<>(
                topic, 0, then, StoreFormat.key(deleted), StoreFormat.value(deleted)),
            new ProducerRecord<>(topic, 0, then, StoreFormat.key(published), (byte[]) null)));
    String file = new String(published.file(), ISO_8859_1);
    patiently()
        .during(Duration.ofSeconds(2))
        .until(() -> filesOfTheDictionaryTopic().contains(file));

    try (LiveTopic.Writer writer = orders.write(clients.serializer("lzw.dictionary.learn=off"))) {
      writer.trickle();
      patiently().until(() -> !filesOfTheDictionaryTopic().contains(file));
      patiently()
          .during(Duration.ofSeconds(5))
          .until(() -> broker.readAll(topic).stream().allMatch(record -> record.offset() <= 3));
    }
  }

  private boolean isSettled() {
    store.list();
    return store.pointers().stream().anyMatch(p -> p.sampleBytes() == Pointer.SETTLED);
  }

  private List<String> holdersOf(String name) {
    return commands
        .succeeds("list", "--search", name)
        .lines()
        .filter(line -> line.matches("\\p{XDigit}{8} .*"))
        .map(line -> line.substring(0, 8))
        .toList();
  }

  private void letFiveMinutesPass(List<String> ids) {
    if (WAITS) {
      patiently()
          .atMost(Duration.ofMinutes(6))
          .pollInterval(Duration.ofSeconds(15))
          .until(() -> !commands.fails(call("delete", ids, "--yes")).contains("five minutes"));
      return;
    }
    for (String id : ids) {
      commands.retiredAgo(DeleteGuard.WAIT, store.finder().locate(Dictionary.parseId(id)).hash());
    }
  }

  /** By {@code dictionary usage}. */
  private long endOfFramesOf(List<String> ids) throws IOException {
    long end = 0;
    JsonNode usage = new ObjectMapper().readTree(commands.succeeds("usage", "--json"));
    for (JsonNode need : usage.at("/topics/0/dictionaries")) {
      if (ids.contains(need.get("id").asText())) {
        end = Math.max(end, need.at("/lastOffsets/0").asLong() + 1);
      }
    }
    return end;
  }

  private void setCompactionLag(long millis) {
    var topic = new ConfigResource(ConfigResource.Type.TOPIC, clients.dictionaryTopic());
    var setting = new ConfigEntry("max.compaction.lag.ms", Long.toString(millis));
    var change = new AlterConfigOp(setting, AlterConfigOp.OpType.SET);
    TestBroker.get(broker.admin().incrementalAlterConfigs(Map.of(topic, List.of(change))).all());
  }

  /** Every byte in the partition's folder, those of segments that await removal too. */
  private String filesOfTheDictionaryTopic() throws IOException {
    var byBroker = TestBroker.get(broker.admin().describeLogDirs(List.of(1)).allDescriptions());
    String logs = byBroker.get(1).keySet().iterator().next();
    var bytes = new StringBuilder();
    try (Stream<Path> files = Files.list(Path.of(logs, clients.dictionaryTopic() + "-0"))) {
      for (Path file : files.toList()) {
        bytes.append(Files.readString(file, ISO_8859_1));
      }
    } catch (NoSuchFileException renamedMeanwhile) {
      return filesOfTheDictionaryTopic();
    }
    return bytes.toString();
  }

  private static boolean isOneOf(List<String> ids, OptionalInt id) {
    return id.isPresent() && ids.contains(Dictionary.formatId(id.getAsInt()));
  }

  private static Object[] call(String command, List<String> ids, String... options) {
    return Stream.of(Stream.of(command), ids.stream(), Stream.of(options))
        .flatMap(s -> s)
        .toArray();
  }
}
