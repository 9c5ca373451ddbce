package io.github.kafkalzw.cli.dictionary;

import io.github.kafkalzw.cli.shared.ByteSize;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.cli.shared.TextTable;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "show",
    description = {
      "Show a dictionary's size, origin and the phrases that cover the most bytes.",
      "The phrases are fragments of real records."
    },
    footer = {
      "%nExample:",
      "  kafka-lzw dictionary show 09af3c71 --bootstrap-server localhost:9092",
      "  kafka-lzw dictionary show orders.lzwd --phrases 50 --search @example.com"
    })
final class ShowCommand implements Runnable {
  @Spec private CommandSpec spec;
  @Mixin private StoreOptions options;

  @Parameters(paramLabel = "ID|FILE", description = "An id on the cluster, or a dictionary file.")
  private String idOrFile;

  @Option(
      names = "--phrases",
      paramLabel = "N",
      description = "How many phrases to show. Default: ${DEFAULT-VALUE}.")
  private int phrases = 20;

  @Option(
      names = "--search",
      paramLabel = "TEXT",
      description = "Show only the phrases that hold this text, in capitals or small letters.")
  private @Nullable String search;

  /** In quotes, with a byte that is not UTF-8 as {@code \xNN}: a phrase may end inside a letter. */
  static String quoted(byte[] phrase) {
    CharsetDecoder utf8 = StandardCharsets.UTF_8.newDecoder();
    ByteBuffer bytes = ByteBuffer.wrap(phrase);
    StringBuilder text = new StringBuilder("'");
    while (bytes.hasRemaining()) {
      CharBuffer letters = CharBuffer.allocate(bytes.remaining());
      boolean stuck = utf8.reset().decode(bytes, letters, true).isError();
      text.append(Terminal.escape(letters.flip().toString().replace("\\", "\\\\")));
      if (stuck) {
        text.append("\\x%02x".formatted(bytes.get()));
      }
    }
    return text.append('\'').toString();
  }

  static String quoted(String text) {
    return quoted(text.getBytes(StandardCharsets.UTF_8));
  }

  @Override
  public void run() {
    if (phrases < 0) {
      throw CommandException.wrongCall("--phrases must be 0 or more.");
    }
    if (search != null && search.isEmpty()) {
      throw CommandException.wrongCall("--search needs a text.");
    }
    boolean isId = idOrFile.matches("\\p{XDigit}+") && !Files.exists(Path.of(idOrFile));
    Dictionary dictionary = isId ? showStored(StoreOptions.parseId(idOrFile)) : showFile();
    if (search != null) {
      showMatches(new PhraseCoverage(dictionary), search);
    } else if (phrases > 0) {
      showTable(new PhraseCoverage(dictionary).all());
    }
  }

  private void showMatches(PhraseCoverage coverage, String text) {
    List<PhraseCoverage.Covered> matches = coverage.holding(text);
    out().println();
    if (matches.isEmpty()) {
      String piece = coverage.heldPieces(text).stream().findFirst().orElse("");
      out().println("No phrase holds " + quoted(text) + ".");
      if (!piece.isEmpty()) {
        out().println("The longest piece of it that one holds is " + quoted(piece) + ".");
      }
      return;
    }
    String verb = matches.size() == 1 ? "phrase holds" : "phrases hold";
    out().printf(Locale.ROOT, "%,d %s %s.%n", matches.size(), verb, quoted(text));
    if (phrases > 0) {
      showTable(matches);
    }
  }

  private void showTable(List<PhraseCoverage.Covered> ranked) {
    var table = new TextTable("BYTES COVERED", "PHRASE").flushRight(0);
    for (PhraseCoverage.Covered phrase : ranked.subList(0, Math.min(phrases, ranked.size()))) {
      table.add(String.format(Locale.ROOT, "%.2f%%", 100 * phrase.share()), quoted(phrase.text()));
    }
    out().println();
    table.lines().forEach(out()::println);
  }

  private Dictionary showStored(int id) {
    try (DictionaryStore store = options.open()) {
      StoredDictionary stored = store.finder().locate(id);
      Dictionary dictionary = store.read(stored);
      showFacts(dictionary);
      show("Trained on", ListCommand.origin(stored));
      show("Published", ListCommand.published(stored) + " to " + stored.partition().topic());
      show("Current for", ListCommand.currentFor(stored, store));
      return dictionary;
    }
  }

  private Dictionary showFile() {
    Dictionary dictionary = Backup.readDictionary(Path.of(idOrFile));
    showFacts(dictionary);
    return dictionary;
  }

  private void showFacts(Dictionary dictionary) {
    show("Id", Dictionary.formatId(dictionary.id()));
    show("SHA-256", DictionaryHash.of(dictionary).hex());
    show("Version", Integer.toString(dictionary.version()));
    show(
        "Entries",
        dictionary.entries()
            + " of "
            + (1 << dictionary.bits())
            + " (K="
            + dictionary.bits()
            + ")");
    show(
        "Size",
        ByteSize.format(dictionary.fileBytes())
            + " stored, up to "
            + ByteSize.format(dictionary.memoryBytes())
            + " in memory");
    show("Repeats", dictionary.usesRepeats() ? "on" : "off");
  }

  private void show(String label, String value) {
    out().printf("%-13s%s%n", label + ":", value);
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }
}
