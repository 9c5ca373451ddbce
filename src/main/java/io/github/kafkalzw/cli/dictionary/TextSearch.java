package io.github.kafkalzw.cli.dictionary;

import static java.util.stream.Collectors.joining;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.exclusion.SampleRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Looks for a text, or for long pieces of it, in dictionaries. Immutable. */
final class TextSearch {
  /** A piece counts from half the text's length, but always from this many letters. */
  private static final int LONG_PIECE = 6;

  private final String text;
  private final int minPiece;

  TextSearch(String text) {
    if (text.isEmpty()) {
      throw CommandException.wrongCall("--search needs a text.");
    }
    this.text = text;
    int half = (lettersIn(text) + 1) / 2;
    // Shorter pieces are learned even of excluded text.
    this.minPiece = Math.max(SampleRecord.PIECE_BYTES + 1, Math.min(half, LONG_PIECE));
  }

  /** What the dictionary holds of the text, in words. */
  Optional<String> in(Dictionary dictionary) {
    PhraseCoverage coverage = new PhraseCoverage(dictionary);
    List<String> pieces = new ArrayList<>();
    for (String spelling : Stream.of(text, withJsonEscapes(text)).distinct().toList()) {
      List<String> held = coverage.heldPieces(spelling);
      if (held.contains(PhraseCoverage.fold(spelling))) {
        return Optional.of("all of it");
      }
      held.stream().filter(this::isLong).forEach(pieces::add);
    }
    return pieces.isEmpty()
        ? Optional.empty()
        : Optional.of(pieces.stream().distinct().map(ShowCommand::quoted).collect(joining(" ")));
  }

  String summary(int holding, int searched) {
    return "%s, or a piece of it of %d characters or more, is in %d of %d dictionaries."
        .formatted(ShowCommand.quoted(text), minPiece, holding, searched);
  }

  /** An escape counts as the one letter that it stands for. */
  private boolean isLong(String piece) {
    return lettersIn(piece.replaceAll("\\\\u\\p{XDigit}{0,4}", "?")) >= minPiece;
  }

  /** As many JSON libraries write letters beyond ASCII. */
  private static String withJsonEscapes(String text) {
    return text.chars()
        .mapToObj(unit -> unit < 0x80 ? Character.toString(unit) : "\\u%04x".formatted(unit))
        .collect(joining());
  }

  private static int lettersIn(String text) {
    return text.codePointCount(0, text.length());
  }
}
