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
import java.util.stream.IntStream;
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
