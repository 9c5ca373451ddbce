package io.github.kafkalzw.dictionary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import io.github.kafkalzw.testing.SampleRecords;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** All that holds for version 1, and that next trees do not join the pieces up again. */
class ExcludedTextInVersion2Test extends ExcludedTextTest {
  /** Small letters that no order has, so that all of them share one byte tree. */
  private static final String LETTERS = "jqvxz";

  @Override
  int version() {
    return 2;
  }

  @Test
  void noPieceOfAFrequentNameLeadsToAContextTree() {
    List<byte[]> sample =
        SampleRecords.orders(4_000, 1).stream()
            .map(order -> new String(order, ISO_8859_1))
            .map(order -> order.replace("\"city\"", "\"name\":\"jqvxzzxvqjjvzqx\",\"city\""))
            .map(order -> order.getBytes(ISO_8859_1))
            .toList();

    Dictionary dictionary =
        DictionaryTrainer.train(
            sample, new TrainingOptions(16, new Exclusion(Set.of("name"), ""), 2));

    assertThat(dictionary.version()).isEqualTo(2);
    Forest forest = DictionaryFile.read(dictionary.toBytes());
    assertThat(forest.trees().stream().flatMapToInt(ExcludedTextInVersion2Test::treesAfterPieces))
        .isNotEmpty()
        .noneMatch(forest.contexts()::isContextTree);
  }

  private static IntStream treesAfterPieces(Tree tree) {
    return IntStream.range(0, tree.entries())
        .filter(entry -> LETTERS.indexOf(tree.label(entry)) >= 0)
        .map(tree::nextTree);
  }
}
