package io.github.kafkalzw.cli.dictionary.census;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoreException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The dictionaries with which frames are opened, within a bound on memory. Not thread-safe. */
final class OpenDictionaries {
  private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 4;

  private final DictionaryStore store;
  private final Duration wait;

  /** The least recently used first. */
  private final Map<Integer, Dictionary> parsed = new LinkedHashMap<>(16, 0.75f, true);

  private final Set<Integer> lacking = new HashSet<>();
  private long bytes;

  OpenDictionaries(DictionaryStore store, Duration wait) {
    this.store = store;
    this.wait = wait;
  }

  /** Empty if a reader could not use it either. Throws if the dictionary topic cannot be read. */
  Optional<Dictionary> find(int id) {
    Dictionary known = parsed.get(id);
    if (known != null || lacking.contains(id)) {
      return Optional.ofNullable(known);
    }
    Optional<Dictionary> fetched = fetch(id);
    if (fetched.isPresent()) {
      keep(fetched.get());
    } else if (lacking.size() < TopicCensus.MAX_LACKING_IDS) {
      lacking.add(id);
    }
    return fetched;
  }

  private Optional<Dictionary> fetch(int id) {
    try {
      return store.finder().lookUp(id, Deadline.after(wait)).map(store::read);
    } catch (CodecException newerFormat) {
      return Optional.empty();
    } catch (StoreException e) {
      return switch (e.reason()) {
        case MISSING, REFUSED -> Optional.empty();
        default -> throw e;
      };
    }
  }

  private void keep(Dictionary dictionary) {
    bytes += dictionary.memoryBytes();
    for (Iterator<Dictionary> old = parsed.values().iterator();
        bytes > MAX_BYTES && old.hasNext(); ) {
      bytes -= old.next().memoryBytes();
      old.remove();
    }
    parsed.put(dictionary.id(), dictionary);
  }
}
