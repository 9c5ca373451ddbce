package io.github.kafkalzw.store;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException.Reason;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Standing;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * Finds dictionaries on a connection's topics, and says which of them a writer may rely on.
 * Thread-safe.
 */
public final class Finder {
  /** A reader that is stuck at one frame asks for it again and again. */
  private static final Duration CONFIRM_INTERVAL = Duration.ofSeconds(5);

  private static final int MAX_KNOWN_MISSING = 1_000;

  private final Connection connection;
  private final Duration wait;

  /** Until when each id that was confirmed to be missing needs no second confirmation. */
  private final Map<Integer, Deadline> knownMissing = new ConcurrentHashMap<>();

  Finder(Connection connection, Duration wait) {
    this.connection = connection;
    this.wait = wait;
  }

  /**
   * Catches up, and finds the id. It refuses to choose between two dictionaries. Neither that nor
   * an empty result rests on the word of one broker, or of an index record.
   */
  public Optional<StoredDictionary> lookUp(int id, Deadline deadline) {
    connection.catchUp(deadline);
    if (indexed(id).isEmpty() && knownMissing.getOrDefault(id, Deadline.now()).hasPassed()) {
      connection.catchUpForCertain(deadline);
      if (knownMissing.size() >= MAX_KNOWN_MISSING) {
        knownMissing.clear();
      }
      knownMissing.put(id, Deadline.after(CONFIRM_INTERVAL));
    }
    if (indexed(id).stream().map(entry -> entry.stored().hash()).distinct().count() != 1) {
      connection.forgoHints(deadline);
    }
    List<Entry> entries = indexed(id);
    List<String> hashes = entries.stream().map(e -> e.stored().hash().hex()).distinct().toList();
    if (hashes.size() > 1) {
      throw new StoreException(
          Reason.REFUSED,
          "Different dictionaries have the id "
              + Dictionary.formatId(id)
              + " on "
              + whereabouts()
              + " (SHA-256 "
              + String.join(" and ", hashes)
              + "). Export them, and set "
              + LzwConfig.DICTIONARY_PATH
              + " to the right one.");
    }
    if (entries.isEmpty()
        && connection.logs().stream().anyMatch(log -> log.index().hasNewerRecord(id))) {
      throw new CodecException(
          CodecException.Reason.NEWER_FORMAT,
          "A later release published dictionary "
              + Dictionary.formatId(id)
              + "; upgrade kafka-lzw to read it",
          0);
    }
    return entries.stream().min(Comparator.comparing(Entry::overwritten)).map(Entry::stored);
  }

  /** Finds the one dictionary with this id. */
  public StoredDictionary locate(int id) {
    DictionaryHash hash = lookUp(id, deadline()).orElseThrow(() -> missing(id)).hash();
    // An index record does not say where a dictionary came from, or when.
    indexed(id).forEach(entry -> isReadBack(entry.stored()));
    return indexed(id).stream()
        .filter(entry -> entry.stored().hash().equals(hash))
        .min(Comparator.comparing(Entry::overwritten))
        .orElseThrow(() -> missing(id))
        .stored();
  }

  /** The entries with this id on all topics, as far as they have been read. */
  public List<Entry> indexed(int id) {
    return connection.logs().stream().flatMap(log -> log.index().entries(id).stream()).toList();
  }

  /** Whether another dictionary has this id, as of the last call that read the topic. */
  public boolean isTaken(DictionaryHash hash) {
    return indexed(hash.id()).stream().anyMatch(entry -> !entry.stored().hash().equals(hash));
  }

  /** The data topic's pointer, unless the dictionary that it names is not to be relied on. */
  public Optional<Current> current(String dataTopic) {
    return connection
        .home()
        .index()
        .current(dataTopic)
        .filter(current -> listed(connection.home(), current.pointer().hash()).isPresent());
  }

  /**
   * The dictionary's entry, if it is whole on the written topic and alone with its id. It fetches
   * the dictionary, unless that has been seen since the last time that it could have been lost.
   */
  public Optional<Entry> reliable(DictionaryHash hash) {
    return reliable(connection.home(), hash);
  }

  /** As {@link #reliable}, but a mirrored topic will do too. */
  public Optional<Entry> reliableAnywhere(DictionaryHash hash) {
    for (TopicLog log : connection.logs()) {
      Optional<Entry> entry = reliable(log, hash);
      if (entry.isPresent()) {
        return entry;
      }
    }
    return Optional.empty();
  }

  /** What to throw for an id that {@link #lookUp} does not find. */
  public StoreException missing(int id) {
    if (connection.logs().stream()
        .flatMap(log -> log.index().marks().map(Marked::mark))
        .anyMatch(mark -> mark.hash().id() == id && mark.standing() == Standing.DELETED)) {
      return new StoreException(
          Reason.MISSING,
          "Dictionary %s was deleted from the dictionary topic %s. Bring it back with 'kafka-lzw dictionary retire --undelete' and a backup, or set %s to the backup."
              .formatted(Dictionary.formatId(id), whereabouts(), LzwConfig.DICTIONARY_PATH));
    }
    return new StoreException(
        Reason.MISSING,
        "Dictionary "
            + Dictionary.formatId(id)
            + " is not on the dictionary topic "
            + whereabouts()
            + ". Restore it from a backup with 'kafka-lzw dictionary import', or set "
            + LzwConfig.DICTIONARY_TOPIC
            + " or "
            + LzwConfig.DICTIONARY_PATH
            + " to where it is.");
  }

  String whereabouts() {
    String topics =
        connection.logs().stream()
            .map(log -> log.topic() + (log.exists() ? "" : " (which does not exist)"))
            .collect(Collectors.joining(" or "));
    return topics + " at " + connection.cluster();
  }

  private Optional<Entry> reliable(TopicLog log, DictionaryHash hash) {
    // The fetch may find the index wrong, and rebuild it.
    return listed(log, hash)
        .filter(entry -> isReadBack(entry.stored()))
        .flatMap(entry -> listed(log, hash));
  }

  /** The entry on this topic, if it is whole and alone with its id. It does no I/O. */
  Optional<Entry> listed(TopicLog log, DictionaryHash hash) {
    return log.index().entry(hash).filter(entry -> !entry.overwritten() && !isTaken(hash));
  }

  private boolean isReadBack(StoredDictionary stored) {
    return connection.logOf(stored).index().isReadBack(stored.hash())
        || connection.fetch(stored, deadline()).isPresent();
  }

  private Deadline deadline() {
    return Deadline.after(wait);
  }
}
