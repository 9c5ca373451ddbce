package io.github.kafkalzw.cli.dictionary;

import io.github.kafkalzw.cli.shared.ByteSize;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Failures;
import io.github.kafkalzw.cli.shared.Progress;
import io.github.kafkalzw.cli.shared.TextTable;
import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.store.StoredDictionary;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "list",
    description = "List the dictionaries, oldest first, and the topics that each is current for.",
    footer = {
      "%nExample:",
      "  kafka-lzw dictionary list --bootstrap-server localhost:9092",
      "  kafka-lzw dictionary list --bootstrap-server localhost:9092 --search ann.lee"
    })
final class ListCommand implements Runnable {
  private static final String NONE = "-";
  private static final String NO_DICTIONARIES = "There are no dictionaries.";

  @Spec private CommandSpec spec;
  @Mixin private StoreOptions options;

  @Option(
      names = "--search",
      paramLabel = "TEXT",
      description =
          "List only those that hold this text or a long piece of it, in capitals or small letters.")
  private @Nullable String text;

  static String published(StoredDictionary stored) {
    return stored.published().truncatedTo(ChronoUnit.SECONDS).toString();
  }

  static String origin(StoredDictionary stored) {
    return stored.origin().isEmpty() ? NONE : stored.origin();
  }

  static String currentFor(StoredDictionary stored, DictionaryStore store) {
    String topics = String.join(",", store.marks().pointersTo(stored.hash()));
    return switch (store.marks().standing(stored.hash())) {
      case IN_SERVICE -> topics.isEmpty() ? NONE : topics;
      case RETIRED -> (topics + " (retired)").strip();
      case DELETED -> (topics + " (deleted)").strip();
    };
  }

  @Override
  public void run() {
    TextSearch search = text == null ? null : new TextSearch(text);
    try (DictionaryStore store = options.open()) {
      List<StoredDictionary> dictionaries = dictionariesIn(store);
      if (dictionaries.isEmpty()) {
        return;
      }
      if (search == null) {
        printAll(dictionaries, store);
      } else {
        printHolders(search, dictionaries, store);
      }
    }
  }

  /** Says so if there are none. */
  private List<StoredDictionary> dictionariesIn(DictionaryStore store) {
    try {
      List<StoredDictionary> dictionaries = store.list();
      if (dictionaries.isEmpty()) {
        print(NO_DICTIONARIES);
      }
      return dictionaries;
    } catch (StoreException e) {
      if (e.reason() != StoreException.Reason.MISSING) {
        throw e;
      }
      // The message names the topic that is not there, in case the name is wrong.
      print(NO_DICTIONARIES + " " + Failures.describe(e));
      return List.of();
    }
  }

  private void printAll(List<StoredDictionary> dictionaries, DictionaryStore store) {
    TextTable table =
        new TextTable(
                "ID", "K", "ENTRIES", "SIZE", "PUBLISHED", "TRAINED ON", "CURRENT FOR", "VERSION")
            .flushRight(1, 2, 3);
    dictionaries.forEach(stored -> table.add(row(stored, store)));
    table.lines().forEach(this::print);
  }

  /** Fails if one cannot be read, so that silence about it is not taken for an all-clear. */
  private void printHolders(
      TextSearch search, List<StoredDictionary> dictionaries, DictionaryStore store) {
    TextTable table = new TextTable("ID", "PUBLISHED", "TRAINED ON", "CURRENT FOR", "HOLDS");
    List<String> unread = new ArrayList<>();
    int holders = 0;
    try (Progress progress = Progress.ofSteps("search", dictionaries.size())) {
      for (StoredDictionary stored : dictionaries) {
        String id = stored.hash().toString();
        try {
          Optional<String> held = search.in(Dictionary.parse(store.file(stored)));
          if (held.isPresent()) {
            table.add(id, published(stored), origin(stored), currentFor(stored, store), held.get());
            holders++;
          }
        } catch (CodecException e) {
          unread.add(id + " (" + faultOf(e) + ")");
        }
        progress.step();
      }
    }
    if (holders > 0) {
      table.lines().forEach(this::print);
    }
    print(search.summary(holders, dictionaries.size() - unread.size()));
    if (!unread.isEmpty()) {
      throw CommandException.failed(
          "Not searched: %s. A newer format needs a later release of kafka-lzw."
              .formatted(String.join(", ", unread)));
    }
  }

  private void print(String line) {
    spec.commandLine().getOut().println(line);
  }

  private static String faultOf(CodecException refusal) {
    return refusal.reason() == CodecException.Reason.NEWER_FORMAT ? "newer format" : "invalid";
  }

  private static String[] row(StoredDictionary stored, DictionaryStore store) {
    byte[] file = store.file(stored);
    String bits = NONE;
    String version = NONE;
    String entries;
    try {
      Dictionary dictionary = Dictionary.parse(file);
      bits = Integer.toString(dictionary.bits());
      version = Integer.toString(dictionary.version());
      entries = Integer.toString(dictionary.entries());
    } catch (CodecException e) {
      entries = faultOf(e);
    }
    return new String[] {
      stored.hash().toString(),
      bits,
      entries,
      ByteSize.format(file.length),
      published(stored),
      origin(stored),
      currentFor(stored, store),
      version
    };
  }
}
