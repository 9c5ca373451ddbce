package io.github.kafkalzw.dictionary.exclusion;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.CapturedLog;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In these records « and » stand around what must be excluded, and are not part of the record. */
class ExclusionTest {
  private static final Exclusion FIELDS = new Exclusion(Set.of("name", "straße", "a\"b"), "");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"name\":\"«Ann Lee»\",\"nickname\":\"Annie\",\"note\":\"name\",\"Name\":\"kept\"}",
        "{\"a\":[{\"b\":{\"name\" :\t\n \"«Ann Lee»\"}}],\"name\":«123456»}",
        "{\"name\":\"«Ann \\\"the\\\" Lee\\\\»\",\"next\":\"kept\"}",
        "{\"name\":«{\"first\":\"A}n]n\",\"all\":[\"Ann\",{}]}»,\"next\":[1]}",
        "{\"n\\u0061me\":\"«Ann Lee»\",\"stra\\u00DFe\":\"«Am Tor»\",\"straße\":\"«Am Tor»\"}",
        "{\"a\\\"b\":\"«Ann Lee»\"}",
        "{\"after\":\"{\\\"name\\\":\\n \\\"«Ann \\\\\\\"A\\\\\\\" Lee\\»\",\\\"n\\\":1}\"}",
        "{\"after\":\"{\\\"name\\\":«[\\\"Ann]\\\"]»,\\\"n\\\":1}\"}",
        "\0\0\0\0\"{\"name\":\"«Ann Lee»\"}",
        "INFO 5\" disk, body={\"name\":\"«Ann Lee»\"} sent",
        "{\"name\":\"«Ann Le»",
        "{\"name\":«{\"first\":\"Ann\",\"la»",
        "{\"name\":"
      })
  void aKeysValueIsFoundInAnyJson(String example) {
    assertMarked(FIELDS, example);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "«ann.lee»@example.com",
        "{\"to\":\"«o'brien+tag»@mail.example.co.uk\",\"cc\":\"<«b_c-d»@example.org>\"}",
        "to «bounce=ann#EXT#»@example.com, «jürgen»@bücher.example «j\\u00fcrgen»@163.com",
        "«annlee»@localhost «annlee»@[192.0.2.1] «\"Ann Lee\"»@example.com",
        "«annlee»%40example.com «annlee»\\u0040example.com «annlee»&#64;example.com",
        "Object@1b6d3586 Object@cafe12 react@18.2.0 {\"@type\":1,\"@odata.id\":2} at @ home@"
      })
  void anAddressIsExcludedUpToItsAtSignWhateverTheSettings(String example) {
    assertMarked(Exclusion.ADDRESSES, example);
    assertMarked(new Exclusion(Set.of("other"), "zzz"), example);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " in ",
      value = {
        "(?<=user=)\\w+ in user=«annlee» and user=«Müller𝒜x»; done",
        "(?<=^[^,]{0,99},)[^,]* in 17,«Ann Lee»,Oslo",
        "Müller in Herr «Müller» kam",
        "\\xC3\\xBCller in Herr M«üller» kam",
        "<.*> in 'a «<Å\nb>» c'"
      })
  void aPatternMatchesBytesAndText(String pattern, String example) {
    assertMarked(new Exclusion(Set.of(), pattern), example);
  }

  @Test
  void eachWordOfAnExcludedTextIsCutIntoPiecesFromItsStart() {
    String text = "to mary.smith@example.com now";
    SampleRecord marked = Exclusion.ADDRESSES.mark(List.of(text.getBytes(UTF_8))).get(0);

    assertThat(IntStream.iterate(0, at -> at < text.length(), marked::phraseLimit))
        .map(at -> text.substring(at, marked.phraseLimit(at)))
        .containsExactly("to mar", "y.", "smi", "th@", "example.com now");
  }

  @Test
  void textIsFoundBetweenBytesThatAreNoText() {
    byte[] record = "\u00ff\u0080\u00e2 M\u00c3\u00bcller \u00f0".getBytes(ISO_8859_1);

    SampleRecord marked = new Exclusion(Set.of(), "Müller").mark(List.of(record)).get(0);

    assertThat(IntStream.range(0, record.length).filter(at -> marked.hasExcluded(at, at + 1)))
        .containsExactly(4, 5, 6, 7, 8, 9, 10);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " in ",
      value = {
        "zzz in mail ann.lee.of.oslo@example.com now",
        "zzz in mail a.very.long.name.with.j\\u00fcrgen.and.more.than.the.sixty-four.bytes.allowed%40123.example now",
        "zzz in mail \"Ann Lee\"@[192.0.2.1] now",
        "zzz in {\"name\":{\"first\":\"Annabel\"}}",
        "<[^>]{90,}> in see <Ann Lee, whose name is followed by so many words that its end is further off than any address> now",
        "[A-Z]\\w+(?=.{80,99}!) in Annabel is known to be a name only from a mark that comes some eighty bytes after the word itself!",
        "N\\w{70,}ü; in Naaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaü; now"
      })
  void aRecordThatIsCutShortLosesNoMark(String pattern, String ending) {
    Exclusion exclusion = new Exclusion(Set.of("name"), pattern);
    for (int kept = 0; kept < ending.getBytes(UTF_8).length; kept++) {
      int start = Exclusion.CUT_RECORD_BYTES - kept;
      byte[] record = (" ".repeat(start) + ending).getBytes(UTF_8);
      List<SampleRecord> both =
          exclusion.mark(List.of(record, Arrays.copyOf(record, Exclusion.CUT_RECORD_BYTES)));

      assertThat(both.get(0).hasExcluded(start, record.length)).isTrue();
      assertThat(both.get(1).hasExcluded(0, start - 100)).isFalse();
      for (int at = start; at < Exclusion.CUT_RECORD_BYTES; at++) {
        assertThat(both.get(1).hasExcluded(at, at + 1) || !both.get(0).hasExcluded(at, at + 1))
            .as("byte %d of %d", at - start, kept)
            .isTrue();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"(.*a){20}b", "(a|b)*c"})
  @Timeout(120)
  void aRecordOnWhichThePatternRunsAwayOrOverflowsIsKeptOutWithAWarning(String pattern) {
    byte[] easy = "bc".getBytes(UTF_8);
    try (CapturedLog log = new CapturedLog()) {
      List<SampleRecord> marked =
          new Exclusion(Set.of(), pattern).mark(List.of("a".repeat(50_000).getBytes(UTF_8), easy));

      assertThat(marked).map(SampleRecord::bytes).containsExactly(easy);
      assertThat(log.text()).contains("exclude.pattern failed or took too long on 1 of 2");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"name\":[", "\"name\":", "a@b.c", "\\", "a%40", ":", " ", "\\\":"})
  @Timeout(120)
  void aLargeRecordOfOneAwkwardPieceIsMarkedInLinearTime(String piece) {
    assertThat(FIELDS.mark(List.of(piece.repeat(1_000_000 / piece.length()).getBytes(UTF_8))))
        .hasSize(1);
  }

  @Test
  void anySpliceOfPiecesIsTakenWithoutFailing() {
    String[] pieces =
        "\"name\"|\\\"name\\\"|name|\"|\\|:| |{|}|[|]|,|@|%40|a.b|ü|n|\\u00".split("\\|", -1);
    Random random = new Random(1);
    List<byte[]> sample =
        IntStream.range(0, 100_000)
            .mapToObj(
                i ->
                    random
                        .ints(1 + i % 12, 0, pieces.length)
                        .mapToObj(piece -> pieces[piece])
                        .reduce("", String::concat)
                        .getBytes(UTF_8))
            .toList();

    assertThat(FIELDS.mark(sample))
        .hasSameSizeAs(sample)
        .allMatch(record -> record.phraseLimit(0) <= record.bytes().length);
  }

  private static void assertMarked(Exclusion exclusion, String example) {
    byte[] record = example.replaceAll("[«»]", "").getBytes(UTF_8);
    SampleRecord marked = exclusion.mark(List.of(record)).get(0);
    var shown = new ByteArrayOutputStream();
    for (int at = 0; at < record.length; at++) {
      boolean excluded = marked.hasExcluded(at, at + 1);
      shown.writeBytes((excluded && !marked.hasExcluded(at - 1, at) ? "«" : "").getBytes(UTF_8));
      shown.write(record[at]);
      shown.writeBytes(
          (excluded && !marked.hasExcluded(at + 1, at + 2) ? "»" : "").getBytes(UTF_8));
    }
    assertThat(shown.toString(UTF_8)).isEqualTo(example);
  }
}
