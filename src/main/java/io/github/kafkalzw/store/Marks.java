package io.github.kafkalzw.store;

import io.github.kafkalzw.store.StoreException.Reason;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Which dictionaries are retired or deleted. Of the marks on several topics the strictest counts,
 * and one that a topic has lost still counts for a client that saw it. Thread-safe.
 */
public final class Marks {
  private static final Logger LOG = LoggerFactory.getLogger(Marks.class);

  /** Brokers log each refusal. */
  private static final Duration REST_AFTER_REFUSAL = Duration.ofMinutes(5);

  private static final Comparator<Marked> STRICTER =
      Comparator.comparing((Marked marked) -> marked.mark().standing())
          .thenComparing(Marked::since);

  private final Connection connection;
  private final Duration wait;

  /** Set once a topic had to be read whole, since no index record near its end lists the marks. */
  private final AtomicBoolean owesIndexRecord = new AtomicBoolean();

  /** So that of many writers the first nudges compaction, and the others see that it has. */
  private final Duration turn = Duration.ofSeconds(ThreadLocalRandom.current().nextInt(600));

  private volatile Deadline mendAt = Deadline.now();
  private volatile boolean mayNudge = true;

  Marks(Connection connection, Duration wait) {
    this.connection = connection;
    this.wait = wait;
  }

  /** The mark that retires or deletes the dictionary, as of the last read. */
  public Optional<Marked> of(DictionaryHash hash) {
    learn(deadline());
    return strictest(hash);
  }

  /** As {@link #of}, for every dictionary that has one, by hash. */
  public List<Marked> all() {
    learn(deadline());
    return seen()
        .map(marked -> marked.mark().hash())
        .distinct()
        .sorted(Comparator.comparing(DictionaryHash::hex))
        .flatMap(hash -> of(hash).stream())
        .toList();
  }

  /** As {@link #of}, but by the written topic alone. A mirror's mark may have come late. */
  public Optional<Marked> onWrittenTopic(DictionaryHash hash) {
    learn(deadline());
    return connection.home().index().mark(hash).filter(Marks::restricts);
  }

  /** Whether any topic has a mark for the dictionary, even one that says it is in service. */
  public boolean isMarked(DictionaryHash hash) {
    learn(deadline());
    return connection.logs().stream().anyMatch(log -> log.index().mark(hash).isPresent());
  }

  /** A mirrored topic that gives the dictionary this standing. No mark written here undoes it. */
  public Optional<String> mirrorThatMarks(DictionaryHash hash, Standing standing) {
    learn(deadline());
    return connection.logs().stream()
        .skip(1)
        .filter(
            log -> log.index().mark(hash).filter(m -> m.mark().standing() == standing).isPresent())
        .map(TopicLog::topic)
        .findFirst();
  }

  /** Writes the mark, to a topic that is created if need be, and reads it back. */
  public void put(Mark mark) {
    connection.ensureTopic(deadline());
    connection.append(StoreFormat.key(mark), StoreFormat.value(mark), deadline());
  }

  /** The data topics whose pointers name the dictionary, by name, as of the last read. */
  public List<String> pointersTo(DictionaryHash hash) {
    return connection
        .home()
        .index()
        .pointers()
        .filter(pointer -> pointer.hash().equals(hash))
        .map(Pointer::topic)
        .sorted()
        .toList();
  }

  public void removePointer(String dataTopic) {
    connection.append(StoreFormat.pointerKey(dataTopic), null, deadline());
  }

  /**
   * Marks each dictionary as deleted, and then writes its tombstone: in this order no writer takes
   * it for lost. The caller must have seen that no record needs it.
   *
   * <p>Kafka has no conditional write. So a mark that someone else has written since the last read
   * shows only afterwards, and then wins.
   *
   * @return those for which one did. Each may have got its tombstone, and need publishing again.
   */
  public List<DictionaryHash> delete(List<DictionaryHash> hashes) {
    List<Marked> checked =
        hashes.stream()
            .flatMap(hash -> connection.home().index().sparingMark(hash).stream())
            .toList();
    List<DictionaryHash> spared = new ArrayList<>();
    for (DictionaryHash hash : hashes) {
      put(new Mark(hash, Standing.DELETED));
      if (rival(hash, checked).isEmpty()) {
        connection.append(StoreFormat.key(hash), null, deadline());
      }
      Optional<Marked> rival = rival(hash, checked);
      if (rival.isPresent()) {
        put(rival.get().mark());
        spared.add(hash);
      }
    }
    return spared;
  }

  private Optional<Marked> rival(DictionaryHash hash, List<Marked> checked) {
    return connection.home().index().sparingMark(hash).filter(last -> !checked.contains(last));
  }

  /** Writes a record that changes nothing for any release, so that a new segment can begin. */
  public void nudgeCompaction() {
    removePointer(connection.home().topic());
  }

  /**
   * Writes again the marks that the written topic has lost, and an index record if the topic had to
   * be read whole for want of one. It also makes the write that compaction needs after a deletion.
   * A writer calls it in every round: it nearly always does no I/O. It throws only if the topic is
   * out of reach.
   */
  public void mend() {
    if (!mendAt.hasPassed() || !connection.home().exists()) {
      return;
    }
    try {
      restoreLost();
      if (owesIndexRecord.getAndSet(false)) {
        connection.renewIndexRecord(deadline());
      }
    } catch (StoreException e) {
      if (e.reason() == Reason.UNREACHABLE) {
        throw e;
      }
      mendAt = Deadline.after(REST_AFTER_REFUSAL);
      LOG.warn(
          "New writers may take up a retired dictionary: its mark is lost. {}", e.getMessage());
    }
    nudgeIfDue();
  }

  private void nudgeIfDue() {
    LogIndex index = connection.home().index();
    Instant now = Instant.now();
    boolean isDue =
        index
            .marks()
            .filter(marked -> marked.mark().standing() == Standing.DELETED)
            // The tombstone follows its mark by a moment.
            .map(marked -> marked.since().plus(TopicLayout.COMPACTION_LAG).plusSeconds(60))
            .anyMatch(due -> index.lastWritten().isBefore(due) && now.isAfter(due.plus(turn)));
    if (isDue && mayNudge) {
      try {
        nudgeCompaction();
      } catch (StoreException e) {
        if (e.reason() == Reason.UNREACHABLE) {
          throw e;
        }
        // A writer that only follows need not have the right to write.
        mayNudge = false;
      }
    }
  }

  /** What writers may do with the dictionary, as of the last call that read the topics. */
  public Standing standing(DictionaryHash hash) {
    learn(deadline());
    return lastSeen(hash);
  }

  /** As {@link #standing}, with no I/O. It holds only where every index knows its marks. */
  Standing lastSeen(DictionaryHash hash) {
    return strictest(hash).map(marked -> marked.mark().standing()).orElse(Standing.IN_SERVICE);
  }

  /** Whether a retired or deleted dictionary has the id. A new one must then take another. */
  boolean reserves(int id) {
    learn(deadline());
    return seen().anyMatch(marked -> marked.mark().hash().id() == id);
  }

  void restoreLost() {
    connection.home().index().lostMarks().forEach(this::put);
  }

  /** No I/O, unless an index record that leaves the marks out has stood in for a topic. */
  void learn(Deadline deadline) {
    if (!connection.logs().stream().allMatch(log -> log.index().knowsMarks())) {
      owesIndexRecord.set(true);
      connection.readMarks(deadline);
    }
  }

  private Optional<Marked> strictest(DictionaryHash hash) {
    return connection.logs().stream()
        .flatMap(log -> log.index().mark(hash).stream())
        .filter(Marks::restricts)
        .max(STRICTER);
  }

  private Stream<Marked> seen() {
    return connection.logs().stream().flatMap(log -> log.index().marks()).filter(Marks::restricts);
  }

  private static boolean restricts(Marked marked) {
    return marked.mark().standing() != Standing.IN_SERVICE;
  }

  private Deadline deadline() {
    return Deadline.after(wait);
  }
}
