package io.github.kafkalzw.store;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.settings.SettingChecks;
import io.github.kafkalzw.store.StoreException.Reason;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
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
  public static final Duration GRACE = StoreIndex.GRACE;

  /** How long a look at the topics stands for their ends. Asking again sooner is of no use. */
  public static final Duration FRESH = StoreConnection.FRESH;

  private final StoreConnection connection;
  private final StoreLookup lookup;
  private final StoreMarks marks;
  private final StorePublisher publisher;
  private final Duration wait;

  public DictionaryStore(LzwConfig config) {
    this(config, config.dictionaryWait());
  }

  /** With another wait for the calls that take no deadline. */
  public DictionaryStore(LzwConfig config, Duration wait) {
    this.connection =
        new StoreConnection(config.client(), config.dictionaryTopics(), config.dictionaryWait());
    this.lookup = new StoreLookup(connection, wait);
    this.marks = new StoreMarks(connection, wait);
    this.publisher = new StorePublisher(connection, lookup, marks, wait);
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
  public StoreAudit audit() {
    return new StoreAudit(this, connection, wait);
  }

  /** Every dictionary on the topics, oldest first. It creates nothing. */
  public List<StoredDictionary> list() {
    connection.readAll(wait);
    if (connection.logs().stream().noneMatch(StoreLog::exists)) {
      throw new StoreException(
          Reason.MISSING,
          "No dictionary has been published to "
              + lookup.whereabouts()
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

  /**
   * Catches up, and finds the id. It refuses to choose between two dictionaries. Neither that nor
   * an empty result rests on the word of one broker, or of an index record.
   */
  public Optional<StoredDictionary> lookUp(int id, Deadline deadline) {
    return lookup.lookUp(id, deadline);
  }

  /** Finds the one dictionary with this id. */
  public StoredDictionary locate(int id) {
    return lookup.locate(id);
  }

  /** The entries with this id on all topics, as far as they have been read. */
  public List<Entry> indexed(int id) {
    return lookup.indexed(id);
  }

  /** Whether another dictionary has this id, as of the last call that read the topic. */
  public boolean isTaken(DictionaryHash hash) {
    return lookup.isTaken(hash);
  }

  /**
   * What writers may do with the dictionary, as of the last call that read the topics. {@link
   * #current} and {@link #reliable} take no notice of it.
   */
  public Standing standing(DictionaryHash hash) {
    return marks.standing(hash);
  }

  /** The marks behind {@link #standing}. */
  public StoreMarks marks() {
    return marks;
  }

  /** The data topic's pointer, unless the dictionary that it names is not to be relied on. */
  public Optional<Current> current(String dataTopic) {
    return lookup.current(dataTopic);
  }

  /**
   * The dictionary's entry, if it is whole on the written topic and alone with its id. It fetches
   * the dictionary, unless that has been seen since the last time that it could have been lost.
   */
  public Optional<Entry> reliable(DictionaryHash hash) {
    return lookup.reliable(hash);
  }

  /** As {@link #reliable}, but a mirrored topic will do too. */
  public Optional<Entry> reliableAnywhere(DictionaryHash hash) {
    return lookup.reliableAnywhere(hash);
  }

  /** What to throw for an id that {@link #lookUp} does not find. */
  public StoreException missing(int id) {
    return lookup.missing(id);
  }

  public Dictionary read(StoredDictionary stored) {
    return stored.parse(file(stored));
  }

  /** The dictionary's file, which matches its hash but has not been parsed. */
  public byte[] file(StoredDictionary stored) {
    return connection.fetch(stored, deadline()).orElseThrow(() -> missing(stored.hash().id()));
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
    return publisher.publish(dictionary, origin);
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
    return publisher.restore(dictionary, origin);
  }

  /** For one writer's loop, which asks it again and again. */
  public Inspector newInspector() {
    return new Inspector(connection, lookup, marks);
  }

  /** Closes the clients, unless they are in use. The next call opens them again. */
  public void disconnect() {
    connection.disconnect();
  }

  @Override
  public void close() {
    connection.close();
  }

  private Deadline deadline() {
    return Deadline.after(wait);
  }
}
