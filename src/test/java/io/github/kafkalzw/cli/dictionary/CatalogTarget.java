package io.github.kafkalzw.cli.dictionary;

import static io.github.kafkalzw.fuzz.Target.require;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.fuzz.Target;
import io.github.kafkalzw.reading.DictionaryPath;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A backup's catalog. A refusal names the file, and its marks and pointers survive an export. */
public final class CatalogTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    String catalog =
        """
        # For 'kafka-lzw dictionary import'.
        current.a.b-c=%1$s 2147483647
        mark.%1$s=retired
        mark.%2$s=deleted
        origin.%1$s=a.b-c
        """
            .formatted("0a".repeat(32), "f1".repeat(32));
    return List.of(catalog.getBytes(UTF_8), catalog.replace("\n", " \r\n").getBytes(UTF_16));
  }

  @Override
  public boolean check(byte[] input) {
    try {
      Path folder = Files.createTempDirectory("catalog");
      try {
        return check(Files.write(folder.resolve(DictionaryPath.CATALOG), input), folder);
      } finally {
        for (String name : folder.toFile().list()) {
          Files.delete(folder.resolve(name));
        }
        Files.delete(folder);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean check(Path catalog, Path folder) throws IOException {
    Backup backup;
    List<Mark> marks;
    List<Pointer> pointers;
    try {
      backup = new Backup(folder);
      marks = backup.marks();
      pointers = backup.pointers();
    } catch (CommandException refused) {
      require(refused.getMessage().contains(catalog.toString()), "The file is not named");
      return false;
    }
    Files.delete(catalog);
    marks.forEach(backup::add);
    pointers.forEach(backup::add);
    backup.saveCatalog();
    Backup saved = new Backup(folder);
    require(saved.marks().equals(marks), "Saving changes the marks");
    require(saved.pointers().equals(pointers), "Saving changes the pointers");
    return true;
  }
}
