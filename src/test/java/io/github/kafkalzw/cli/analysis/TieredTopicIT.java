package io.github.kafkalzw.cli.analysis;

import static io.github.kafkalzw.testing.BatchedTopics.produce;
import static io.github.kafkalzw.testing.BatchedTopics.records;
import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.server.log.remote.storage.LogSegmentData;
import org.apache.kafka.server.log.remote.storage.RemoteLogSegmentMetadata;
import org.apache.kafka.server.log.remote.storage.RemoteLogSegmentMetadata.CustomMetadata;
import org.apache.kafka.server.log.remote.storage.RemoteResourceNotFoundException;
import org.apache.kafka.server.log.remote.storage.RemoteStorageException;
import org.apache.kafka.server.log.remote.storage.RemoteStorageManager;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A broker that gives up on a slow remote read answers with no records and no error. */
@Tag("long")
public class TieredTopicIT {
  /** Tiered storage in this JVM's heap. */
  public static final class SlowStorage implements RemoteStorageManager {
    /** Longer than {@code remote.fetch.max.wait.ms}. */
    private static final long SLOW_MS = 700;

    private static final AtomicInteger READS = new AtomicInteger();
    private static volatile int slowOfThreeReads;

    private final Map<List<Object>, byte[]> files = new ConcurrentHashMap<>();

    @Override
    public Optional<CustomMetadata> copyLogSegmentData(
        RemoteLogSegmentMetadata segment, LogSegmentData data) throws RemoteStorageException {
      try {
        files.put(key(segment, "log"), Files.readAllBytes(data.logSegment()));
        files.put(key(segment, IndexType.OFFSET), Files.readAllBytes(data.offsetIndex()));
        files.put(key(segment, IndexType.TIMESTAMP), Files.readAllBytes(data.timeIndex()));
        return Optional.empty();
      } catch (IOException e) {
        throw new RemoteStorageException(e);
      }
    }

    @Override
    public InputStream fetchLogSegment(RemoteLogSegmentMetadata segment, int start) {
      return fetchLogSegment(segment, start, segment.segmentSizeInBytes() - 1);
    }

    @Override
    public InputStream fetchLogSegment(RemoteLogSegmentMetadata segment, int start, int last) {
      if (READS.getAndIncrement() % 3 < slowOfThreeReads) {
        Utils.sleep(SLOW_MS);
      }
      return new ByteArrayInputStream(
          Arrays.copyOfRange(files.get(key(segment, "log")), start, last + 1));
    }

    @Override
    public InputStream fetchIndex(RemoteLogSegmentMetadata segment, IndexType type)
        throws RemoteStorageException {
      byte[] index = files.get(key(segment, type));
      if (index == null) {
        throw new RemoteResourceNotFoundException("no " + type);
      }
      return new ByteArrayInputStream(index);
    }

    private static List<Object> key(RemoteLogSegmentMetadata segment, Object part) {
      return List.of(segment.remoteLogSegmentId(), part);
    }

    @Override
    public void deleteLogSegmentData(RemoteLogSegmentMetadata segment) {}

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  @Test
  void slowReadsAreAskedForAgainAndAtLastFailTheTopic() throws IOException {
    Map<String, String> tiered =
        Map.of(
            "remote.log.storage.system.enable", "true",
            "remote.log.storage.manager.class.name", SlowStorage.class.getName(),
            "remote.log.metadata.manager.listener.name", "CLIENT",
            "rlmm.config.remote.log.metadata.topic.replication.factor", "1",
            "rlmm.config.remote.log.metadata.topic.min.isr", "1",
            "rlmm.config.remote.log.metadata.topic.num.partitions", "1",
            "remote.log.manager.task.interval.ms", "200",
            "log.retention.check.interval.ms", "200",
            "log.initial.task.delay.ms", "0");
    try (TestBroker broker = TestBroker.on(EmbeddedBroker.start(tiered))) {
      String topic =
          broker.createTopic(
              "tiered", 1, Map.of("remote.storage.enable", "true", "local.retention.ms", "1"));
      produce(broker, Map.of(), 50, records(topic, SampleRecords.orders(2_000, 1)));
      TopicPartition partition = new TopicPartition(topic, 0);
      var local = Map.of(partition, OffsetSpec.earliestLocal());
      await()
          .atMost(PATIENCE)
          .ignoreExceptions()
          .until(
              () ->
                  broker.admin().listOffsets(local).partitionResult(partition).get().offset()
                      == 2_000);

      SlowStorage.slowOfThreeReads = 2;
      JsonNode someSlow = Surveys.of(broker, topic);
      SlowStorage.slowOfThreeReads = 3;
      Cli allSlow = Surveys.run(broker, topic, "--json");

      assertThat(someSlow.get("sampledRecords").asInt()).isEqualTo(2_000);
      assertThat(allSlow.status()).isEqualTo(1);
      assertThat(allSlow.out()).contains("\"verdict\":\"failed\"", "remote.fetch.max.wait.ms");
    }
  }
}
