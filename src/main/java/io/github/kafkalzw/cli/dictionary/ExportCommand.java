package io.github.kafkalzw.cli.dictionary;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Failures;
import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Standing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "export",
    description = {
      "Copy dictionaries to a folder, for 'import' or for lzw.dictionary.path.",
      "It adds to what the folder holds, and replaces no dictionary. It names the files of deleted"
          + " dictionaries, for you to remove."
    },
    footer = {
      "%nExample:",
      "  kafka-lzw dictionary export --bootstrap-server localhost:9092 --output backup"
    })
final class ExportCommand implements Runnable {
  @Spec private CommandSpec spec;
  @Mixin private StoreOptions options;

  @Parameters(paramLabel = "ID", description = "The dictionaries to export. Default: all.")
  private List<String> ids = new ArrayList<>();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FOLDER",
      required = true,
      description = "The folder to write to. It is created if need be.")
  private Path folder;

  @Override
  public void run() {
    List<Integer> wanted = StoreOptions.parseIds(ids);
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw CommandException.failed(folder + " is a file. Name a folder to export to.");
    }
    try (DictionaryStore store = options.open()) {
      export(
          store,
          wanted.isEmpty() ? store.list() : wanted.stream().map(store.finder()::locate).toList());
    } catch (IOException e) {
      throw CommandException.failed(
          "Cannot write to " + folder + ": " + Failures.reason(e) + ".", e);
    }
  }

  private void export(DictionaryStore store, List<StoredDictionary> found) throws IOException {
    Files.createDirectories(folder);
    var backup = new Backup(folder);
    Set<DictionaryHash> inService = new HashSet<>();
    int exported = 0;
    int added = 0;
    for (StoredDictionary stored : found) {
      Standing standing = store.marks().standing(stored.hash());
      if (standing == Standing.DELETED) {
        say("Passed over dictionary " + stored.hash() + ", which is deleted.");
        continue;
      }
      exported++;
      added += backup.add(stored, store.file(stored)) ? 1 : 0;
      if (standing == Standing.IN_SERVICE) {
        inService.add(stored.hash());
        backup.add(new Mark(stored.hash(), standing));
      }
    }
    store.pointers().stream().filter(p -> inService.contains(p.hash())).forEach(backup::add);
    store.marks().all().forEach(marked -> backup.add(marked.mark()));
    backup.saveCatalog();
    say("Exported to %s: %d new, %d there already.".formatted(folder, added, exported - added));
    nameDeleted(store, backup);
  }

  private void nameDeleted(DictionaryStore store, Backup backup) throws IOException {
    for (Map.Entry<Path, DictionaryHash> file : backup.filesOfDeleted().entrySet()) {
      DictionaryHash hash = file.getValue();
      say(
          store.finder().reliable(hash).isPresent()
              ? "Keep %s for now: the deleted dictionary %s is on the topic again. Run 'dictionary check'."
                  .formatted(file.getKey(), hash)
              : "Remove %s, and any copy of it: dictionary %s is deleted."
                  .formatted(file.getKey(), hash));
    }
  }

  private void say(String line) {
    spec.commandLine().getOut().println(Terminal.escape(line));
  }
}
