package io.github.kafkalzw.cli.dictionary;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Marked;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Standing;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "retire",
    description = {
      "Stop writers from using dictionaries. Those that learn start again from a fresh sample.",
      "Nothing is lost: records stay readable, and 'use' takes it back."
    },
    footer = {
      "%nExample:",
      "  kafka-lzw dictionary retire 09af3c71 --bootstrap-server localhost:9092"
    })
final class RetireCommand implements Runnable {
  @Spec private CommandSpec spec;
  @Mixin private StoreOptions options;

  @Parameters(
      paramLabel = "ID",
      arity = "1..*",
      description = "The dictionaries, as 'list' prints them.")
  private List<String> ids;

  @Option(
      names = "--undelete",
      description =
          "Make a deleted dictionary a retired one again. Once compaction has taken it, import a"
              + " backup afterwards.")
  private boolean undelete;

  @Override
  public void run() {
    List<Integer> wanted = StoreOptions.parseIds(ids);
    try (DictionaryStore store = options.open()) {
      List<DictionaryHash> hashes = StoreOptions.resolve(wanted, store);
      if (undelete) {
        hashes.forEach(hash -> refuseIfDeletedOnMirror(hash, store));
      }
      hashes.forEach(hash -> say("Dictionary " + hash + retire(hash, store)));
      say(
          "Writers stop within seconds, unless they have a file of their own or are of release 1.0"
              + " or 1.1. 'dictionary usage' shows which records still need a dictionary.");
    }
  }

  private String retire(DictionaryHash hash, DictionaryStore store) {
    Optional<Marked> mark = store.marks().onWrittenTopic(hash);
    Standing before = mark.map(it -> it.mark().standing()).orElse(Standing.IN_SERVICE);
    boolean isCurrent = !store.marks().pointersTo(hash).isEmpty();
    String outcome;
    if (before == Standing.DELETED) {
      outcome = undelete ? undelete(hash, store) : " is deleted already.";
    } else if (before == Standing.RETIRED && !isCurrent) {
      outcome =
          " has been retired since %s.".formatted(UsageReport.time(mark.orElseThrow().since()));
    } else {
      // Where an older writer has pointed at it again, the wait before a deletion starts again.
      store.marks().put(new Mark(hash, Standing.RETIRED));
      outcome = " is retired.";
    }
    List<String> topics = store.marks().pointersTo(hash);
    topics.forEach(store.marks()::removePointer);
    return topics.isEmpty()
        ? outcome
        : outcome + " It is no longer current for " + String.join(", ", topics) + ".";
  }

  private static String undelete(DictionaryHash hash, DictionaryStore store) {
    store.marks().put(new Mark(hash, Standing.RETIRED));
    return store.rescue(hash)
        ? " is back on the topic, and retired."
        : " is retired, but its bytes are gone. Run 'dictionary import' with a backup of it.";
  }

  private static void refuseIfDeletedOnMirror(DictionaryHash hash, DictionaryStore store) {
    Optional<String> mirror = store.marks().mirrorThatMarks(hash, Standing.DELETED);
    if (mirror.isPresent()) {
      throw CommandException.failed(
          "Dictionary %s is deleted on the mirrored topic %s. Undelete it on the cluster that this is copied from."
              .formatted(hash, mirror.get()));
    }
  }

  private void say(String line) {
    spec.commandLine().getOut().println(line);
  }
}
