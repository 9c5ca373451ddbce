package io.github.kafkalzw.dictionary;

import static io.github.kafkalzw.testing.Customers.piecesIn;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import io.github.kafkalzw.frame.FrameReader;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.testing.Customers;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No entry is grown over more than three bytes in a row of an excluded text. */
class ExcludedTextTest {
  private final TrainingOptions names = excluding(Set.of("name"), "");

  @ParameterizedTest
  @ValueSource(ints = {1, 20, 2_000})
  void noFourBytesOfANameOrAnAddressAreLearnedHoweverFrequent(int count) {
    Customers customers = new Customers(count);
    List<byte[]> sample = customers.orders(4_000, 1);

    Dictionary usual = DictionaryTrainer.train(sample, excluding(Set.of(), ""));
    Dictionary byField = DictionaryTrainer.train(sample, names);
    Dictionary byPattern =
        DictionaryTrainer.train(sample, excluding(Set.of(), "(?<=\"name\":\")[^\"]*"));

    assertThat(piecesIn(usual, customers.names())).isNotEmpty();
    assertThat(piecesIn(usual, customers.localParts())).isEmpty();
    assertThat(piecesIn(byField, customers.names())).isEmpty();
    assertThat(piecesIn(byField, customers.localParts())).isEmpty();
    assertThat(byField.version()).isEqualTo(version());
    assertThat(byPattern.id()).isEqualTo(byField.id());
  }

  @Test
  void threeQuartersOfTheRatioAreKept() {
    Customers customers = new Customers(2_000);
    // With another sign the addresses are text like any other.
    Function<List<byte[]>, List<byte[]>> disguised =
        orders -> orders.stream().map(o -> bytes(new String(o, UTF_8).replace('@', '~'))).toList();
    List<byte[]> sample = customers.orders(16_000, 1);
    List<byte[]> later = customers.orders(1_000, 3);

    Dictionary withAll = DictionaryTrainer.train(disguised.apply(sample), excluding(Set.of(), ""));
    Dictionary without = DictionaryTrainer.train(sample, names);

    assertThat(piecesIn(withAll, customers.localParts())).isNotEmpty();
    assertThat(piecesIn(without, customers.localParts())).isEmpty();
    assertThat(piecesIn(without, customers.names())).isEmpty();
    assertThat(ratio(without, later)).isGreaterThan(0.75 * ratio(withAll, disguised.apply(later)));
  }

  @Test
  void anAgedRecordKeepsItsMarksThoughTheTextMovesAndThePatternNoLongerFits() {
    List<byte[]> sample = generate(random -> "Wednesday 30 September 2026: Quxwyz of 1987; ok");

    Dictionary dictionary =
        DictionaryTrainer.train(sample, excluding(Set.of(), "(?<=2026: )\\w+ of \\d+"));

    assertThat(piecesIn(dictionary, List.of("Quxwyz of 1987"))).isEmpty();
    assertThat(piecesIn(dictionary, List.of("2027", "Monday"))).hasSize(4);
  }

  @Test
  void whatAgeingMakesOfAnExcludedDateIsExcluded() {
    List<byte[]> sample = generate(random -> "{\"name\":\"2026-03-12 September\",\"n\":true}");

    assertThat(DictionaryTrainer.train(sample, names).mostUsedPhrases(1 << 16))
        .map(phrase -> new String(phrase.text(), UTF_8))
        .isNotEmpty()
        .noneMatch(text -> text.matches(".*([-0-9]{4}|mber|uary).*"));
  }

  @Test
  void aRepeatThatEndsWithinAnExcludedTextOpensNoWayIn() {
    List<byte[]> sample =
        generate(
            random -> {
              String id = HexFormat.of().toHexDigits(random.nextLong());
              return "{\"id\":\"%s\",\"of\":\"%1$s\",\"name\":\"%1$sQuxwyz-Quxwyz\"}".formatted(id);
            });

    Dictionary dictionary = DictionaryTrainer.train(sample, names);

    assertThat(dictionary.usesRepeats()).isTrue();
    assertThat(piecesIn(dictionary, List.of("Quxwyz-Quxwyz"))).isEmpty();
  }

  @Test
  void excludedTextDoesNotLengthenAnEntryThatOtherTextBegan() {
    List<byte[]> sample = generate(random -> "{\"city\":\"Paris\",\"name\":\"Paris Quxwyz\"}");

    assertThat(piecesIn(DictionaryTrainer.train(sample, names), List.of("Paris Quxwyz")))
        .containsExactly("Pari", "aris");
  }

  @Test
  void excludedTextDoesNotCountTowardsTheThreeRecords() {
    // Long enough for the entries of the note to match from one piece on into the next.
    String name = "Quxwyzvkjbfg";
    List<byte[]> sample = new ArrayList<>(generate(random -> "{\"name\":\"" + name + "\"}"));
    sample.add(1, bytes("{\"note\":\"" + name.repeat(50) + "\"}"));

    assertThat(piecesIn(DictionaryTrainer.train(sample, names), List.of(name))).isEmpty();
  }

  int version() {
    return 1;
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

  private TrainingOptions excluding(Set<String> fields, String pattern) {
    return new TrainingOptions(16, new Exclusion(fields, pattern), version());
  }

  private static List<byte[]> generate(Function<Random, String> shape) {
    Random random = new Random(1);
    return Stream.generate(() -> bytes(shape.apply(random))).limit(2_000).toList();
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
