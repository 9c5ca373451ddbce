package io.github.kafkalzw.dictionary;

import static io.github.kafkalzw.testing.SampleRecords.orders;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.frame.FrameReader;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Corpora;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DictionaryTrainerTest {
  @Test
  void sameSampleGivesSameDictionary() {
    byte[] first = DictionaryTrainer.train(orders(2000, 1), 16).toBytes();
    byte[] other = DictionaryTrainer.train(orders(2000, 2), 16).toBytes();

    assertThat(DictionaryTrainer.train(orders(2000, 1), 16).toBytes())
        .isEqualTo(first)
        .isNotEqualTo(other);
  }

  @ParameterizedTest
  @ValueSource(ints = {9, 10, 12})
  void freezesAtTwoToTheKEntries(int bits) {
    Dictionary dictionary = DictionaryTrainer.train(orders(3000, 1), bits);

    assertThat(dictionary.entries()).isEqualTo(1 << bits);
    assertThat(dictionary.isFull()).isTrue();
    assertThat(ratio(dictionary, orders(300, 2))).isGreaterThan(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 21})
  void refusesKOutOfRange(int bits) {
    assertThatThrownBy(() -> DictionaryTrainer.train(orders(10, 1), bits))
        .hasMessageContaining("9 to 20");
  }

  @Test
  void learnsNoTextThatIsInFewerThanThreeRecords() {
    List<byte[]> sample = new ArrayList<>(orders(500, 1));
    for (int i = 0; i < 2; i++) {
      sample.add(bytes("#SECRET#".repeat(200)));
    }
    for (int i = 0; i < 30; i++) {
      sample.add(bytes("#PUBLIC#"));
    }

    List<String> phrases = phrases(DictionaryTrainer.train(sample, 16));

    assertThat(phrases).anyMatch(phrase -> phrase.contains("PUBLIC"));
    assertThat(phrases).noneMatch(phrase -> phrase.contains("SE") || phrase.contains("CR"));
  }

  @Test
  void searchesForRepeatsOnlyWhereTheyPay() {
    List<byte[]> repeating =
        generate(
            random -> ("user=" + HexFormat.of().toHexDigits(random.nextLong()) + ";").repeat(3));

    assertThat(DictionaryTrainer.train(repeating, 16).usesRepeats()).isTrue();
    assertThat(DictionaryTrainer.train(orders(2000, 1), 16).usesRepeats()).isFalse();
  }

  @Test
  void keepsMostOfItsRatioWhenTheDateMovesOn() {
    Function<String, List<byte[]>> on =
        date ->
            generate(
                random ->
                    "at %s the gate of the north field was opened for cart %d, says the keeper"
                        .formatted(date, random.nextInt(100_000)));
    Dictionary dictionary = DictionaryTrainer.train(on.apply("2026-01-12"), 16);

    assertThat(ratio(dictionary, on.apply("2026-02-12")))
        .isGreaterThan(0.5 * ratio(dictionary, on.apply("2026-01-12")));
  }

  @Test
  void keepsLongPhrasesWithinWhatAReaderAccepts() {
    List<byte[]> sample =
        generate(random -> "x".repeat(200) + (char) random.nextInt(256) + random.nextInt(4));

    Dictionary dictionary = DictionaryTrainer.train(sample, 9);

    assertThat(dictionary.isFull()).as("the limit on text came first").isFalse();
    assertThat(ratio(Dictionary.parse(dictionary.toBytes()), sample)).isGreaterThan(10);
  }

  @Test
  void ignoresRecordsPastTheSampleLimit() {
    List<byte[]> full = orders(40_000, 1);
    List<byte[]> longer =
        new ArrayList<>(List.of(new byte[DictionaryTrainer.MAX_SAMPLE_BYTES + 1]));
    longer.addAll(orders(45_000, 1));

    assertThat(DictionaryTrainer.train(longer, 12).id())
        .isEqualTo(DictionaryTrainer.train(full, 12).id());
  }

  @Test
  void trainsOnTheWorstSampleInASmallHeap() {
    try (ChildProcess jvm =
        ChildProcess.start(ChildProcess.java(List.of("-Xmx128m"), TrainOnNoise.class))) {
      assertThat(jvm.awaitExit()).as(jvm.err()).isZero();
    }
  }

  @Test
  @Tag("long")
  void triesVersion2OnTheWorstSampleInASmallHeap() {
    List<String> options = List.of("-Xmx128m", "-Dversion=2");
    try (ChildProcess jvm = ChildProcess.start(ChildProcess.java(options, TrainOnNoise.class))) {
      assertThat(jvm.awaitExit()).as(jvm.err()).isZero();
    }
  }

  @Test
  void shrinksUnseenWikipediaEditsMoreThanSixAndAHalfTimes() {
    List<byte[]> records = Corpora.records("wikipedia-edits.jsonl");
    int half = records.size() / 2;

    Dictionary dictionary = DictionaryTrainer.train(records.subList(0, half), 16);

    assertThat(ratio(dictionary, records.subList(half, records.size()))).isGreaterThan(6.5);
    assertThat(dictionary.fileBytes()).isLessThan(256 << 10);
  }

  /** Random bytes make the most nodes. */
  public static final class TrainOnNoise {
    public static void main(String[] args) {
      Random random = new Random(1);
      List<byte[]> sample = Stream.generate(() -> new byte[100]).limit(40_000).toList();
      sample.forEach(random::nextBytes);
      int version = Integer.getInteger("version", 1);
      DictionaryTrainer.train(sample, TrainingOptions.of(20).withVersion(version)).prepareEncoder();
    }
  }

  /** Checks the round trip on the way. */
  private static double ratio(Dictionary dictionary, List<byte[]> records) {
    FrameWriter writer = new FrameWriter(16, false, 1 << 20);
    FrameReader reader = new FrameReader(1 << 20);
    double original = 0;
    double compressed = 0;
    for (byte[] record : records) {
      byte[] value = writer.write(record, dictionary);
      assertThat(reader.read(value, 0, value.length, id -> dictionary)).isEqualTo(record);
      original += record.length;
      compressed += value.length;
    }
    return original / compressed;
  }

  private static List<String> phrases(Dictionary dictionary) {
    return dictionary.mostUsedPhrases(dictionary.entries()).stream()
        .map(phrase -> new String(phrase.text(), ISO_8859_1))
        .toList();
  }

  private static List<byte[]> generate(Function<Random, String> shape) {
    Random random = new Random(1);
    return Stream.generate(() -> bytes(shape.apply(random))).limit(2000).toList();
  }

  private static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }
}
