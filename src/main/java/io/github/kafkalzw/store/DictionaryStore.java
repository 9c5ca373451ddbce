package io.github.kafkalzw.store;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.settings.SettingChecks;
import io.github.kafkalzw.store.StoreException.Reason;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.store.format.StoreRecord.Published;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The dictionaries on one cluster. Calls block, for at most {@code lzw.dictionary.wait.ms} a step,
 * and throw {@link StoreException}. Thread-safe.
 */
public final class DictionaryStore implements AutoCloseable {
  /** The time that a writer lets pass between seeing a dictionary on the topic and using it. */
  public static final Duration GRACE = LogIndex.GRACE;

  /** How long a look at the topics stands for their ends. Asking again sooner is of no use. */
  public static final Duration FRESH = Connection.FRESH;

  private final Connection connection;
  private final Finder finder;
  private final Marks marks;
  private final Duration wait;

  public DictionaryStore(LzwConfig config) {
    this(config, config.dictionaryWait());
  }

  /** With another wait for the calls that take no deadline. */
  public DictionaryStore(LzwConfig config, Duration wait) {
    this.connection =
        new Connection(config.client(), config.dictionaryTopics(), config.dictionaryWait());
    this.finder = new Finder(connection, wait);
    this.marks = new Marks(connection, wait);
    this.wait = wait;
  }

  /**
   * Creates the dictionary topic if it is missing, and refuses one that could delete records.
   *
   * @return whether this call created it
   */
  public boolean ensureTopic() {
    return connection.ensureTopic(deadline());
  }

  /** The topic that is written. */
  public String topic() {
    return connection.home().topic();
  }

  /** Reads all of the topics, to say what is wrong with them. It creates nothing. */
  public Audit audit() {
    return new Audit(this, connection, wait);
  }

  /** Every dictionary on the topics, oldest first. It creates nothing. */
  public List<StoredDictionary> list() {
    connection.readAll(wait);
    if (connection.logs().stream().noneMatch(TopicLog::exists)) {
      throw new StoreException(
          Reason.MISSING,
          "No dictionary has been published to "
              + finder.whereabouts()
              + ". Check the name of the dictionary topic.");
    }
    Set<DictionaryHash> seen = new HashSet<>();
    return connection.logs().stream()
        .flatMap(log -> log.index().entries())
        .map(Entry::stored)
        .filter(stored -> seen.add(stored.hash()))
        .sorted(
            Comparator.comparing(StoredDictionary::published)
                .thenComparing(StoredDictionary::offset))
        .toList();
  }

  /** The pointer of each data topic, by name, as of the last call that read the topic. */
  public List<Pointer> pointers() {
    return connection
        .home()
        .index()
        .pointers()
        .sorted(Comparator.comparing(Pointer::topic))
        .toList();
  }

  public Finder finder() {
    return finder;
  }

  public Marks marks() {
    return marks;
  }

  public Dictionary read(StoredDictionary stored) {
    return stored.parse(file(stored));
  }

  /** The dictionary's file, which matches its hash but has not been parsed. */
  public byte[] file(StoredDictionary stored) {
    return connection
        .fetch(stored, deadline())
        .orElseThrow(() -> finder.missing(stored.hash().id()));
  }

  public Optional<byte[]> fetch(StoredDictionary stored) {
    return fetch(stored, deadline());
  }

  /** The dictionary's file, unless it has gone from the topic since it was indexed. */
  public Optional<byte[]> fetch(StoredDictionary stored, Deadline deadline) {
    return connection.fetch(stored, deadline);
  }

  /** Publishes a new dictionary for no topic yet. Returns it, or a salted twin. */
  public Dictionary publish(Dictionary dictionary) {
    return publish(dictionary, "");
  }

  /**
   * Publishes a new dictionary that was trained on {@code origin}. Returns it, or a salted twin.
   */
  public Dictionary publish(Dictionary dictionary, String origin) {
    connection.ensureTopic(deadline());
    Dictionary candidate = dictionary;
    while (marks.reserves(candidate.id()) || !tryPublish(candidate, origin)) {
      candidate = candidate.salted();
    }
    return candidate;
  }

  /**
   * Publishes a new dictionary, and makes it the static, current one for {@code dataTopic}.
   *
   * @return the dictionary, or a salted twin where its id was taken
   */
  public Dictionary publishAsCurrent(Dictionary dictionary, String dataTopic) {
    SettingChecks.topic("topic", dataTopic);
    Dictionary published = publish(dictionary, dataTopic);
    point(new Pointer(dataTopic, DictionaryHash.of(published), Pointer.SETTLED));
    return published;
  }

  /** Moves a data topic's pointer. The dictionary must have been published or restored. */
  public void point(Pointer pointer) {
    connection.append(StoreFormat.key(pointer), StoreFormat.value(pointer), deadline());
  }

  /**
   * Publishes a dictionary that frames may already name, so under its own id or not at all. It
   * refuses a deleted one, and first writes again the marks that the topic has lost.
   *
   * @param origin the data topic that it was trained on, or empty
   * @return false if it was there already
   */
  public boolean restore(Dictionary dictionary, String origin) {
    connection.ensureTopic(deadline());
    DictionaryHash hash = DictionaryHash.of(dictionary);
    if (marks.standing(hash) == Standing.DELETED) {
      throw new StoreException(
          Reason.REFUSED,
          "Dictionary "
              + hash
              + " was deleted from "
              + finder.whereabouts()
              + ", so it is not published again.");
    }
    // No writer may find a retired dictionary there without its mark.
    marks.restoreLost();
    boolean absent = finder.reliable(hash).isEmpty();
    if (!tryPublish(dictionary, SettingChecks.isTopic(origin) ? origin : "")) {
      throw new StoreException(
          Reason.REFUSED,
          "Another dictionary has the id "
              + hash
              + " on "
              + finder.whereabouts()
              + ". Keep this one on another dictionary topic or in a file.");
    }
    return absent;
  }

  /**
   * Publishes a dictionary again from its own record, if a tombstone has followed that.
   *
   * @return false if compaction has been faster
   */
  public boolean rescue(DictionaryHash hash) {
    if (finder.reliableAnywhere(hash).isPresent()) {
      return true;
    }
    Optional<StoredDictionary> stored =
        finder.indexed(hash.id()).stream()
            .map(Entry::stored)
            .filter(found -> found.hash().equals(hash))
            .findAny();
    Optional<Dictionary> dictionary = stored.flatMap(it -> fetch(it).map(it::parse));
    dictionary.ifPresent(found -> restore(found, stored.orElseThrow().origin()));
    return dictionary.isPresent();
  }

  /** For one writer's loop, which asks it again and again. */
  public Inspector newInspector() {
    return new Inspector(connection, finder, marks);
  }

  /** Closes the clients, unless they are in use. The next call opens them again. */
  public void disconnect() {
    connection.disconnect();
  }

  @Override
  public void close() {
    connection.close();
  }

  /**
   * One counts as published only once it has been read back, alone with its id. False where another
   * dictionary has the id, whether it came before or at the same moment.
   */
  private boolean tryPublish(Dictionary dictionary, String origin) {
    DictionaryHash hash = DictionaryHash.of(dictionary);
    if (!finder.isTaken(hash) && finder.reliable(hash).isEmpty()) {
      var record = new Published(hash, origin, dictionary.toBytes());
      connection.append(StoreFormat.key(record), StoreFormat.value(record), deadline());
    }
    if (finder.isTaken(hash)) {
      return false;
    }
    if (finder.reliable(hash).isEmpty()) {
      throw new StoreException(
          Reason.UNREACHABLE,
          "Dictionary "
              + hash
              + " was written to "
              + finder.whereabouts()
              + " but did not come back. Try again.");
    }
    return true;
  }

  private Deadline deadline() {
    return Deadline.after(wait);
  }
}
