package io.github.kafkalzw.cli.dictionary;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "use",
    description = {
      "Make a published dictionary a topic's current one, for example to go back to an older one.",
      "A retired dictionary goes back into service.",
      "Running writers switch within seconds, unless lzw.dictionary.id or a file pins them."
    },
    footer = {
      "%nExample:",
      "  kafka-lzw dictionary use 09af3c71 --topic orders --bootstrap-server localhost:9092"
    })
final class UseCommand implements Runnable {
  @Spec private CommandSpec spec;
  @Mixin private StoreOptions options;

  @Parameters(paramLabel = "ID", description = "The dictionary, as 'list' prints it.")
  private String id;

  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description = "The topic that holds the compressed records. Needed unless it is retired.")
  private @Nullable String topic;

  @Override
  public void run() {
    int wanted = StoreOptions.parseId(id);
    try (DictionaryStore store = options.open()) {
      StoredDictionary stored = store.finder().locate(wanted);
      DictionaryHash hash = stored.hash();
      Pointer pointer = topic == null ? null : pointerTo(stored, topic);
      boolean retired = isRetired(hash, store);
      if (pointer == null && !retired) {
        throw CommandException.wrongCall(
            "Dictionary "
                + hash
                + " is not retired. Add --topic to make it a topic's current one.");
      }
      if (retired) {
        store.marks().put(new Mark(hash, Standing.IN_SERVICE));
        // A deletion may have run since the look at the mark.
        if (!store.rescue(hash)) {
          throw store.finder().missing(wanted);
        }
        say("Dictionary " + hash + " is back in service.");
      }
      if (pointer == null) {
        say("Writers that are pinned to it follow. For the others, add --topic.");
        return;
      }
      // It may lie only on a mirrored topic, and a pointer must name one beside it.
      store.restore(store.read(stored), stored.origin());
      String change = describeChange(store);
      store.point(pointer);
      say("Dictionary " + hash + " is current for " + topic + change);
    }
  }

  /** Refuses a mark that this command cannot take back. */
  private static boolean isRetired(DictionaryHash hash, DictionaryStore store) {
    Standing standing = store.marks().standing(hash);
    if (standing == Standing.DELETED) {
      throw CommandException.failed(
          "Dictionary %s is deleted. If that was a mistake, run 'dictionary retire %s --undelete'."
              .formatted(hash, hash));
    }
    Optional<String> mirror = store.marks().mirrorThatMarks(hash, Standing.RETIRED);
    if (mirror.isPresent()) {
      throw CommandException.failed(
          "Dictionary %s is retired on the mirrored topic %s. Take that back on the cluster that it is copied from, or, if that is gone, with --dictionary-topic %s."
              .formatted(hash, mirror.get(), mirror.get()));
    }
    return standing == Standing.RETIRED;
  }

  private void say(String line) {
    spec.commandLine().getOut().println(line);
  }

  /** The topic need not exist yet, so this is where a misspelt name shows. */
  private String describeChange(DictionaryStore store) {
    return store.pointers().stream()
        .filter(old -> old.topic().equals(topic))
        .findAny()
        .map(old -> ", in place of " + old.hash() + ".")
        .orElse(", which had none. If you meant another topic, 'dictionary list' has the names.");
  }

  private static Pointer pointerTo(StoredDictionary stored, String topic) {
    try {
      return new Pointer(topic, stored.hash(), Pointer.SETTLED);
    } catch (IllegalArgumentException e) {
      throw CommandException.wrongCall("--topic: " + e.getMessage() + ".");
    }
  }
}
