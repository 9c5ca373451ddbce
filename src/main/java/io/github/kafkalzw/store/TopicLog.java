package io.github.kafkalzw.store;

import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.IndexRecord;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.store.format.StoreRecord.Published;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps an index true to one dictionary topic, and fetches single dictionaries. Only {@link #index}
 * and {@link #bounds} are thread-safe.
 *
 * <p>A partition can lose its records and hand out their offsets again, under the same topic id. So
 * the index is added to only while the last record in it is still where it was. And after anything
 * that could hide a loss, no dictionary counts as read back until it has been fetched again.
 */
final class TopicLog {
  private static final Logger LOG = LoggerFactory.getLogger(TopicLog.class);

  /** After this long without an answer, anything may have happened. */
  private static final Duration SILENCE = Duration.ofSeconds(10);

  private final String topic;
  private final Clients clients;
  private final LogGlance glance;
  private LogIndex index = new LogIndex();

  /** The last index that reached the topic's end. Other threads never see one half rebuilt. */
  private volatile LogIndex complete = index;

  private volatile LogBounds bounds = LogBounds.ABSENT;

  /** False once an index record has failed us, or all records are wanted. */
  private boolean takesHint = true;

  /** How far the search for an index record has got, so that the next try goes on from there. */
  private long searchedTo;

  /** True once the marks are wanted. An index record that leaves them out is then no hint. */
  private boolean needsMarks;

  /** Each partition's leader, as last described. */
  private List<Integer> leaders = List.of();

  private boolean inDoubt;
  private Deadline silentFrom = Deadline.now();

  /** What a dropped index held, until the next is complete and shows whether any of it is lost. */
  private final Set<DictionaryHash> expected = new HashSet<>();

  TopicLog(String topic, Clients clients) {
    this.topic = topic;
    this.clients = clients;
    this.glance = new LogGlance(topic, clients);
  }

  String topic() {
    return topic;
  }

  LogIndex index() {
    return complete;
  }

  /** Rises while a catch-up is getting somewhere. */
  long offsetsRead() {
    return index.offsetsRead();
  }

  /** As of the last catch-up. */
  LogBounds bounds() {
    return bounds;
  }

  boolean exists() {
    return bounds.exists();
  }

  /**
   * Reads to the topic's present end. What was read before a failure stays in the index.
   *
   * @param confirmed whether more than one broker must say where that end is
   */
  void catchUp(boolean confirmed, Deadline deadline) {
    call(() -> readToEnd(confirmed, deadline));
  }

  /** Whether a catch-up can be spared. {@code withEnd} also asks whether records were added. */
  boolean seemsUnchanged(boolean withEnd) {
    boolean isCaughtUp =
        index == complete
            && bounds.partitions().stream().allMatch(p -> index.nextOffset(p.name()) == p.end());
    // The call notes a silence before it, and that there is none now.
    return isCaughtUp && call(() -> !inDoubt && glance.seemsUnchanged(bounds, withEnd));
  }

  /** Drops what an index record said, so that the next catch-up reads the records themselves. */
  void forgoHint() {
    takesHint = false;
    if (index.isHinted()) {
      dropIndex();
    }
  }

  /** Sees to it that the index knows the marks after the next catch-up, and ever after. */
  void requireMarks() {
    needsMarks = true;
    if (!index.knowsMarks()) {
      dropIndex();
    }
  }

  /** The dictionary's file, unless it has gone from the topic. Call after a catch-up. */
  Optional<byte[]> fetch(DictionaryHash hash, Deadline deadline) {
    return call(
        () ->
            readAtItsOffset(hash, deadline)
                .or(() -> readAfterCatchingUp(hash, deadline))
                .or(() -> readAfterStartingOver(hash, deadline)));
  }

  private <T> T call(Supplier<T> work) {
    inDoubt |= silentFrom.hasPassed();
    try {
      T result = TopicCall.READ.run(topic, clients.cluster(), work);
      silentFrom = Deadline.after(SILENCE);
      return result;
    } catch (StoreException e) {
      inDoubt |= StoreException.isUnreachable(e);
      throw e;
    }
  }

  private LogBounds readToEnd(boolean confirmed, Deadline deadline) {
    LogBounds now = clients.inAttempts(deadline, this::askBounds);
    if (confirmed || now.fallsShortOf(bounds)) {
      now = SecondOpinion.on(topic, now, clients, deadline);
    }
    if (!now.hasEpochsOf(bounds)) {
      clients.closeConsumer();
      inDoubt = true;
    }
    if (now.fallsShortOf(bounds)) {
      startOver();
    }
    if (inDoubt) {
      index.doubt();
    }
    bounds = now;
    if (!now.partitions().stream().allMatch(partition -> readOn(partition, deadline))) {
      startOver();
      now.partitions().forEach(partition -> readOn(partition, deadline));
    }
    inDoubt = false;
    if (complete != index) {
      index.succeed(complete);
      complete = index;
    }
    reportLoss();
    return now;
  }

  private LogBounds askBounds(Deadline deadline) {
    TopicDescription description =
        LogBounds.describe(clients.admin(), topic, deadline).orElse(null);
    if (description == null) {
      return LogBounds.ABSENT;
    }
    List<Integer> before = leaders;
    leaders = LogBounds.leaders(description);
    if (!before.isEmpty() && !before.equals(leaders)) {
      // An admin client goes on asking the leader that it knows, even one that has been deposed.
      clients.reconnectThrough(LogBounds.inSync(description.partitions().get(0)));
      inDoubt = true;
    }
    return LogBounds.of(clients.admin(), description, deadline);
  }

  private void startOver() {
    if (!index.isHinted()) {
      index.entries().filter(e -> !e.overwritten()).forEach(e -> expected.add(e.stored().hash()));
    }
    clients.closeConsumer();
    index.doubt();
    dropIndex();
  }

  private void dropIndex() {
    index = new LogIndex();
    searchedTo = 0;
  }

  /**
   * False if the last record in the index is no longer where it was. That record is fetched
   * together with those behind it: under a fetch quota, a fetch of its own would be all that each
   * try gets.
   */
  private boolean readOn(LogBounds.Partition partition, Deadline deadline) {
    TopicPartition name = partition.name();
    var reader = new PartitionReader(clients, partition, deadline);
    if (takesHint && name.partition() == 0 && index.nextOffset(name) == 0) {
      takeHint(partition, reader);
    }
    RecordFingerprint last = index.lastRead(name).orElse(null);
    if (last == null) {
      reader.read(Math.max(partition.start(), index.nextOffset(name)), partition.end(), index::add);
    } else if ((inDoubt || partition.end() != index.nextOffset(name))
        && !reader.readBehind(last, index::add)) {
      return false;
    }
    index.advance(name, partition.end());
    index.forgetBefore(name, partition.start());
    return true;
  }

  /** Starts from the last index record near the end, if there is one, and all that follows it. */
  private void takeHint(LogBounds.Partition partition, PartitionReader reader) {
    long from = partition.end() - IndexRecord.SEARCHED;
    if (from <= partition.start()) {
      return;
    }
    reader.read(
        Math.max(from, searchedTo),
        partition.end(),
        record -> {
          searchedTo = record.offset() + 1;
          Optional<LogIndex> hinted =
              LogIndex.from(record).filter(hint -> hint.knowsMarks() || !needsMarks);
          if (hinted.isPresent()) {
            index = hinted.get();
          } else if (index.isHinted()) {
            index.add(record);
          }
        });
  }

  private void reportLoss() {
    expected.removeIf(hash -> index.entry(hash).isPresent() || index.isDeleted(hash));
    if (!expected.isEmpty()) {
      LOG.error(
          "The dictionary topic {} {}. Records that need the {} lost from it cannot be read until"
              + " that is restored, by a running writer or with 'kafka-lzw dictionary import'.",
          topic,
          exists() ? "has lost records" : "was deleted",
          expected.size() == 1 ? "dictionary" : expected.size() + " dictionaries");
      expected.clear();
    }
  }

  /** Compaction takes a record whose dictionary was published again, or overwritten. */
  private Optional<byte[]> readAfterCatchingUp(DictionaryHash hash, Deadline deadline) {
    readToEnd(false, deadline);
    Optional<byte[]> file = readAtItsOffset(hash, deadline);
    if (file.isEmpty() && index.entry(hash).filter(Entry::overwritten).isPresent()) {
      index.forget(hash);
    }
    return file;
  }

  /** An index that is wrong about one dictionary is trusted for none. */
  private Optional<byte[]> readAfterStartingOver(DictionaryHash hash, Deadline deadline) {
    if (index.entry(hash).isEmpty()) {
      return Optional.empty();
    }
    takesHint = false;
    startOver();
    readToEnd(false, deadline);
    return readAtItsOffset(hash, deadline);
  }

  private Optional<byte[]> readAtItsOffset(DictionaryHash hash, Deadline deadline) {
    StoredDictionary stored = index.entry(hash).map(Entry::stored).orElse(null);
    if (stored == null) {
      return Optional.empty();
    }
    LogBounds.Partition partition = bounds.partitions().get(stored.partition().partition());
    ConsumerRecord<byte[], byte[]> record =
        new PartitionReader(clients, partition, deadline).at(stored.offset()).orElse(null);
    if (record != null
        && StoreFormat.parse(record.key(), record.value()) instanceof Published published
        && published.hash().equals(hash)) {
      index.readBack(StoredDictionary.of(published, record));
      return Optional.of(published.file());
    }
    return Optional.empty();
  }
}
