package io.github.kafkalzw.dictionary;

import static io.github.kafkalzw.testing.SampleRecords.orders;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.codec.CodecException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DictionaryTest {
  private static final Dictionary ORDERS = DictionaryTrainer.train(orders(1000, 1), 12);

  static Stream<Dictionary> dictionaries() {
    Forest forest = DictionaryFile.read(ORDERS.toBytes());
    return Stream.of(
        ORDERS,
        Dictionary.of(new Forest(1, 12, true, 0, forest.contexts(), forest.trees())),
        DictionaryTrainer.train(List.of(), 9),
        DictionaryTrainer.train(Collections.nCopies(50, new byte[600]), 16));
  }

  @ParameterizedTest
  @MethodSource("dictionaries")
  void bringsBackSplicesOfKnownTextNoiseAndRuns(Dictionary dictionary) {
    Random random = new Random(7);
    List<byte[]> known = orders(50, 2);
    for (int round = 0; round < 3000; round++) {
      byte[] record = new byte[8 + random.nextInt(round % 100 == 0 ? 200_000 : 400)];
      for (int at = 0; at < record.length; ) {
        byte[] piece = known.get(random.nextInt(known.size()));
        int from = random.nextInt(piece.length);
        int length = Math.min(record.length - at, 1 + random.nextInt(piece.length - from));
        switch (random.nextInt(4)) {
          case 0 -> record[at] = (byte) random.nextInt();
          case 1 -> Arrays.fill(record, at, at + length, (byte) random.nextInt(2));
          default -> System.arraycopy(piece, from, record, at, length);
        }
        at += length;
      }
      assertComesBack(dictionary, record);
    }
  }

  @ParameterizedTest
  @MethodSource("dictionaries")
  void bringsBackARecordThatEndsAnywhereInAPhrase(Dictionary dictionary) {
    for (byte[] whole : List.of(orders(1, 3).get(0), new byte[700])) {
      for (int length = 8; length <= whole.length; length++) {
        byte[] record = Arrays.copyOf(whole, length);
        assertComesBack(dictionary, record);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("dictionaries")
  void bringsBackRepeatsAtTheirLongestAndFarthest(Dictionary dictionary) {
    for (int distance = Repeats.MAX - 2; distance <= Repeats.MAX + 2; distance++) {
      byte[] record = new byte[3 * distance];
      for (int copy = 0; copy < 3; copy++) {
        System.arraycopy("a rare opening".getBytes(UTF_8), 0, record, copy * distance, 14);
      }
      assertComesBack(dictionary, record);
    }
  }

  @ParameterizedTest
  @MethodSource("dictionaries")
  void staysWithinItsSlackAtAnyLimit(Dictionary dictionary) {
    byte[] record = new byte[3000];
    new Random(1).nextBytes(record);
    Arrays.fill(record, 200, 900, (byte) 0);
    System.arraycopy(record, 0, record, 1000, 2000);
    int fast = encode(dictionary, record).length;
    int cheapest = encodeCheapest(dictionary, record).length;
    for (int limit = 0; limit < Math.max(fast, cheapest) + 2; limit += 1 + limit / 100) {
      byte[] out = new byte[limit + Dictionary.ENCODE_SLACK];
      assertThat(Math.min(limit, dictionary.encode(record, out, 0, limit)))
          .isEqualTo(Math.min(limit, fast));
      assertThat(Math.min(limit, dictionary.encodeCheapest(record, out, 0, limit)))
          .isEqualTo(Math.min(limit, cheapest));
    }
  }

  @Test
  void storedFormGivesTheSameDictionary() {
    Dictionary parsed = Dictionary.parse(ORDERS.toBytes());

    assertThat(parsed.toBytes()).isEqualTo(ORDERS.toBytes()).hasSize(ORDERS.fileBytes());
    assertThat(parsed.id()).isEqualTo(ORDERS.id()).isEqualTo(Dictionary.idOf(ORDERS.toBytes()));
  }

  @Test
  void refusesAFileThatIsCutOrHasAFlippedBit() {
    byte[] file = DictionaryTrainer.train(orders(100, 1), 9).toBytes();
    for (int at = 0; at < file.length; at++) {
      byte[] cut = Arrays.copyOf(file, at);
      byte[] flipped = file.clone();
      flipped[at] = (byte) (flipped[at] ^ 1 << at % 8);
      assertThatThrownBy(() -> Dictionary.parse(cut)).isInstanceOf(CodecException.class);
      assertThatThrownBy(() -> Dictionary.parse(flipped)).isInstanceOf(CodecException.class);
    }
  }

  @Test
  void saltChangesTheIdAndNotTheCodes() {
    Dictionary salted = ORDERS.salted();
    byte[] record = orders(1, 4).get(0);

    assertThat(List.of(ORDERS.id(), salted.id(), salted.salted().id())).doesNotHaveDuplicates();
    assertThat(encode(salted, record)).isEqualTo(encode(ORDERS, record));
  }

  @Test
  void idsAreWrittenAndReadAsEightHexDigits() {
    assertThat(Dictionary.formatId(0xAF3C71)).isEqualTo("00af3c71");
    assertThat(Dictionary.parseId("F0AF3c71")).isEqualTo(0xF0AF3C71);
    assertThatThrownBy(() -> Dictionary.parseId("af3c71")).hasMessageContaining("eight hex digits");
  }

  @Test
  void ranksThePhraseOfEveryRecordFirst() {
    byte[] record = "one whole line".getBytes(UTF_8);
    Dictionary dictionary = DictionaryTrainer.train(Collections.nCopies(200, record), 9);

    assertThat(dictionary.mostUsedPhrases(3)).hasSize(3);
    assertThat(dictionary.mostUsedPhrases(3).get(0).text()).isEqualTo(record);
    assertThat(dictionary.countCodes(record)).isEqualTo(1);
  }

  private static byte[] encode(Dictionary dictionary, byte[] record) {
    int limit = 5 * record.length;
    byte[] out = new byte[limit + Dictionary.ENCODE_SLACK];
    return Arrays.copyOf(out, dictionary.encode(record, out, 0, limit));
  }

  private static byte[] encodeCheapest(Dictionary dictionary, byte[] record) {
    int limit = 5 * record.length;
    byte[] out = new byte[limit + Dictionary.ENCODE_SLACK];
    return Arrays.copyOf(out, dictionary.encodeCheapest(record, out, 0, limit));
  }

  private static void assertComesBack(Dictionary dictionary, byte[] record) {
    for (byte[] codes : List.of(encode(dictionary, record), encodeCheapest(dictionary, record))) {
      assertThat(dictionary.decode(codes, 0, codes.length, record.length)).isEqualTo(record);
    }
  }
}
