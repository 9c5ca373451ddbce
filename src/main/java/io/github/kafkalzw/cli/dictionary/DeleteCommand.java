package io.github.kafkalzw.cli.dictionary;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.github.kafkalzw.cli.dictionary.census.Census;
import io.github.kafkalzw.cli.dictionary.census.TopicCensus;
import io.github.kafkalzw.cli.dictionary.census.TopicChoice;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Standing;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "delete",
    description = {
      "Delete retired dictionaries that no record needs. A record that does is lost for good.",
      "It refuses unless each has been retired for five minutes, and no record of any topic needs"
          + " it. Run again, it says whether the bytes are gone."
    },
    footer = {
      "%nExample:",
      "  kafka-lzw dictionary delete 09af3c71 --bootstrap-server localhost:9092"
    })
final class DeleteCommand implements Callable<Integer> {
  private static final List<String> UNSEEN =
      List.of(
          "mirrors of these topics, which may keep records longer, and will get the deletion too",
          "other clusters whose writers use this dictionary topic",
          "writers with a dictionary file of their own, and those of release 1.0 or 1.1",
          "producers that hold a record back for minutes",
          "sinks, caches and backups of topics that hold frames",
          "state stores with no changelog",
          "topics that this login cannot list");

  @Spec private CommandSpec spec;
  @Mixin private StoreOptions options;

  @Parameters(
      paramLabel = "ID",
      arity = "1..*",
      description = "The dictionaries, as 'list' prints them. One refusal keeps them all.")
  private List<String> ids;

  @Option(
      names = "--topic",
      paramLabel = "REGEX",
      description =
          "Read only the topics whose whole name matches: you vouch for the others. May repeat."
              + " Default: all.")
  private List<String> topics = new ArrayList<>();

  @Option(names = "--yes", description = "Do not ask.")
  private boolean yes;

  @Override
  public Integer call() throws IOException {
    List<Integer> wanted = StoreOptions.parseIds(ids);
    var choice = new TopicChoice(topics);
    LzwConfig config = options.connect();
    try (var store = new DictionaryStore(config)) {
      List<DictionaryHash> hashes = StoreOptions.resolve(wanted, store);
      List<DictionaryHash> pending = hashes.stream().filter(h -> !isDone(h, store)).toList();
      if (!pending.isEmpty()) {
        try (var census = new Census(config, store, store.audit())) {
          List<String> origins = origins(pending, store);
          origins.stream().filter(choice::includes).forEach(census::requireNotHidden);
          confirm(pending, origins, look(pending, store, census, choice), choice);
          // The first look and the answer may have taken hours.
          look(pending, store, census, choice);
        }
        delete(pending, store);
        out().println("Backups keep theirs: 'dictionary export' names the files to remove.");
      }
      new ErasureReport(store, config).on(hashes).forEach(out()::println);
    }
    return ExitCode.OK;
  }

  private void delete(List<DictionaryHash> hashes, DictionaryStore store) {
    List<DictionaryHash> spared = store.marks().delete(hashes);
    spared.forEach(store::rescue);
    hashes.stream()
        .filter(hash -> !spared.contains(hash))
        .forEach(hash -> out().println("Dictionary " + hash + " is deleted."));
    if (!spared.isEmpty()) {
      throw CommandException.failed(
          "Not deleted: %s. Someone has just run 'dictionary use' or 'retire'. See 'dictionary list'."
              .formatted(names(spared)));
    }
  }

  private static String names(List<DictionaryHash> hashes) {
    return hashes.stream().map(DictionaryHash::toString).collect(joining(", "));
  }

  private static boolean isDone(DictionaryHash hash, DictionaryStore store) {
    return store.marks().standing(hash) == Standing.DELETED
        && store.finder().reliable(hash).isEmpty();
  }

  /** The topics that the dictionaries were trained on, where frames are likeliest. */
  private static List<String> origins(List<DictionaryHash> hashes, DictionaryStore store) {
    return hashes.stream()
        .flatMap(hash -> store.finder().indexed(hash.id()).stream())
        .map(entry -> entry.stored().origin())
        .filter(origin -> !origin.isEmpty())
        .distinct()
        .toList();
  }

  /** Asks the dictionary topic before the long read, to fail early, and after it, to be right. */
  private static List<TopicCensus> look(
      List<DictionaryHash> hashes, DictionaryStore store, Census census, TopicChoice choice) {
    Instant start = Instant.now();
    hashes.forEach(hash -> DeleteGuard.requireOutOfUse(hash, store, start));
    census.requireReplicated(choice);
    List<TopicCensus> read = census.of(choice);
    DeleteGuard.requireUnneeded(hashes, read);
    store.list();
    hashes.forEach(hash -> DeleteGuard.requireOutOfUse(hash, store, start));
    return read;
  }

  private void confirm(
      List<DictionaryHash> hashes, List<String> origins, List<TopicCensus> read, TopicChoice choice)
      throws IOException {
    String names = names(hashes);
    out()
        .printf(
            Locale.ROOT,
            "None of the %,d records in %,d %s needs %s. This command cannot see:%n",
            read.stream().mapToLong(TopicCensus::records).sum(),
            read.size(),
            read.size() == 1 ? "topic" : "topics",
            names);
    UNSEEN.forEach(place -> out().println("  - " + place));
    if (!choice.isAll()) {
      out().println("  - the topics that --topic leaves out");
    }
    for (String origin : origins) {
      if (read.stream().noneMatch(topic -> topic.topic().equals(origin))) {
        String why = choice.includes(origin) ? "is not on this cluster" : "--topic leaves out";
        out().println("  - " + origin + ", on which a dictionary was trained, and which " + why);
      }
    }
    out().println("A frame there that needs a deleted dictionary can never be read again.");
    if (yes) {
      return;
    }
    // Not on standard output, which may lead to a file.
    PrintWriter err = spec.commandLine().getErr();
    err.println("Delete " + names + "? Type yes:");
    String answer = new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine();
    if (answer == null || !answer.strip().equalsIgnoreCase("yes")) {
      throw CommandException.failed("Nothing is deleted. Answer yes, or add --yes.");
    }
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }
}
