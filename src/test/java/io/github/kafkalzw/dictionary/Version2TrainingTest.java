package io.github.kafkalzw.dictionary;

import static io.github.kafkalzw.testing.SampleRecords.orders;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.spec.BothReaders;
import io.github.kafkalzw.testing.Corpora;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Version2TrainingTest {
  private static final TrainingOptions VERSION_2 = TrainingOptions.of(16).withVersion(2);
  private static final FrameWriter WRITER = new FrameWriter(16, false, 1 << 24);

  @Test
  void onlyTheSettingGivesVersion2() {
    List<byte[]> sample = orders(2_000, 1);

    assertThat(DictionaryTrainer.train(sample, withSettings(Map.of())).version()).isEqualTo(1);
    assertThat(DictionaryTrainer.train(sample, withSettings(Map.of("lzw.dictionary.version", "2"))))
        .returns(2, Dictionary::version)
        .returns(DictionaryTrainer.train(sample, VERSION_2).id(), Dictionary::id);
    assertThatThrownBy(() -> withSettings(Map.of("lzw.dictionary.version", "3")))
        .hasMessageContaining("lzw.dictionary.version");
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 16})
  void remembersItsFieldThroughANumberAndStillWritesAnyRecord(int bits) {
    Dictionary first = DictionaryTrainer.train(orders(3_000, 1), bits);
    Dictionary second = DictionaryTrainer.train(orders(3_000, 1), VERSION_2.withBits(bits));

    assertThat(second.entries()).isLessThanOrEqualTo(1 << bits);
    assertThat(bytes(second, orders(300, 2))).isLessThan(0.97 * bytes(first, orders(300, 2)));
    BothReaders readers = new BothReaders();
    readers.dictionary(second.toBytes());
    Random random = new Random(1);
    for (byte[] order : orders(200, 3)) {
      order[random.nextInt(order.length)] = (byte) random.nextInt(256);
      readers.roundTrip(order, WRITER, second.id());
      readers.roundTripAsCodes(order, second.id());
    }
    // Longer than a stretch of the cheapest path, which carries its tree into the next.
    StringBuilder joined = new StringBuilder();
    orders(600, 4).forEach(order -> joined.append(new String(order, ISO_8859_1)));
    readers.roundTripAsCodes(joined.toString().getBytes(ISO_8859_1), second.id());
  }

  @Test
  void keepsVersion1WhereVersion2GainsTooLittle() {
    Random random = new Random(1);
    List<byte[]> letters =
        Stream.generate(() -> new String(random.ints(80, 'a', 'q').toArray(), 0, 80))
            .limit(3_000)
            .map(text -> text.getBytes(ISO_8859_1))
            .toList();

    for (List<byte[]> sample : List.of(letters, orders(7, 1), List.<byte[]>of())) {
      assertThat(DictionaryTrainer.train(sample, VERSION_2).toBytes())
          .isEqualTo(DictionaryTrainer.train(sample, 16).toBytes());
    }
  }

  @Test
  void learnsNoTextThatIsInFewerThanThreeRecordsHoweverOftenItsContextsOccur() {
    List<byte[]> sample = new ArrayList<>(orders(2_000, 1));
    sample.add(5, "#SECRET#".repeat(2_000).getBytes(ISO_8859_1));
    sample.add("#SECRET#".repeat(2_000).getBytes(ISO_8859_1));

    Dictionary dictionary = DictionaryTrainer.train(sample, VERSION_2);

    assertThat(dictionary.version()).isEqualTo(2);
    assertThat(dictionary.mostUsedPhrases(dictionary.entries()))
        .map(phrase -> new String(phrase.text(), ISO_8859_1))
        .noneMatch(text -> text.contains("#") || text.contains("SE") || text.contains("CR"));
  }

  @Test
  @Tag("long")
  void noCorpusIsWorseThanUnderVersion1() {
    for (Path corpus : Corpora.list("records")) {
      List<byte[]> records = Corpora.records(corpus.getFileName().toString());
      List<byte[]> sample = records.subList(0, records.size() / 2);
      List<byte[]> unseen = records.subList(sample.size(), records.size());

      assertThat(bytes(DictionaryTrainer.train(sample, VERSION_2), unseen))
          .as("%s", corpus)
          .isLessThanOrEqualTo(bytes(DictionaryTrainer.train(sample, 16), unseen));
    }
  }

  private static TrainingOptions withSettings(Map<String, String> settings) {
    return new LzwConfig(settings).training();
  }

  private static double bytes(Dictionary dictionary, List<byte[]> records) {
    return records.stream().mapToInt(record -> WRITER.write(record, dictionary).length).sum();
  }
}
