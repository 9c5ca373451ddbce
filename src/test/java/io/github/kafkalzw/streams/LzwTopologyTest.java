package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;
import static io.github.kafkalzw.streams.Direction.DECOMPRESS;
import static io.github.kafkalzw.streams.DrivenApp.START;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.testing.SampleRecords;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LzwTopologyTest {
  private static final List<byte[]> ORDERS = SampleRecords.orders(50, 2);
  private static final Duration WINDOW = Duration.ofSeconds(5);

  private static Dictionary dictionary;
  private static Map<String, String> withDictionary;

  @BeforeAll
  static void trainDictionary(@TempDir Path folder) throws IOException {
    dictionary = DictionaryTrainer.train(SampleRecords.orders(1_000, 1), 12);
    Path file = Files.write(folder.resolve("orders.lzwd"), dictionary.toBytes());
    withDictionary = Map.of("lzw.dictionary.path", file.toString());
  }

  @Test
  void compressThenDecompressKeepsKeysValuesHeadersTimestampsAndOrder() {
    Headers headers = new RecordHeaders().add("a", new byte[] {1}).add("a", null);
    List<TestRecord<byte[], byte[]>> input =
        List.of(
            new TestRecord<>(new byte[] {0, -1}, ORDERS.get(0), headers, START),
            new TestRecord<>(null, ORDERS.get(1), new RecordHeaders(), Instant.EPOCH),
            new TestRecord<>(new byte[] {1}, null, headers, START.minusSeconds(9)),
            new TestRecord<>(new byte[0], new byte[0], headers, START.plusSeconds(99_999)),
            new TestRecord<>(null, new byte[] {(byte) 0x81, 1}, headers, START));
    try (DrivenApp there = new DrivenApp(COMPRESS, withDictionary);
        DrivenApp back = new DrivenApp(DECOMPRESS, withDictionary)) {
      input.forEach(there::send);
      List<TestRecord<byte[], byte[]>> compressed = there.take("out");
      compressed.forEach(back::send);

      assertThat(compressed.get(0).value()).hasSizeLessThan(ORDERS.get(0).length / 3);
      assertThat(compressed.get(2).value()).isNull();
      assertThat(back.take("out")).usingRecursiveComparison().isEqualTo(input);
    }
  }

  @Test
  void bestEffortWritesFewerBytesThatReadTheSame() {
    Map<String, String> settings = new HashMap<>(withDictionary);
    settings.put("lzw.effort", "best");
    try (DrivenApp fast = new DrivenApp(COMPRESS, withDictionary);
        DrivenApp best = new DrivenApp(COMPRESS, settings);
        DrivenApp back = new DrivenApp(DECOMPRESS, withDictionary)) {
      fast.send(ORDERS);
      best.send(ORDERS);
      List<byte[]> frames = best.takeValues("out");
      back.send(frames);

      assertThat(Job.bytes(frames)).isLessThan(Job.bytes(fast.takeValues("out")));
      assertThat(back.takeValues("out")).containsExactlyElementsOf(ORDERS);
    }
  }

  @Test
  void compressingFramesAgainIsLossless() {
    FrameWriter writer = new FrameWriter(16, false, 1 << 20);
    List<byte[]> frames = ORDERS.stream().map(order -> writer.write(order, dictionary)).toList();
    try (DrivenApp there = new DrivenApp(COMPRESS, withDictionary);
        DrivenApp back = new DrivenApp(DECOMPRESS, withDictionary)) {
      there.send(frames);
      back.send(there.takeValues("out"));

      assertThat(back.takeValues("out")).containsExactlyElementsOf(frames);
    }
  }

  @Test
  void aRecordWithANegativeTimestampGetsTheCurrentTime() {
    long before = System.currentTimeMillis();
    try (DrivenApp app = new DrivenApp(COMPRESS, Map.of())) {
      app.send(new TestRecord<>(null, ORDERS.get(0), Instant.ofEpochMilli(-1)));

      assertThat(app.take("out").get(0).timestamp()).isGreaterThanOrEqualTo(before);
    }
  }

  @Test
  void aWindowIsReportedAfterFiveSecondsThoughNoRecordFollows() {
    try (DrivenApp app = new DrivenApp(COMPRESS, withDictionary)) {
      app.send(ORDERS);
      app.send(Collections.singletonList(null));
      app.advance(WINDOW.minusMillis(500));
      assertThat(app.takeMetrics()).isEmpty();

      app.advance(Duration.ofMillis(500));

      List<MetricsRecord> reports = app.takeMetrics();
      assertThat(reports).hasSize(1).isEqualTo(app.heardByListener);
      MetricsRecord report = reports.get(0);
      assertThat(report.origin().applicationId()).isEqualTo("lzw-compress-in-to-out");
      assertThat(report.topic()).isEqualTo("in");
      assertThat(report.partition()).isZero();
      assertThat(report.windowStart()).isEqualTo(START.toEpochMilli());
      assertThat(report.windowEnd()).isEqualTo(START.plus(WINDOW).toEpochMilli());
      assertThat(report.coding()).isEqualTo(Coding.of(dictionary));
      assertThat(report.counts().records()).isEqualTo(ORDERS.size() + 1);
      assertThat(report.counts().originalBytes()).isEqualTo(Job.bytes(ORDERS));
      assertThat(report.counts().compressedBytes()).isEqualTo(Job.bytes(app.takeValues("out")));
      assertThat(report.counts().codecNanos()).isPositive();
    }
  }

  @Test
  void eachRecordIsInOneWindowAndAnIdleWindowIsNotReported() {
    try (DrivenApp app = new DrivenApp(COMPRESS, Map.of("lzw.metrics.interval.ms", "1000"))) {
      app.send(ORDERS.subList(0, 3));
      app.advance(Duration.ofSeconds(1));
      app.advance(Duration.ofMillis(60_300));
      app.send(ORDERS.subList(0, 2));
      app.advance(Duration.ofMillis(400));
      app.send(ORDERS.subList(0, 2));
      app.advance(Duration.ofMillis(200));
      // This record comes after the window's end, and before the next look at the clock.
      app.advance(Duration.ofMillis(150));
      app.send(ORDERS.subList(0, 1));
      app.advance(Duration.ofSeconds(9));

      assertThat(app.takeMetrics())
          .extracting(r -> (r.windowStart() - START.toEpochMilli()) + ":" + r.counts().records())
          .containsExactly("0:3", "61000:4", "62000:1");
      assertThat(app.storedTallies()).isZero();
    }
  }

  @Test
  void decompressionReportsEachDictionaryApart() {
    FrameWriter writer = new FrameWriter(11, false, 1 << 20);
    List<byte[]> alone = List.of("plain".getBytes(UTF_8), writer.write(new byte[500]));
    List<byte[]> shared = ORDERS.stream().map(order -> writer.write(order, dictionary)).toList();
    List<byte[]> mixed = new ArrayList<>(shared);
    mixed.addAll(10, alone);
    try (DrivenApp app = new DrivenApp(DECOMPRESS, withDictionary)) {
      app.send(mixed);
      app.advance(WINDOW);

      List<MetricsRecord> reports = app.takeMetrics();
      assertThat(reports)
          .extracting(MetricsRecord::coding)
          .containsExactly(Coding.of(dictionary), Coding.recordMode(11));
      assertThat(reports)
          .extracting(report -> report.counts().originalBytes())
          .containsExactly(Job.bytes(ORDERS), 505L);
      assertThat(reports)
          .extracting(report -> report.counts().compressedBytes())
          .containsExactly(Job.bytes(shared), Job.bytes(alone));
    }
  }

  @Test
  void aDrainReportsTheOpenWindowEarly() throws InterruptedException {
    try (DrivenApp app = new DrivenApp(COMPRESS, Map.of())) {
      app.send(ORDERS);
      assertThat(app.drain.run(Duration.ZERO)).as("at rest with a window open").isFalse();

      app.advance(Duration.ofMillis(500));

      assertThat(app.drain.run(Duration.ZERO)).isTrue();
      MetricsRecord report = app.takeMetrics().get(0);
      assertThat(report.counts().records()).isEqualTo(ORDERS.size());
      assertThat(report.windowEnd() - report.windowStart()).isEqualTo(500);
    }
  }
}
