package io.github.kafkalzw.store;

import static org.apache.kafka.common.config.TopicConfig.MAX_COMPACTION_LAG_MS_CONFIG;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.Finding.Kind;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One look at a cluster's dictionary topics for all that puts records at risk. Not thread-safe. */
public final class Audit {
  private final DictionaryStore store;
  private final Connection connection;
  private final Duration wait;
  private final String options;

  /** Reads every record of the dictionary topics. */
  Audit(DictionaryStore store, Connection connection, Duration wait) {
    this.store = store;
    this.connection = connection;
    this.wait = wait;
    this.options =
        " --bootstrap-server "
            + connection.cluster()
            + " --dictionary-topic "
            + connection.home().topic();
    connection.readAll(wait);
  }

  /** The topics' settings, and their replicas against those of the data and of the cluster. */
  public List<Finding> ofTopics(Collection<String> dataTopics) {
    // No topic has the empty name, so it stands for the cluster's other topics.
    List<String> compared =
        Stream.of(dataTopics.stream(), store.pointers().stream().map(Pointer::topic), Stream.of(""))
            .flatMap(Function.identity())
            .toList();
    List<Finding> findings = new ArrayList<>();
    for (TopicLog log : connection.logs()) {
      if (!log.exists()) {
        findings.add(
            new Finding(
                Kind.TOPIC,
                "The dictionary topic "
                    + log.topic()
                    + " does not exist. If it ever held dictionaries, import their backup too.",
                "kafka-lzw dictionary create --bootstrap-server "
                    + connection.cluster()
                    + " --dictionary-topic "
                    + log.topic()));
        continue;
      }
      findings.addAll(connection.unsafeSettings(log, Deadline.after(wait)));
      connection.shortfalls(log, compared, Deadline.after(wait)).values().stream()
          .findFirst()
          .ifPresent(findings::add);
    }
    return findings;
  }

  /** Every hash that is a key on the topics, whatever lies under it, unless it is deleted. */
  public List<DictionaryHash> dictionaries() {
    return keys().stream()
        .filter(hash -> store.marks().standing(hash) != Standing.DELETED)
        .toList();
  }

  /** The id of every dictionary that the topics hold or tell of. */
  public Set<Integer> knownIds() {
    return Stream.of(
            keys().stream(),
            store.pointers().stream().map(Pointer::hash),
            store.marks().all().stream().map(marked -> marked.mark().hash()))
        .flatMap(Function.identity())
        .map(DictionaryHash::id)
        .collect(Collectors.toUnmodifiableSet());
  }

  public String commandToSetCompactionLag(Duration lag) {
    return TopicLayout.alterCommand(
        store.topic(), connection.cluster(), MAX_COMPACTION_LAG_MS_CONFIG + "=" + lag.toMillis());
  }

  /** The deleted dictionaries that are whole on the written topic, or on one that deleted them. */
  public List<Finding> ofDeleted() {
    List<Finding> findings = new ArrayList<>();
    for (TopicLog log : connection.logs()) {
      log.index()
          .entries()
          .filter(entry -> !entry.overwritten())
          .map(Entry::stored)
          .filter(
              stored ->
                  log == connection.home()
                      ? store.marks().standing(stored.hash()) == Standing.DELETED
                      : log.index().isDeleted(stored.hash()))
          .forEach(stored -> findings.add(undead(stored, log)));
    }
    return findings;
  }

  private Finding undead(StoredDictionary stored, TopicLog log) {
    DictionaryHash hash = stored.hash();
    Set<String> topics = new TreeSet<>(store.marks().pointersTo(hash));
    if (!stored.origin().isEmpty()) {
      topics.add(stored.origin());
    }
    String problem =
        log.index().isDeleted(hash)
            ? "Dictionary %s was deleted, but is whole on %s. Unless the deletion was cut short, a writer of release 1.0 or 1.1 has published it again. Restart those that write %s, on a later release."
                .formatted(
                    hash, log.topic(), topics.isEmpty() ? "with it" : String.join(", ", topics))
            : "Dictionary %s was deleted on a mirrored topic, but %s has a copy of its own."
                .formatted(hash, log.topic());
    String command =
        log == connection.home()
            ? "kafka-lzw dictionary retire %s%s && kafka-lzw dictionary delete %s%s"
                .formatted(hash, options, hash, options)
            : "kafka-lzw dictionary check --bootstrap-server SOURCE_CLUSTER";
    return new Finding(Kind.DELETED, problem, command);
  }

  private List<DictionaryHash> keys() {
    return connection.logs().stream()
        .flatMap(
            log ->
                Stream.concat(
                    log.index().entries().map(e -> e.stored().hash()), log.index().damaged()))
        .distinct()
        .sorted(Comparator.comparing(DictionaryHash::hex))
        .toList();
  }

  /** Fetches and parses the dictionary. */
  public Optional<Finding> ofDictionary(DictionaryHash hash) {
    if (store.finder().isTaken(hash)) {
      return Optional.of(
          new Finding(
              Kind.DAMAGED,
              "Dictionary %s (SHA-256 %s) shares its id with another, so readers refuse both until %s names the right file."
                  .formatted(hash, hash.hex(), LzwConfig.DICTIONARY_PATH),
              "kafka-lzw dictionary export --output FOLDER" + options));
    }
    Optional<Entry> whole = store.finder().reliableAnywhere(hash);
    if (whole.isEmpty()) {
      return Optional.of(
          store.finder().indexed(hash.id()).isEmpty()
              ? lost(Kind.DAMAGED, "Dictionary " + hash + " has been overwritten.")
              : new Finding(
                  Kind.DAMAGED,
                  "Dictionary "
                      + hash
                      + " has been overwritten, and the next compaction will delete it.",
                  "kafka-lzw dictionary export %s --output rescued%s && kafka-lzw dictionary import rescued%s"
                      .formatted(hash, options, options)));
    }
    try {
      store.read(whole.get().stored());
    } catch (CodecException newerFormat) {
      // It matches its hash, which is all that this release can tell.
    } catch (StoreException e) {
      if (e.reason() != StoreException.Reason.MISSING) {
        throw e;
      }
      return Optional.of(lost(Kind.DAMAGED, e.getMessage() + "."));
    }
    return Optional.empty();
  }

  /** The pointers to dictionaries that are not there. They show a loss even with no topic read. */
  public List<Finding> ofPointers() {
    return store.pointers().stream()
        .filter(pointer -> isAbsent(pointer.hash().id()))
        .filter(pointer -> store.marks().standing(pointer.hash()) != Standing.DELETED)
        .map(
            p ->
                lost(
                    Kind.MISSING,
                    "Dictionary %s is current for %s, but is not on the dictionary topic."
                        .formatted(p.hash(), p.topic())))
        .toList();
  }

  /** {@code frames} says which frames name the id: "3 records of orders". */
  public Optional<Finding> ofFrames(int id, String frames) {
    Optional<DictionaryHash> deleted =
        store.marks().all().stream()
            .map(Marked::mark)
            .filter(mark -> mark.hash().id() == id && mark.standing() == Standing.DELETED)
            .map(Mark::hash)
            .filter(hash -> store.finder().reliableAnywhere(hash).isEmpty())
            .findAny();
    if (deleted.isPresent()) {
      String undelete = "kafka-lzw dictionary retire " + deleted.get() + " --undelete" + options;
      return Optional.of(
          new Finding(
              Kind.MISSING,
              "Dictionary %s is deleted, but is needed by %s.".formatted(deleted.get(), frames),
              isAbsent(id)
                  ? undelete + " && kafka-lzw dictionary import BACKUP" + options
                  : undelete));
    }
    return isAbsent(id)
        ? Optional.of(
            lost(
                Kind.MISSING,
                "Dictionary %s is not on the dictionary topic, and is needed by %s."
                    .formatted(Dictionary.formatId(id), frames)))
        : Optional.empty();
  }

  private boolean isAbsent(int id) {
    return store.finder().indexed(id).isEmpty()
        && connection.logs().stream().noneMatch(log -> log.index().hasNewerRecord(id));
  }

  private Finding lost(Kind kind, String problem) {
    return new Finding(kind, problem, "kafka-lzw dictionary import BACKUP" + options);
  }
}
