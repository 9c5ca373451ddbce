package io.github.kafkalzw.reading;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.reading.DictionaryCache.Slot;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.store.StoreException.Reason;
import io.github.kafkalzw.store.format.DictionaryHash;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The dictionaries that {@code lzw.dictionary.path} names. All are checked at the start, and one
 * that the cache has dropped is read again. Immutable and thread-safe.
 */
public final class DictionaryFiles {
  private static final Logger LOG = LoggerFactory.getLogger(DictionaryFiles.class);

  private record File(URL url, DictionaryHash hash) {}

  private final Map<Integer, File> byId = new HashMap<>();

  /** Throws {@link ConfigException} if a path is set and has no dictionary. */
  public DictionaryFiles(LzwConfig config) {
    config.dictionaryPath().ifPresent(this::addAll);
  }

  /** The pinned dictionary if it is here, or with no pin the only one that is. */
  public @Nullable Dictionary forWriting(OptionalInt pinnedId) {
    File file;
    if (pinnedId.isPresent()) {
      file = byId.get(pinnedId.getAsInt());
    } else {
      file = byId.size() == 1 ? byId.values().iterator().next() : null;
    }
    if (file == null) {
      return null;
    }
    return DictionaryCache.SHARED
        .get(file.hash())
        .map(slot -> slot.dictionary(file.hash().id()))
        .orElseGet(() -> readAgain(file));
  }

  Optional<Slot> find(int id) {
    return Optional.ofNullable(byId.get(id))
        .map(
            file ->
                DictionaryCache.SHARED
                    .get(file.hash())
                    .orElseGet(() -> DictionaryCache.SHARED.put(readAgain(file))));
  }

  private void addAll(String path) {
    try {
      DictionaryPath found = DictionaryPath.resolve(path);
      for (URL url : found.files()) {
        try {
          add(path, url);
        } catch (CodecException e) {
          if (!found.isFolder()) {
            throw new ConfigException(LzwConfig.DICTIONARY_PATH, path, e.getMessage());
          }
          LOG.warn("Passing over {}: {}", url, e.getMessage());
        }
      }
    } catch (IOException e) {
      throw new ConfigException(
          LzwConfig.DICTIONARY_PATH, path, "Cannot read it: " + e.getMessage());
    }
    if (byId.isEmpty()) {
      throw new ConfigException(
          LzwConfig.DICTIONARY_PATH,
          path,
          "The folder has no dictionary. Make one with 'kafka-lzw train' or 'kafka-lzw dictionary export'");
    }
  }

  private void add(String path, URL url) throws IOException {
    byte[] bytes = read(url);
    DictionaryHash hash = DictionaryHash.ofFile(bytes);
    if (DictionaryCache.SHARED.get(hash).isEmpty()) {
      DictionaryCache.SHARED.put(Dictionary.parse(bytes));
    }
    File other = byId.put(hash.id(), new File(url, hash));
    if (other != null && !other.hash().equals(hash)) {
      throw new ConfigException(
          LzwConfig.DICTIONARY_PATH,
          path,
          other.url() + " and " + url + " differ but have the same id, " + hash + ". Remove one");
    }
  }

  private static Dictionary readAgain(File file) {
    String problem =
        "Dictionary " + file.hash() + " is no longer at " + file.url() + ". Put it back.";
    try {
      byte[] bytes = read(file.url());
      if (!DictionaryHash.ofFile(bytes).equals(file.hash())) {
        throw new StoreException(Reason.REFUSED, problem);
      }
      return Dictionary.parse(bytes);
    } catch (IOException e) {
      throw new StoreException(Reason.REFUSED, problem, e);
    }
  }

  /** Reads just enough of a file that is too large for the parser to refuse it. */
  private static byte[] read(URL url) throws IOException {
    try (InputStream in = DictionaryPath.connect(url).getInputStream()) {
      return in.readNBytes(Dictionary.MAX_FILE_BYTES + 1);
    }
  }
}
