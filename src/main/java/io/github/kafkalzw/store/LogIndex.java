package io.github.kafkalzw.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.IndexRecord;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Pointer;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.store.format.StoreRecord;
import io.github.kafkalzw.store.format.StoreRecord.Junk;
import io.github.kafkalzw.store.format.StoreRecord.Newer;
import io.github.kafkalzw.store.format.StoreRecord.Overwritten;
import io.github.kafkalzw.store.format.StoreRecord.PointerRemoved;
import io.github.kafkalzw.store.format.StoreRecord.Published;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What has been read of one dictionary topic. It holds where each dictionary lies, not its bytes.
 * One thread at a time feeds it, and any thread may look things up.
 */
final class LogIndex {
  /**
   * A writer lets this pass between seeing a dictionary on the topic and using it. So a reader that
   * began to catch up less than this before it got a frame has seen the frame's dictionary, and
   * need not ask again for each unknown id.
   */
  static final Duration GRACE = Duration.ofMillis(500);

  private static final Logger LOG = LoggerFactory.getLogger(LogIndex.class);
  private static final int MAX_JUNK_WARNINGS = 10;

  private final Map<Integer, List<Entry>> entriesById = new ConcurrentHashMap<>();
  private final Map<String, Current> currentByTopic = new ConcurrentHashMap<>();
  private final Set<Integer> newerIds = ConcurrentHashMap.newKeySet();

  private final Map<DictionaryHash, Marked> marks = new ConcurrentHashMap<>();

  /** Each dictionary's last mark that does not delete it, even if a later one does. */
  private final Map<DictionaryHash, Marked> sparingMarks = new ConcurrentHashMap<>();

  /** The marks that an earlier index of the topic held, and that this one has not met. */
  private final Map<DictionaryHash, Marked> lostMarks = new ConcurrentHashMap<>();

  /** The keys under which something other than their dictionary has been seen. */
  private final Set<DictionaryHash> damaged = ConcurrentHashMap.newKeySet();

  /** The dictionaries whose own records have been seen since the last {@link #doubt}. */
  private final Set<DictionaryHash> readBack = ConcurrentHashMap.newKeySet();

  private final Map<TopicPartition, Long> nextOffsets = new HashMap<>();
  private final Map<TopicPartition, RecordFingerprint> lastRead = new HashMap<>();
  private long lastIndexRecord = -1;
  private long junkRecords;
  private volatile boolean hinted;
  private volatile long latestTimestamp;
  private volatile boolean knowsMarks = true;

  /** The index up to and with this record, if it is an index record that counts. */
  static Optional<LogIndex> from(ConsumerRecord<byte[], byte[]> record) {
    if (!isIndexRecord(record)) {
      return Optional.empty();
    }
    return IndexRecord.parse(record.value(), record.offset()).map(hint -> from(hint, record));
  }

  private static LogIndex from(IndexRecord hint, ConsumerRecord<byte[], byte[]> record) {
    var partition = new TopicPartition(record.topic(), record.partition());
    var index = new LogIndex();
    index.hinted = true;
    for (IndexRecord.Listed listed : hint.dictionaries()) {
      var stored =
          new StoredDictionary(listed.hash(), "", Instant.EPOCH, partition, listed.offset());
      index.put(new Entry(stored, Deadline.after(GRACE), listed.overwritten()));
    }
    hint.pointers()
        .forEach(current -> index.currentByTopic.put(current.pointer().topic(), current));
    Optional<List<Mark>> listed = listedMarks(record);
    index.knowsMarks = listed.isPresent();
    listed.ifPresent(all -> all.forEach(mark -> index.put(mark, record)));
    index.add(record);
    return index;
  }

  private static Optional<List<Mark>> listedMarks(ConsumerRecord<byte[], byte[]> record) {
    Header header = record.headers().lastHeader(Mark.HEADER);
    return Mark.fromHeader(header == null ? null : header.value());
  }

  private static boolean isIndexRecord(ConsumerRecord<byte[], byte[]> record) {
    return record.partition() == 0
        && record.value() != null
        && IndexRecord.states(record.value(), record.offset())
        && StoreFormat.parse(record.key(), null) instanceof StoreRecord.Hint;
  }

  /** Whether part of this comes from an index record, and so may be wrong. */
  boolean isHinted() {
    return hinted;
  }

  /** False if this rests on an index record that leaves the marks out, as those of 1.1.0 do. */
  boolean knowsMarks() {
    return knowsMarks;
  }

  /** The index record to write next, if the topic is crowded and has none near its end. */
  Optional<ProducerRecord<byte[], byte[]>> dueRecord(String topic) {
    long end = nextOffset(new TopicPartition(topic, 0));
    if (end < IndexRecord.CROWDED || end - lastIndexRecord <= IndexRecord.RENEWED) {
      return Optional.empty();
    }
    List<IndexRecord.Listed> listed =
        entries()
            .filter(entry -> entry.stored().partition().partition() == 0)
            .map(
                e ->
                    new IndexRecord.Listed(e.stored().hash(), e.stored().offset(), e.overwritten()))
            .toList();
    byte[] value = new IndexRecord(end, listed, List.copyOf(currentByTopic.values())).value();
    var record = new ProducerRecord<>(topic, 0, IndexRecord.KEY.getBytes(ISO_8859_1), value);
    if (knowsMarks) {
      List<Mark> all = marks.values().stream().map(Marked::mark).toList();
      record.headers().add(Mark.HEADER, Mark.toHeader(all));
    }
    return Optional.of(record);
  }

  long nextOffset(TopicPartition partition) {
    return nextOffsets.getOrDefault(partition, 0L);
  }

  /** The latest timestamp that has been read in partition 0. */
  Instant lastWritten() {
    return Instant.ofEpochMilli(latestTimestamp);
  }

  /** Rises as records are added. */
  long offsetsRead() {
    return nextOffsets.values().stream().mapToLong(Long::longValue).sum();
  }

  Optional<RecordFingerprint> lastRead(TopicPartition partition) {
    return Optional.ofNullable(lastRead.get(partition));
  }

  void advance(TopicPartition partition, long nextOffset) {
    nextOffsets.put(partition, nextOffset);
  }

  void add(ConsumerRecord<byte[], byte[]> record) {
    var partition = new TopicPartition(record.topic(), record.partition());
    StoreRecord meaning = StoreFormat.parse(record.key(), record.value());
    if (meaning instanceof Published published) {
      readBack.add(published.hash());
      put(new Entry(StoredDictionary.of(published, record), Deadline.after(GRACE), false));
    } else if (meaning instanceof Overwritten overwritten) {
      damaged.add(overwritten.hash());
      entry(overwritten.hash())
          .filter(entry -> entry.stored().partition().equals(partition))
          .ifPresent(entry -> put(new Entry(entry.stored(), entry.usableFrom(), true)));
      // Compaction keeps order, so a deleted dictionary's mark has come before its tombstone.
      if (!isDeleted(overwritten.hash())) {
        passOver(record, "it lacks the dictionary that its key names");
      }
    } else if (meaning instanceof Newer newer) {
      newerIds.add(newer.hash().id());
      passOver(record, "a later release wrote it; upgrade kafka-lzw to read it");
    } else if (meaning instanceof Junk junk) {
      passOver(record, junk.problem());
    } else if (meaning instanceof StoreRecord.Hint) {
      if (isIndexRecord(record) && (!knowsMarks || listedMarks(record).isPresent())) {
        lastIndexRecord = record.offset();
      }
    } else if (record.partition() != 0) {
      passOver(record, "pointers and marks count only in partition 0, which puts them in order");
    } else if (meaning instanceof Mark mark) {
      put(mark, record);
    } else if (meaning instanceof Pointer pointer) {
      currentByTopic.put(
          pointer.topic(), new Current(pointer, Instant.ofEpochMilli(record.timestamp())));
    } else if (meaning instanceof PointerRemoved removed) {
      currentByTopic.remove(removed.topic());
    }
    if (record.partition() == 0) {
      latestTimestamp = Math.max(latestTimestamp, record.timestamp());
    }
    lastRead.put(partition, RecordFingerprint.of(record));
    advance(partition, record.offset() + 1);
  }

  /** Notes that the dictionary has just been fetched, and what its record says of it. */
  void readBack(StoredDictionary stored) {
    entry(stored.hash()).ifPresent(e -> put(new Entry(stored, e.usableFrom(), e.overwritten())));
    readBack.add(stored.hash());
  }

  boolean isReadBack(DictionaryHash hash) {
    return readBack.contains(hash);
  }

  /** From now on a dictionary counts as read back only once its record has been seen again. */
  void doubt() {
    readBack.clear();
  }

  Stream<DictionaryHash> damaged() {
    return damaged.stream();
  }

  /** Forgets the dictionaries that retention or an operator has cut off the partition's start. */
  void forgetBefore(TopicPartition partition, long startOffset) {
    entries()
        .map(Entry::stored)
        .filter(stored -> stored.partition().equals(partition) && stored.offset() < startOffset)
        .toList()
        .forEach(stored -> forget(stored.hash()));
  }

  void forget(DictionaryHash hash) {
    entriesById.put(hash.id(), othersWithIdOf(hash));
  }

  /** More than one entry means that different dictionaries share the id. */
  List<Entry> entries(int id) {
    return entriesById.getOrDefault(id, List.of());
  }

  Stream<Entry> entries() {
    return entriesById.values().stream().flatMap(List::stream);
  }

  Optional<Entry> entry(DictionaryHash hash) {
    return entries(hash.id()).stream().filter(e -> e.stored().hash().equals(hash)).findAny();
  }

  boolean hasNewerRecord(int id) {
    return newerIds.contains(id);
  }

  Optional<Current> current(String dataTopic) {
    return Optional.ofNullable(currentByTopic.get(dataTopic));
  }

  Stream<Pointer> pointers() {
    return currentByTopic.values().stream().map(Current::pointer);
  }

  Optional<Marked> mark(DictionaryHash hash) {
    // In this order, since a mark that comes back is put in before it stops being lost.
    Marked lost = lostMarks.get(hash);
    return Optional.ofNullable(marks.get(hash)).or(() -> Optional.ofNullable(lost));
  }

  Optional<Marked> sparingMark(DictionaryHash hash) {
    return Optional.ofNullable(sparingMarks.get(hash));
  }

  boolean isDeleted(DictionaryHash hash) {
    return mark(hash).filter(marked -> marked.mark().standing() == Standing.DELETED).isPresent();
  }

  /** The last mark of each dictionary that has one, lost or not. */
  Stream<Marked> marks() {
    return Stream.concat(lostMarks.values().stream(), marks.values().stream());
  }

  List<Mark> lostMarks() {
    return knowsMarks ? lostMarks.values().stream().map(Marked::mark).toList() : List.of();
  }

  /** Takes the place of {@code earlier}. Only a later mark ends what a mark of that one said. */
  void succeed(LogIndex earlier) {
    earlier
        .marks()
        .filter(marked -> marked.mark().standing() != Standing.IN_SERVICE)
        .filter(marked -> !marks.containsKey(marked.mark().hash()))
        .forEach(marked -> lostMarks.put(marked.mark().hash(), marked));
  }

  private void put(Mark mark, ConsumerRecord<?, ?> record) {
    var marked = new Marked(mark, Instant.ofEpochMilli(record.timestamp()));
    if (mark.standing() != Standing.DELETED) {
      sparingMarks.put(mark.hash(), marked);
    }
    marks.put(mark.hash(), marked);
    lostMarks.remove(mark.hash());
  }

  private void put(Entry entry) {
    DictionaryHash hash = entry.stored().hash();
    List<Entry> entries = othersWithIdOf(hash);
    entries.add(entry);
    entriesById.put(hash.id(), entries);
  }

  private List<Entry> othersWithIdOf(DictionaryHash hash) {
    List<Entry> others = new ArrayList<>(entries(hash.id()));
    others.removeIf(entry -> entry.stored().hash().equals(hash));
    return others;
  }

  private void passOver(ConsumerRecord<?, ?> record, String problem) {
    String where = "offset " + record.offset() + " of " + record.topic() + "-" + record.partition();
    if (++junkRecords <= MAX_JUNK_WARNINGS) {
      LOG.warn("Passing over {}: {}", where, problem);
    } else {
      LOG.debug("Passing over {}: {}", where, problem);
    }
  }
}
