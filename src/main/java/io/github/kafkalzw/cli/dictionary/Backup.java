package io.github.kafkalzw.cli.dictionary;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Failures;
import io.github.kafkalzw.cli.shared.OutputFile;
import io.github.kafkalzw.cli.shared.PropertiesFile;
import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.reading.DictionaryPath;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A folder of dictionary files, and its catalog of their origins and of which is current where. The
 * catalog is a convenience: the files alone make frames readable. Not thread-safe.
 */
final class Backup {
  private static final String ORIGIN = "origin.";
  private static final String CURRENT = "current.";
  private static final Pattern POINTER = Pattern.compile("([0-9a-f]{64}) +(\\d{1,10})");

  private final Path folder;
  private final Path catalogFile;
  private final Map<String, String> catalog = new TreeMap<>();

  Backup(Path folder) {
    this.folder = folder;
    this.catalogFile = folder.resolve(DictionaryPath.CATALOG);
    if (Files.exists(catalogFile)) {
      catalog.putAll(PropertiesFile.read(catalogFile));
    }
  }

  static Dictionary readDictionary(Path file) {
    try {
      return Dictionary.parse(read(file));
    } catch (IOException e) {
      throw CommandException.failed("Cannot read " + file + ": " + Failures.reason(e) + ".", e);
    } catch (CodecException e) {
      throw CommandException.failed("Cannot use " + file + ": " + e.getMessage() + ".", e);
    }
  }

  /** Returns false if the folder had the dictionary already. It never replaces a file. */
  boolean add(StoredDictionary stored, byte[] bytes) throws IOException {
    if (!stored.origin().isEmpty()) {
      catalog.put(ORIGIN + stored.hash().hex(), stored.origin());
    }
    // The short name may be taken by a damaged copy, or by another dictionary with the same id.
    for (String name : List.of(stored.hash().toString(), stored.hash().hex())) {
      Path file = folder.resolve(name + ".lzwd");
      if (!Files.exists(file)) {
        write(file, bytes, false);
        return true;
      }
      if (Arrays.equals(read(file), bytes)) {
        return false;
      }
    }
    throw CommandException.failed(
        "The copies of dictionary "
            + stored.hash()
            + " in "
            + folder
            + " are damaged. Remove them.");
  }

  void add(Pointer pointer) {
    catalog.put(CURRENT + pointer.topic(), pointer.hash().hex() + " " + pointer.sampleBytes());
  }

  void saveCatalog() throws IOException {
    var text = new StringBuilder("# For 'kafka-lzw dictionary import'.\n");
    catalog.forEach((name, value) -> text.append(name).append('=').append(value).append('\n'));
    write(catalogFile, text.toString().getBytes(UTF_8), true);
  }

  /** Empty where the catalog does not say. */
  String origin(DictionaryHash hash) {
    return catalog.getOrDefault(ORIGIN + hash.hex(), "");
  }

  List<Pointer> pointers() {
    List<Pointer> pointers = new ArrayList<>();
    catalog.forEach(
        (name, value) -> {
          if (name.startsWith(CURRENT)) {
            pointers.add(pointer(name, value));
          }
        });
    return pointers;
  }

  private Pointer pointer(String name, String value) {
    String problem = "The line " + name + " of " + catalogFile + " is damaged. Remove it.";
    Matcher fields = POINTER.matcher(value);
    if (!fields.matches()) {
      throw CommandException.failed(problem);
    }
    try {
      return new Pointer(
          name.substring(CURRENT.length()),
          new DictionaryHash(fields.group(1)),
          Integer.parseInt(fields.group(2)));
    } catch (IllegalArgumentException e) {
      throw CommandException.failed(problem, e);
    }
  }

  private static byte[] read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(Dictionary.MAX_FILE_BYTES + 1);
    }
  }

  private static void write(Path file, byte[] bytes, boolean replace) throws IOException {
    try (var output = new OutputFile(file)) {
      output.stream().write(bytes);
      output.commit(replace);
    }
  }
}
