package io.github.kafkalzw.cli.dictionary;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.testing.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShowCommandTest {
  @TempDir private Path folder;

  @Test
  void phrasesOfAFileCannotSteerTheTerminal() throws IOException {
    List<byte[]> records =
        IntStream.range(0, 500)
            .mapToObj(n -> ("\033[2J\007\r\nwiped " + n).getBytes(UTF_8))
            .toList();
    Path file =
        Files.write(folder.resolve("d.lzwd"), DictionaryTrainer.train(records, 12).toBytes());

    Cli run = Cli.run("dictionary", "show", file);

    assertThat(run.out())
        .contains("K=12", "[2J\\u0007\\r\\nwiped")
        .doesNotContain("\033", "\007", "\r");
  }

  @Test
  void aLongPhraseRanksAboveLettersThatAreUsedMoreOften() throws IOException {
    List<String> rows =
        show("--phrases", 3).out().lines().filter(row -> row.contains("%")).toList();

    assertThat(rows).hasSize(3);
    assertThat(rows.get(0)).contains("Änne.Berg at example.com");
  }

  @Test
  void aSearchFindsATextInAnyCaseOrElseItsLongestPiece() throws IOException {
    assertThat(show("--search", "änne.BERG").out().lines().filter(row -> row.contains("%")))
        .isNotEmpty()
        .allMatch(row -> row.contains("Änne.Berg"));
    assertThat(show("--search", "jo.berg at example.org").out())
        .contains("No phrase holds 'jo.berg at example.org'", "is '.berg at example.'")
        .doesNotContain("%");
    assertThat(show("--search", "").status()).isEqualTo(2);
  }

  private Cli show(String option, Object value) throws IOException {
    Random random = new Random(1);
    List<byte[]> records =
        Stream.generate(
                () ->
                    "mail to Änne.Berg at example.com "
                        + new UUID(random.nextLong(), random.nextLong()))
            .limit(300)
            .map(record -> record.getBytes(UTF_8))
            .toList();
    Path file = Files.write(folder.resolve("mail"), DictionaryTrainer.train(records, 10).toBytes());
    return Cli.run("dictionary", "show", file, option, value);
  }

  @Test
  void aPhraseThatEndsInsideALetterShowsItsBytes() {
    byte[] phrase = Arrays.copyOf("a\\台北".getBytes(UTF_8), 7);

    assertThat(ShowCommand.quoted(phrase)).isEqualTo("'a\\\\台\\xe5\\x8c'");
  }

  @Test
  void aFileThatIsNoDictionaryIsNamed() throws IOException {
    Cli run =
        Cli.run("dictionary", "show", Files.writeString(folder.resolve("notes.txt"), "hello"));

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).hasLineCount(1).contains("notes.txt");
  }
}
