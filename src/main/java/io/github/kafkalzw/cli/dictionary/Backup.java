package io.github.kafkalzw.cli.dictionary;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Failures;
import io.github.kafkalzw.cli.shared.OutputFile;
import io.github.kafkalzw.cli.shared.PropertiesFile;
import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.reading.DictionaryPath;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A folder of dictionary files, and its catalog of their origins, their marks and which is current
 * where. The catalog is a convenience: the files alone make frames readable. Not thread-safe, but
 * several may add to one folder at once.
 */
final class Backup {
  private static final String ORIGIN = "origin.";
  private static final String CURRENT = "current.";
  private static final String MARK = "mark.";
  private static final String LOCK = ".lock";
  private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");
  private static final Pattern POINTER = Pattern.compile("([0-9a-f]{64}) +(\\d{1,10})");

  private final Path folder;
  private final Path catalogFile;
  private final Map<String, String> catalog = new TreeMap<>();

  /** The lines that this one has added. An empty value removes a line. */
  private final Map<String, String> changes = new TreeMap<>();

  Backup(Path folder) {
    this.folder = folder;
    this.catalogFile = folder.resolve(DictionaryPath.CATALOG);
    readCatalog();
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
      changes.put(ORIGIN + stored.hash().hex(), stored.origin());
    }
    // The short name may be taken by a damaged copy, or by another dictionary with the same id.
    for (String name : fileNames(stored.hash())) {
      Path file = folder.resolve(name);
      if (!Files.exists(file) && create(file, bytes)) {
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
    changes.put(CURRENT + pointer.topic(), pointer.hash().hex() + " " + pointer.sampleBytes());
  }

  void add(Mark mark) {
    changes.put(
        MARK + mark.hash().hex(),
        mark.standing() == Standing.IN_SERVICE ? "" : word(mark.standing()));
  }

  /** Adds this one's lines to the catalog as it is now, so that another export loses none. */
  void saveCatalog() throws IOException {
    // A file lock belongs to the whole process.
    synchronized (Backup.class) {
      try (FileChannel lock = FileChannel.open(folder.resolve(LOCK), CREATE, WRITE)) {
        lockIfPossible(lock);
        readCatalog();
        catalog.putAll(changes);
        catalog.values().removeIf(String::isEmpty);
        var text = new StringBuilder("# For 'kafka-lzw dictionary import'.\n");
        catalog.forEach((name, value) -> text.append(name).append('=').append(value).append('\n'));
        write(catalogFile, text.toString().getBytes(UTF_8), true);
      }
    }
  }

  /** Of the dictionaries that were retired or deleted at the last export. */
  List<Mark> marks() {
    List<Mark> marks = new ArrayList<>();
    catalog.forEach(
        (name, value) -> {
          if (name.startsWith(MARK)) {
            marks.add(mark(name, value));
          }
        });
    return marks;
  }

  /** Known by their bytes, or if they are damaged by their names. */
  Map<Path, DictionaryHash> filesOfDeleted() throws IOException {
    List<DictionaryHash> deleted =
        marks().stream().filter(m -> m.standing() == Standing.DELETED).map(Mark::hash).toList();
    Map<Path, DictionaryHash> files = new TreeMap<>();
    for (Path file : deleted.isEmpty() ? List.<Path>of() : DictionaryPath.list(folder)) {
      byte[] bytes = read(file);
      DictionaryHash held = DictionaryHash.ofFile(bytes);
      for (DictionaryHash hash : deleted) {
        boolean named = fileNames(hash).contains(file.toFile().getName());
        if (held.equals(hash) || (named && !isDictionary(bytes))) {
          files.put(file, hash);
        }
      }
    }
    return files;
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
    String problem = damaged(name);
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

  private Mark mark(String name, String value) {
    String hex = name.substring(MARK.length());
    return Stream.of(Standing.RETIRED, Standing.DELETED)
        .filter(standing -> word(standing).equals(value.strip()) && HASH.matcher(hex).matches())
        .map(standing -> new Mark(new DictionaryHash(hex), standing))
        .findAny()
        .orElseThrow(() -> CommandException.failed(damaged(name)));
  }

  private String damaged(String line) {
    return "The line " + line + " of " + catalogFile + " is damaged. Remove it.";
  }

  private void readCatalog() {
    catalog.clear();
    if (Files.exists(catalogFile)) {
      catalog.putAll(PropertiesFile.read(catalogFile));
    }
  }

  private static String word(Standing standing) {
    return standing.name().toLowerCase(Locale.ROOT);
  }

  private static List<String> fileNames(DictionaryHash hash) {
    return List.of(hash + ".lzwd", hash.hex() + ".lzwd");
  }

  private static boolean isDictionary(byte[] bytes) {
    try {
      Dictionary.parse(bytes);
      return true;
    } catch (CodecException e) {
      return e.reason() == CodecException.Reason.NEWER_FORMAT;
    }
  }

  /** The lock ends with the channel. */
  private static void lockIfPossible(FileChannel channel) {
    try {
      channel.lock();
    } catch (IOException noLocks) {
      // Some network folders have none. The catalog is still replaced whole.
    }
  }

  /** False if another export was faster. */
  private static boolean create(Path file, byte[] bytes) throws IOException {
    try {
      write(file, bytes, false);
      return true;
    } catch (FileAlreadyExistsException e) {
      return false;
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
