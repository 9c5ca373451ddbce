package io.github.kafkalzw.cli.dictionary;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Failures;
import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.reading.DictionaryPath;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "import",
    description = {
      "Publish dictionary files under the ids that they have, so that old records can be read.",
      "From an exported folder it also gives a current dictionary to each topic that has none.",
      "It passes over a deleted dictionary, and keeps a retired one retired."
    },
    footer = {
      "%nExample:",
      "  kafka-lzw dictionary import backup --bootstrap-server localhost:9092"
    })
final class ImportCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private StoreOptions options;

  @Parameters(
      paramLabel = "FILE|FOLDER",
      arity = "1..*",
      description = "Dictionary files, or folders of them.")
  private List<Path> paths;

  private final Set<DictionaryHash> onTopic = new HashSet<>();
  private int added;
  private int failed;
  private int deleted;

  @Override
  public Integer call() throws IOException {
    for (Path path : paths) {
      if (!Files.exists(path)) {
        throw CommandException.failed("Cannot read " + path + ": no such file or folder.");
      }
      if (Files.isDirectory(path) && DictionaryPath.list(path).isEmpty()) {
        throw CommandException.failed(
            path + " holds no dictionary. Name the folder that 'export' wrote.");
      }
    }
    try (DictionaryStore store = options.open()) {
      for (Path path : paths) {
        if (Files.isDirectory(path)) {
          importFolder(store, path);
        } else {
          importFile(store, path, hash -> "");
        }
      }
    }
    spec.commandLine()
        .getOut()
        .printf(
            "Imported: %d new, %d there already, %s%d failed.%n",
            added, onTopic.size() - added, deleted == 0 ? "" : deleted + " passed over, ", failed);
    return failed == 0 ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private void importFolder(DictionaryStore store, Path folder) throws IOException {
    var backup = new Backup(folder);
    importMarks(store, backup.marks());
    for (Path file : DictionaryPath.list(folder)) {
      importFile(store, file, backup::origin);
    }
    for (Pointer pointer : backup.pointers()) {
      if (onTopic.contains(pointer.hash())
          && store.marks().standing(pointer.hash()) == Standing.IN_SERVICE
          && store.pointers().stream().noneMatch(p -> p.topic().equals(pointer.topic()))) {
        store.point(pointer);
      }
    }
  }

  /**
   * Before the files, so that no writer finds a retired dictionary without its mark. A mark on the
   * cluster is later than the backup's, and a dictionary that is in use there is not deleted.
   */
  private static void importMarks(DictionaryStore store, List<Mark> marks) {
    for (Mark mark : marks) {
      store.ensureTopic();
      boolean inUse =
          mark.standing() == Standing.DELETED && store.finder().reliable(mark.hash()).isPresent();
      if (!store.marks().isMarked(mark.hash()) && !inUse) {
        store.marks().put(mark);
      }
    }
  }

  /** One bad file must not keep the rest of a backup from being restored. */
  private void importFile(
      DictionaryStore store, Path file, Function<DictionaryHash, String> origins) {
    try {
      Dictionary dictionary = Backup.readDictionary(file);
      DictionaryHash hash = DictionaryHash.of(dictionary);
      store.ensureTopic();
      if (store.marks().standing(hash) == Standing.DELETED) {
        deleted++;
        String note =
            "Passed over %s: dictionary %s is deleted. If records need it, run 'dictionary retire %s --undelete' first."
                .formatted(file, hash, hash);
        spec.commandLine().getOut().println(Terminal.escape(note));
        return;
      }
      if (store.finder().isTaken(hash)) {
        throw CommandException.failed(
            "Cannot publish "
                + file
                + ": another dictionary has its id, "
                + hash
                + ". Give it a dictionary topic of its own.");
      }
      added += store.restore(dictionary, origins.apply(hash)) ? 1 : 0;
      onTopic.add(hash);
    } catch (CommandException e) {
      failed++;
      spec.commandLine().getErr().println(spec.qualifiedName() + ": " + Failures.describe(e));
    }
  }
}
