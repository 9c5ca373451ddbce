package io.github.kafkalzw.cli.dictionary.census;

import io.github.kafkalzw.dictionary.Dictionary;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * What the records of one topic need. Not thread-safe.
 *
 * <p>Binary data that is no frame may start like one. Then most such values break the format, and
 * the rest name a different id each. Real frames do neither, which is how the two are told apart.
 */
public final class TopicCensus {
  /** Binary data could name ids without end. */
  static final int MAX_LACKING_IDS = 100_000;

  /** Fewer malformed values than this say nothing of the topic. */
  private static final int SIGNS_OF_BINARY = 8;

  /** Among that many random ids, a few come twice. */
  private static final int MAX_BY_CHANCE = 2;

  /** A record that names nothing but one lacking id, and so perhaps no dictionary at all. */
  private record Doubtful(int id, Form form, RecordSpan.Place place) {}

  private final String topic;
  private final Set<Integer> knownIds;
  private final Map<Form, RecordSpan> byForm = new EnumMap<>(Form.class);
  private final Map<Integer, RecordSpan> byId = new LinkedHashMap<>();
  private final Map<String, RecordSpan> byObstacle = new LinkedHashMap<>();
  private final Set<Integer> outermostIds = new HashSet<>();
  private final Set<Integer> lackingIds = new HashSet<>();
  private final List<Doubtful> doubtful = new ArrayList<>();
  private long records;
  private long malformed;
  private long unopened;

  TopicCensus(String topic, Set<Integer> knownIds) {
    this.topic = topic;
    this.knownIds = knownIds;
  }

  public String topic() {
    return topic;
  }

  public long records() {
    return records;
  }

  /** The records that name no dictionary. */
  public Map<Form, RecordSpan> byForm() {
    Map<Form, RecordSpan> all = new EnumMap<>(Form.class);
    byForm.forEach((form, span) -> all.put(form, span.copy()));
    for (Doubtful record : doubtful) {
      if (isChance(record.id())) {
        all.computeIfAbsent(record.form(), form -> new RecordSpan()).add(record.place());
      }
    }
    return all;
  }

  /** The records that need each dictionary. One with a frame in a frame counts for both. */
  public Map<Integer, RecordSpan> byId() {
    Map<Integer, RecordSpan> named = new LinkedHashMap<>(byId);
    named.keySet().removeIf(this::isChance);
    return named;
  }

  /** As {@link #byId}, and also each id in binary data that a deserializer would ask for. */
  public Map<Integer, RecordSpan> asReadersSeeIt() {
    Map<Integer, RecordSpan> named = new LinkedHashMap<>(byId);
    named.keySet().removeIf(id -> isChance(id) && !outermostIds.contains(id));
    return named;
  }

  /** Whether the id is only what some binary data happens to start with. */
  private boolean isChance(int id) {
    return isBinary() && lackingIds.contains(id) && !knownIds.contains(id) && isRare(id);
  }

  private boolean isRare(int id) {
    return byId.getOrDefault(id, new RecordSpan()).count() <= MAX_BY_CHANCE;
  }

  /** Says which frames could not be opened, if there are any. They may hold any other frame. */
  public Optional<String> unopened() {
    for (Map.Entry<Integer, RecordSpan> named : byId.entrySet()) {
      if (lackingIds.contains(named.getKey()) && !isChance(named.getKey())) {
        return Optional.of(
            "%s, name dictionary %s, which is not to be had"
                .formatted(named.getValue().describe(topic), Dictionary.formatId(named.getKey())));
      }
    }
    return byObstacle.entrySet().stream()
        .filter(obstacle -> !isBinary())
        .map(obstacle -> obstacle.getValue().describe(topic) + ", " + obstacle.getKey())
        .findFirst();
  }

  void add(ConsumerRecord<?, ?> read, FoundFrames found) {
    var record = new RecordSpan.Place(read.partition(), read.offset(), read.timestamp());
    records++;
    malformed += found.malformed ? 1 : 0;
    unopened += found.lacking != null || found.obstacle != null ? 1 : 0;
    if (found.lacking != null && !admit(found.lacking)) {
      found.ids.remove(found.lacking);
      found.obstacle = "name more than " + MAX_LACKING_IDS + " dictionaries that are not there";
    }
    if (found.obstacle != null) {
      byObstacle.computeIfAbsent(found.obstacle, obstacle -> new RecordSpan()).add(record);
    }
    if (found.ids.isEmpty()) {
      byForm.computeIfAbsent(found.form, form -> new RecordSpan()).add(record);
    }
    if (found.outermost != null && found.ids.contains(found.outermost)) {
      outermostIds.add(found.outermost);
    }
    found.ids.forEach(id -> byId.computeIfAbsent(id, first -> new RecordSpan()).add(record));
    if (found.lacking != null && found.ids.equals(Set.of(found.lacking)) && isRare(found.lacking)) {
      doubtful.add(new Doubtful(found.lacking, found.form, record));
    }
  }

  private boolean admit(int lacking) {
    if (lackingIds.size() < MAX_LACKING_IDS || knownIds.contains(lacking)) {
      lackingIds.add(lacking);
    }
    return lackingIds.contains(lacking);
  }

  /** Of five markers, three nearly always start a malformed value, and two one that stays shut. */
  private boolean isBinary() {
    return malformed >= SIGNS_OF_BINARY && 2 * malformed >= unopened;
  }
}
