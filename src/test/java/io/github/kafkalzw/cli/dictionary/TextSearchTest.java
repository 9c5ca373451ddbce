package io.github.kafkalzw.cli.dictionary;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import java.util.Collections;
import org.junit.jupiter.api.Test;

class TextSearchTest {
  @Test
  void aWholeTextIsFoundInAnyCaseAndHoweverShort() {
    assertThat(new TextSearch("ΟΔΟΣ ann").in(holding("to οδοσ Ann Lee"))).hasValue("all of it");
    assertThat(new TextSearch("li").in(holding("to Bo Li"))).hasValue("all of it");
  }

  @Test
  void anEntryThatLacksTheLastLettersIsFound() {
    assertThat(new TextSearch("Annabel Leeson").in(holding("to Annabel Lees")))
        .hasValue("'annabel lees'");
  }

  @Test
  void aLongerPieceThatManyShareDoesNotHideAPersonalOne() {
    assertThat(new TextSearch("annabel.lee@example.com").in(holding("annabel; -> @example.com")))
        .hasValue("'@example.com' 'annabel'");
  }

  @Test
  void aLetterThatJsonWritesAsAnEscapeIsFound() {
    Dictionary escaped = holding("{\"name\":\"J\\u00FCrgen\"}");

    assertThat(new TextSearch("Jürgen").in(escaped)).hasValue("all of it");
    assertThat(new TextSearch("Müller").in(escaped)).isEmpty();
  }

  @Test
  void piecesAsShortAsThoseOfExcludedTextAreNotReported() {
    assertThat(new TextSearch("Annabe").in(holding("ann; nna; nab; abe"))).isEmpty();
    assertThat(new TextSearch("Annabe").in(holding("ann; nnab; abe"))).hasValue("'nnab'");
  }

  private static Dictionary holding(String text) {
    return DictionaryTrainer.train(Collections.nCopies(100, text.getBytes(UTF_8)), 12);
  }
}
