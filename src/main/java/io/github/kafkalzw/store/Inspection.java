package io.github.kafkalzw.store;

import io.github.kafkalzw.store.Copy.Presence;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Standing;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.Uuid;

/**
 * Whether the dictionary topics were safe, at one look, for the data topics that were asked about;
 * and what they hold, as far as they have been read since. Nothing here does I/O. Thread-safe.
 */
public final class Inspection {
  /**
   * One dictionary topic at that look.
   *
   * @param deleting present where its cleanup policy deletes
   * @param shortfalls by data topic, where it has too few replicas for that
   */
  record Judged(
      TopicLog log, Uuid id, Optional<Finding> deleting, Map<String, Finding> shortfalls) {
    Optional<Finding> risk(String dataTopic) {
      return deleting.or(() -> Optional.ofNullable(shortfalls.get(dataTopic)));
    }
  }

  private final Finder finder;
  private final Marks marks;
  private final List<Judged> topics;

  /** The first of {@code topics} is the written one. */
  Inspection(Finder finder, Marks marks, List<Judged> topics) {
    this.finder = finder;
    this.marks = marks;
    this.topics = topics;
  }

  /** False once a topic has been made or replaced since, or its marks have become unknown. */
  public boolean stillApplies() {
    return topics.stream()
        .allMatch(t -> t.id().equals(t.log().bounds().topicId()) && t.log().index().knowsMarks());
  }

  /** Why the written topic is too frail for this data, if it is. */
  public Optional<Finding> risk(String dataTopic) {
    return topics.get(0).risk(dataTopic);
  }

  /** The first cleanup policy that deletes. */
  public Optional<Finding> deletingPolicy() {
    return topics.stream().flatMap(topic -> topic.deleting().stream()).findFirst();
  }

  /** With {@code anywhere}, a mirrored topic will do as well as the written one. */
  public Copy copy(DictionaryHash hash, String dataTopic, boolean anywhere) {
    Standing standing = marks.lastSeen(hash);
    Judged topic = topicOf(hash, dataTopic, anywhere);
    Optional<Entry> entry = finder.listed(topic.log(), hash);
    Presence presence;
    if (entry.isEmpty()) {
      presence = finder.isTaken(hash) ? Presence.ID_TAKEN : Presence.ABSENT;
    } else {
      presence = topic.log().index().isReadBack(hash) ? Presence.READ_BACK : Presence.LISTED;
    }
    Deadline usableFrom = entry.map(Entry::usableFrom).orElseGet(Deadline::now);
    return new Copy(presence, standing, topic.risk(dataTopic), usableFrom);
  }

  /** Where the {@link #copy} lies. */
  public Optional<StoredDictionary> place(DictionaryHash hash, String dataTopic, boolean anywhere) {
    return finder.listed(topicOf(hash, dataTopic, anywhere).log(), hash).map(Entry::stored);
  }

  boolean isSafe() {
    return topics.stream().allMatch(t -> t.deleting().isEmpty() && t.shortfalls().isEmpty());
  }

  /** The first safe topic that lists it, or else the first that does, or else the written one. */
  private Judged topicOf(DictionaryHash hash, String dataTopic, boolean anywhere) {
    return (anywhere ? topics : topics.subList(0, 1))
        .stream()
            .filter(topic -> finder.listed(topic.log(), hash).isPresent())
            .min(Comparator.comparing(topic -> topic.risk(dataTopic).isPresent()))
            .orElse(topics.get(0));
  }
}
