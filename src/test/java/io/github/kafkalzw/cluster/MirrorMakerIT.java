package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.cluster.Cluster.eventually;
import static io.github.kafkalzw.cluster.WriterProgram.acknowledged;
import static io.github.kafkalzw.testing.TestBroker.get;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.cluster.WriterProgram.Acknowledged;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.connect.mirror.MirrorMaker;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's steps for mirroring, from one broker in the west to three in the east. */
@Tag("long")
@Tag("safety")
class MirrorMakerIT {
  private static final Path JARS = Path.of("target", "mirror-maker");
  private static final String DICTIONARIES = "_lzw_dictionaries";
  private static final String COPY = "west." + DICTIONARIES;

  /** A dictionary topic whose copy is left to MirrorMaker. */
  private static final String UNPREPARED = "unprepared";

  private static final String MIN_IN_SYNC = "min.insync.replicas";
  private static final String UNCLEAN = "unclean.leader.election.enable";

  @Test
  void aCopyThatIsCreatedAheadGetsEveryDictionaryAndKeepsItsSettings(@TempDir Path folder)
      throws IOException {
    try (var west = TestBroker.on(EmbeddedBroker.start());
        var cluster = new Cluster()) {
      TestBroker east = cluster.clients();
      String topic = west.createTopic("ledger", 1);
      new DictionaryCli(west, DICTIONARIES).run(0, "create");
      new DictionaryCli(east, COPY).run(0, "create");
      new DictionaryCli(west, UNPREPARED).run(0, "create");
      String marker = "segment.ms";
      set(west, DICTIONARIES, marker, "86400000");

      List<String> keys;
      try (var mirror =
          Jvm.withJars(JARS, MirrorMaker.class, properties(west, east, topic, folder))) {
        eventually("MirrorMaker to copy topics and settings")
            .failFast(
                () -> assertThat(mirror.process().isAlive()).withFailMessage(mirror::log).isTrue())
            .until(
                () ->
                    east.topicExists("west." + UNPREPARED)
                        && east.topicExists("west." + topic)
                        && ownSettings(east, COPY).containsKey(marker));
        keys = writeUntilADictionaryIsUsed(west, topic);
        east.awaitRecords("west." + topic, keys.size());

        assertThat(ReaderProgram.readAll(cluster, "west." + topic, DICTIONARIES + "," + COPY))
            .containsAll(keys);
      }

      assertThat(ownSettings(east, COPY))
          .containsEntry("cleanup.policy", "compact")
          .containsEntry(MIN_IN_SYNC, "2")
          .containsEntry(UNCLEAN, "false");
      new DictionaryCli(east, COPY).run(0, "check", "--topic=west." + topic);

      assertThat(ownSettings(west, UNPREPARED)).containsKeys(MIN_IN_SYNC, UNCLEAN);
      assertThat(ownSettings(east, "west." + UNPREPARED)).doesNotContainKeys(MIN_IN_SYNC, UNCLEAN);
      assertThat(new DictionaryCli(east, "west." + UNPREPARED).run(1, "check"))
          .contains(MIN_IN_SYNC + "=2");
    }
  }

  private static Path properties(TestBroker west, TestBroker east, String topic, Path folder)
      throws IOException {
    return Files.write(
        folder.resolve("mm2.properties"),
        List.of(
            "clusters=west,east",
            "west.bootstrap.servers=" + west.bootstrapServers(),
            "east.bootstrap.servers=" + east.bootstrapServers(),
            "west->east.enabled=true",
            "west->east.topics=" + String.join(",", topic, DICTIONARIES, UNPREPARED),
            "replication.factor=3",
            // The rest only keeps the test small.
            "emit.heartbeats.enabled=false",
            "emit.checkpoints.enabled=false",
            "offset-syncs.topic.replication.factor=1",
            "offset.storage.partitions=1",
            "status.storage.partitions=1",
            "plugin.discovery=service_load"));
  }

  private static List<String> writeUntilADictionaryIsUsed(TestBroker west, String topic) {
    Map<String, Object> settings = west.clientConfig();
    settings.putAll(Map.of("lzw.mode", "dictionary", "lzw.bits", 10));
    try (Jvm writer = WriterProgram.start(topic, Duration.ofDays(36_500), settings)) {
      WriterProgram.awaitDictionary(writer);
      writer.kill();
      return acknowledged(writer).stream().map(Acknowledged::key).toList();
    }
  }

  private static Map<String, String> ownSettings(TestBroker broker, String topic) {
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    return get(broker.admin().describeConfigs(List.of(resource)).all())
        .get(resource)
        .entries()
        .stream()
        .filter(entry -> entry.source() == ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG)
        .collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value));
  }

  private static void set(TestBroker broker, String topic, String name, String value) {
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    var change = new AlterConfigOp(new ConfigEntry(name, value), AlterConfigOp.OpType.SET);
    get(broker.admin().incrementalAlterConfigs(Map.of(resource, List.of(change))).all());
  }
}
