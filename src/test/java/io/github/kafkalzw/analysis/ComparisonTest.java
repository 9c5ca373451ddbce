package io.github.kafkalzw.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import io.github.kafkalzw.testing.Corpora;
import io.github.kafkalzw.testing.SampleRecords;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ComparisonTest {
  private static final String OURS = "lzw dictionary";
  private static final String BOTH = "lzw dictionary + kafka zstd";

  @Test
  void everyMethodIsMeasuredInBatchesOfEverySize() {
    AtomicInteger steps = new AtomicInteger();
    Sample sample = new Sample("orders", SampleRecords.orders(600, 1));

    Comparison comparison =
        Comparison.run(sample, TrainingOptions.of(12), Duration.ZERO, steps::incrementAndGet);

    assertThat(steps).hasValue(Comparison.STEPS);
    assertThat(comparison.methods())
        .allSatisfy(
            row ->
                assertThat(row.batches())
                    .extracting(Comparison.Cell::batchSize)
                    .containsExactly(1, 10, 100, 1_000))
        .extracting(Comparison.Row::name)
        .containsExactly(
            OURS,
            "lzw record",
            "zstd + dictionary",
            "lz78",
            "huffman",
            "keyword",
            "kafka none",
            "kafka gzip",
            "kafka snappy",
            "kafka lz4",
            "kafka zstd",
            BOTH);
  }

  @Test
  void itSaysWhatVersion2WouldAddAndAdvisesItOnlyToThoseWhoChoseIt() {
    Sample sample = new Sample("orders", SampleRecords.orders(4_000, 1));
    TrainingOptions chosen = new TrainingOptions(16, new Exclusion(Set.of("name"), "\\d{16}"), 2);

    Comparison first = compare(sample.records());
    Comparison second = Comparison.run(sample, chosen, Duration.ZERO, () -> {});

    assertThat(first.valueRatioWithVersion2())
        .isGreaterThan(row(first, OURS).valueRatio())
        .isEqualTo(row(second, OURS).valueRatio());
    assertThat(first.advice().text()).anyMatch(text -> text.contains("version 2 would save"));
    assertThat(first.advice().settings()).noneMatch(line -> line.contains("version"));
    assertThat(second.advice().settings())
        .contains(
            "lzw.dictionary.version=2",
            "lzw.dictionary.exclude.fields=name",
            "lzw.dictionary.exclude.pattern=\\\\d{16}");
  }

  @Test
  void kafkasOverheadIsCountedOnOurSideToo() {
    Comparison comparison = compare(SampleRecords.orders(600, 1));
    long frameBytes = Math.round(comparison.originalBytes() / row(comparison, OURS).valueRatio());

    // A batch has a header of 61 bytes, and a record 7 bytes of fields, or 9 with a longer value.
    assertThat(bytes(comparison, "kafka none", 0)).isEqualTo(comparison.originalBytes() + 300 * 70);
    assertThat(bytes(comparison, OURS, 0)).isEqualTo(frameBytes + 300 * 68);
  }

  @Test
  void theDictionaryNeverSeesTheMeasuredRecords() {
    List<byte[]> records = new ArrayList<>(SampleRecords.orders(300, 1));
    records.addAll(SampleRecords.pumpLogs(300, 1));

    Comparison comparison = compare(records);

    assertThat(row(comparison, OURS).valueRatio()).isLessThan(1.3);
    assertThat(comparison.advice().pays()).isFalse();
    assertThat(comparison.advice().settings()).anyMatch(s -> s.startsWith("compression.type="));
  }

  @Test
  void whereNothingCompressesItAdvisesNoChange() {
    Random random = new Random(1);
    List<byte[]> noise = Stream.generate(() -> new byte[200]).limit(300).toList();
    noise.forEach(random::nextBytes);

    Advice advice = compare(noise).advice();

    assertThat(advice.pays()).isFalse();
    assertThat(advice.text().get(0)).contains("does not pay", "leave your clients as they are");
    assertThat(advice.settings()).isEmpty();
  }

  @Test
  void onEarthquakesWeWinInSmallAndLargeBatches() {
    Comparison comparison = compare(Corpora.records("usgs-earthquakes.jsonl"));

    assertThat(comparison.advice().pays()).isTrue();
    assertThat(comparison.advice().settings()).contains("lzw.mode=dictionary", "lzw.bits=16");
    assertThat(comparison.advice().saving())
        .isEqualTo(1 - 1 / row(comparison, OURS).batches().get(0).ratio());
    assertThat(comparison.advice().kafkaBetterFromBatchSize())
        .matches(size -> size == null || size > 100);
  }

  @Test
  void whereZstdBeatsFramesAloneInDeepBatchesTheTwoTogetherAreAdvised() {
    Comparison logs = compare(Corpora.records("ncedc-quakes.csv").subList(0, 6_000));

    assertThat(bytes(logs, "kafka zstd", 3)).isLessThan(bytes(logs, OURS, 3));
    assertThat(bytes(logs, BOTH, 3)).isLessThan(bytes(logs, "kafka zstd", 3));
    assertThat(logs.advice().kafkaBetterFromBatchSize()).isNull();
    assertThat(logs.advice().settings()).contains("lzw.mode=dictionary", "compression.type=zstd");
    assertThat(logs.advice().settings()).anyMatch(line -> line.contains("set this to none"));
  }

  @Test
  void onServerStatusItNamesTheExactBatchSizeFromWhichKafkaWins() {
    Sample sample = new Sample("status", Corpora.records("nginxplus-status.jsonl"));
    Advice advice = compare(sample.records()).advice();
    int size = advice.kafkaBetterFromBatchSize();

    Method ours = Method.dictionaryMode(DictionaryTrainer.train(sample.training(), 16));
    assertThat(kafkasBest(sample, size)).isLessThan(least(sample, size, ours, ours.under("zstd")));
    assertThat(kafkasBest(sample, size - 1))
        .isGreaterThan(least(sample, size - 1, ours, ours.under("zstd")));
    assertThat(advice.text().get(1)).contains("From " + size + " records", "does not pay");
  }

  @Test
  void tooSmallASampleIsToldHowMuchIsNeeded() {
    assertThatThrownBy(() -> compare(SampleRecords.orders(199, 1)))
        .isInstanceOf(SampleException.class)
        .hasMessageContainingAll("holds 199 records", "At least 200 records and 10,000 bytes");
  }

  private static long kafkasBest(Sample sample, int batchSize) {
    Stream<Method> methods = Stream.of("gzip", "snappy", "lz4", "zstd").map(Method::kafka);
    return least(sample, batchSize, methods.toArray(Method[]::new));
  }

  private static long least(Sample sample, int batchSize, Method... methods) {
    return Stream.of(methods)
        .mapToLong(method -> Trial.of(method, sample.heldOut()).bytesInBatchesOf(batchSize))
        .min()
        .orElseThrow();
  }

  private static Comparison compare(List<byte[]> records) {
    return Comparison.run(
        new Sample("records", records), TrainingOptions.of(16), Duration.ZERO, () -> {});
  }

  private static Comparison.Row row(Comparison comparison, String name) {
    return comparison.methods().stream().filter(r -> r.name().equals(name)).findAny().orElseThrow();
  }

  private static long bytes(Comparison comparison, String name, int column) {
    return row(comparison, name).batches().get(column).bytes();
  }
}
