package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.batches.BatchSampler;
import io.github.kafkalzw.testing.BatchedTopics;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.TestBroker;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Kafka's own compression on the output, where the input's batches are deep enough for it to pay.
 */
class OutputCompressionIT {
  /** Neighbours share text that no dictionary has seen, as the lines of a log do. */
  private static final List<byte[]> BURSTS =
      IntStream.range(0, 2_000)
          .mapToObj(
              n ->
                  "request %s took step %d of its long way through the system"
                      .formatted(
                          new UUID(new Random(n / 25).nextLong(), new Random(~(n / 25)).nextLong()),
                          n % 25)
                      .getBytes(UTF_8))
          .toList();

  private final TestBroker broker = TestBroker.shared();
  private final Job job = Job.compressing(broker, 1);

  @Test
  void anInputInDeepBatchesGetsAnOutputWithZstdAndTheOtherTopicsStayPlain() {
    feed(job, 100, BURSTS);

    job.runUntilReported(BURSTS.size());

    job.assertExactlyOnce();
    assertThat(job.settingsOf(job.output)).containsEntry("compression.type", "zstd");
    try (BatchSampler sampler = new BatchSampler(job.config().lzw().client())) {
      assertThat(sampler.sample(job.output).compressionType()).isEqualTo("zstd");
      assertThat(sampler.sample(job.metrics).compressionType()).isEqualTo("none");
    }
    assertThat(job.settingsOf(job.deadLetters)).doesNotContainKey("compression.type");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "lz4", "none"})
  void anInputWithoutZstdGetsGzipWhichItsReadersHave(String type) throws InterruptedException {
    BatchedTopics.produce(
        broker, Map.of("compression.type", type), 100, BatchedTopics.records(job.input, BURSTS));

    assertThat(warningsOfSetUp(job)).isEmpty();
    assertThat(job.settingsOf(job.output)).containsEntry("compression.type", "gzip");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 200})
  void anInputThatIsEmptyOrHasOneRecordABatchGetsNone(int records) throws InterruptedException {
    feed(job, 1, BURSTS.subList(0, records));

    assertThat(warningsOfSetUp(job)).isEmpty();
    assertThat(job.settingsOf(job.output)).doesNotContainKey("compression.type");
  }

  @Test
  void anExistingOutputIsLeftAloneWithOneWarningThatPrintsTheSetting() throws InterruptedException {
    Job existing = new Job(broker, COMPRESS, job.input, broker.createTopic("out", 1), job.metrics);
    feed(existing, 100, BURSTS);

    assertThat(warningsOfSetUp(existing))
        .singleElement()
        .asString()
        .contains("--entity-name " + existing.output + " --add-config compression.type=zstd");
    assertThat(job.settingsOf(existing.output)).isEmpty();
    assertThat(warningsOfSetUp(existing.with("compression.type", "lz4"))).isEmpty();
  }

  @Test
  void anExistingOutputWithItsOwnCompressionGetsNoWarning() throws InterruptedException {
    String output = broker.createTopic("out", 1, Map.of("compression.type", "gzip"));
    feed(job, 100, BURSTS);

    assertThat(warningsOfSetUp(new Job(broker, COMPRESS, job.input, output, job.metrics)))
        .isEmpty();
  }

  @Test
  void anOutputThatWillOutgrowItsInputAnywayGetsAWarning() throws InterruptedException {
    // The records of a batch differ in one byte, and no batch is like another.
    Random random = new Random(1);
    byte[] status = new byte[1_000];
    List<byte[]> values = new ArrayList<>();
    for (int n = 0; n < 1_000; n++) {
      if (n % 100 == 0) {
        IntStream.range(0, status.length)
            .forEach(i -> status[i] = (byte) ('a' + random.nextInt(26)));
      }
      status[random.nextInt(status.length)] = '#';
      values.add(status.clone());
    }
    BatchedTopics.produce(
        broker,
        Map.of("compression.type", "zstd", "batch.size", 1_000_000),
        100,
        BatchedTopics.records(job.input, values));

    assertThat(warningsOfSetUp(job))
        .singleElement()
        .asString()
        .contains("more disk than the input");
  }

  private void feed(Job target, int depth, List<byte[]> values) {
    BatchedTopics.produce(
        broker,
        Map.of("compression.type", "zstd"),
        depth,
        BatchedTopics.records(target.input, values));
  }

  private static List<String> warningsOfSetUp(Job job) throws InterruptedException {
    try (CapturedLog log = new CapturedLog()) {
      new Preparation(job.config()).first(value -> value);
      return log.linesWith("WARN").stream().filter(line -> line.contains("disk")).toList();
    }
  }
}
