package io.github.kafkalzw.cli.dictionary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.github.kafkalzw.dictionary.Dictionary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A dictionary's phrases, by the estimated share of the records' bytes that each stands for. */
final class PhraseCoverage {
  /** A text, counted over all the trees that have it. Its bytes are one char each. */
  record Covered(String bytes, double share) {
    byte[] text() {
      return bytes.getBytes(ISO_8859_1);
    }

    private String searchable() {
      return fold(new String(text(), UTF_8));
    }
  }

  private final List<Covered> ranked;

  PhraseCoverage(Dictionary dictionary) {
    Map<String, Double> bytesPerCode = new HashMap<>();
    for (Dictionary.Phrase phrase : dictionary.mostUsedPhrases(dictionary.entries())) {
      bytesPerCode.merge(
          new String(phrase.text(), ISO_8859_1),
          phrase.share() * phrase.text().length,
          Double::sum);
    }
    double all = bytesPerCode.values().stream().mapToDouble(Double::doubleValue).sum();
    ranked =
        bytesPerCode.entrySet().stream()
            .map(phrase -> new Covered(phrase.getKey(), phrase.getValue() / all))
            .sorted(
                Comparator.comparingDouble(Covered::share).reversed().thenComparing(Covered::bytes))
            .toList();
  }

  /** The most bytes first. */
  List<Covered> all() {
    return ranked;
  }

  /** Those that hold the text, in capitals or small letters. */
  List<Covered> holding(String text) {
    String wanted = fold(text);
    return ranked.stream().filter(phrase -> phrase.searchable().contains(wanted)).toList();
  }

  /**
   * The pieces of the text that one phrase holds, folded and longest first. None lies within
   * another. A name may be spread over several phrases, and a phrase may lack its last letters.
   */
  List<String> heldPieces(String text) {
    // No argument has this character.
    String phrases = ranked.stream().map(Covered::searchable).collect(joining("\0"));
    int[] wanted = fold(text).codePoints().toArray();
    List<String> pieces = new ArrayList<>();
    for (int start = 0, end = 0; start < wanted.length; start++) {
      int known = Math.max(start, end);
      end = known;
      while (end < wanted.length && phrases.contains(new String(wanted, start, end + 1 - start))) {
        end++;
      }
      if (end > known) {
        pieces.add(new String(wanted, start, end - start));
      }
    }
    return pieces.stream().sorted(Comparator.comparingInt(String::length).reversed()).toList();
  }

  /** Letter by letter, so that a piece of a text folds as it does within the whole. */
  static String fold(String text) {
    int[] letters =
        text.codePoints().map(Character::toUpperCase).map(Character::toLowerCase).toArray();
    return new String(letters, 0, letters.length);
  }
}
