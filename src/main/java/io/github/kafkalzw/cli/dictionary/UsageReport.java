package io.github.kafkalzw.cli.dictionary;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kafkalzw.cli.dictionary.census.Form;
import io.github.kafkalzw.cli.dictionary.census.RecordSpan;
import io.github.kafkalzw.cli.dictionary.census.TopicCensus;
import io.github.kafkalzw.cli.shared.TextTable;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.store.StoredDictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Standing;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What {@code dictionary usage} prints: a part on each topic, and one on each dictionary. */
final class UsageReport {
  private static final String NONE = "-";
  private static final int MAX_OFFSETS_SHOWN = 4;

  /** {@code standing} is a {@link Standing} in words, or "missing". */
  private record Use(String id, String standing, List<String> currentFor, long records) {}

  private final List<TopicCensus> topics;
  private final List<Use> dictionaries = new ArrayList<>();

  UsageReport(List<TopicCensus> topics, DictionaryStore store) {
    this.topics = topics;
    Map<Integer, Long> needed = new LinkedHashMap<>();
    for (TopicCensus topic : topics) {
      topic.byId().forEach((id, span) -> needed.merge(id, span.count(), Long::sum));
    }
    Map<Integer, Long> absent = new LinkedHashMap<>(needed);
    for (StoredDictionary stored : listed(store)) {
      DictionaryHash hash = stored.hash();
      Standing standing = store.marks().standing(hash);
      long records = needed.getOrDefault(hash.id(), 0L);
      absent.remove(hash.id());
      if (standing != Standing.DELETED
          || records > 0
          || store.finder().reliable(hash).isPresent()) {
        List<String> currentFor = store.marks().pointersTo(hash);
        dictionaries.add(new Use(hash.toString(), words(standing), currentFor, records));
      }
    }
    absent.forEach(
        (id, records) ->
            dictionaries.add(new Use(Dictionary.formatId(id), "missing", List.of(), records)));
  }

  static String time(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  List<String> lines() {
    var table = new TextTable("TOPIC", "HELD AS", "RECORDS", "LATEST", "LAST PARTITION:OFFSET");
    table.flushRight(2);
    for (TopicCensus topic : topics) {
      topic.byForm().forEach((form, span) -> add(table, topic, words(form), span));
      topic.byId().forEach((id, span) -> add(table, topic, Dictionary.formatId(id), span));
      if (topic.records() == 0) {
        table.add(topic.topic(), NONE, "0", NONE, NONE);
      }
    }
    List<String> lines = new ArrayList<>(table.lines());
    if (!dictionaries.isEmpty()) {
      var uses = new TextTable("DICTIONARY", "STANDING", "RECORDS", "CURRENT FOR").flushRight(2);
      for (Use use : dictionaries) {
        String currentFor = use.currentFor().isEmpty() ? NONE : String.join(",", use.currentFor());
        uses.add(use.id(), use.standing(), number(use.records()), currentFor);
      }
      lines.add("");
      lines.addAll(uses.lines());
    }
    lines.add("");
    topics.stream()
        .flatMap(topic -> topic.unopened().stream())
        .forEach(frames -> lines.add("Not looked into: " + frames + "."));
    lines.add(
        "Topics: %s. Records: %s. Frames: %s, of which %s need a dictionary."
            .formatted(
                number(topics.size()),
                number(topics.stream().mapToLong(TopicCensus::records).sum()),
                number(topics.stream().mapToLong(UsageReport::frames).sum()),
                number(topics.stream().mapToLong(UsageReport::needing).sum())));
    if (!unneeded().isEmpty()) {
      lines.add("No record that was read needs " + String.join(", ", unneeded()) + ".");
    }
    return lines;
  }

  ObjectNode json() {
    ObjectNode report = JsonNodeFactory.instance.objectNode();
    ArrayNode topicNodes = report.putArray("topics");
    topics.forEach(topic -> fill(topicNodes.addObject(), topic));
    ArrayNode uses = report.putArray("dictionaries");
    for (Use use : dictionaries) {
      ObjectNode node = uses.addObject().put("id", use.id()).put("standing", use.standing());
      use.currentFor().forEach(node.put("records", use.records()).putArray("currentFor")::add);
    }
    unneeded().forEach(report.putArray("unneeded")::add);
    return report;
  }

  private static void fill(ObjectNode node, TopicCensus topic) {
    node.put("topic", topic.topic())
        .put("records", topic.records())
        .put("frames", frames(topic))
        .put("tombstones", count(topic, Form.TOMBSTONE))
        .put("plain", count(topic, Form.PLAIN))
        .put("escaped", count(topic, Form.ESCAPED))
        .put("recordMode", count(topic, Form.RECORD_MODE))
        .put("unreadable", count(topic, Form.UNREADABLE))
        .put("unopened", topic.unopened().orElse(null));
    ArrayNode needs = node.putArray("dictionaries");
    topic
        .byId()
        .forEach(
            (id, span) -> {
              ObjectNode need = needs.addObject().put("id", Dictionary.formatId(id));
              need.put("records", span.count());
              need.put("latest", span.latest().map(Instant::toString).orElse(null));
              ObjectNode offsets = need.putObject("lastOffsets");
              span.lastOffsets().forEach((at, offset) -> offsets.put(at.toString(), offset));
            });
  }

  private List<String> unneeded() {
    return dictionaries.stream().filter(use -> use.records() == 0).map(Use::id).toList();
  }

  private static List<StoredDictionary> listed(DictionaryStore store) {
    try {
      return store.list();
    } catch (StoreException e) {
      if (e.reason() != StoreException.Reason.MISSING) {
        throw e;
      }
      return List.of();
    }
  }

  private static long frames(TopicCensus topic) {
    return topic.records() - count(topic, Form.PLAIN) - count(topic, Form.TOMBSTONE);
  }

  private static long needing(TopicCensus topic) {
    long others = topic.byForm().values().stream().mapToLong(RecordSpan::count).sum();
    return topic.records() - others;
  }

  private static long count(TopicCensus topic, Form form) {
    return Optional.ofNullable(topic.byForm().get(form)).map(RecordSpan::count).orElse(0L);
  }

  private static void add(TextTable table, TopicCensus topic, String heldAs, RecordSpan span) {
    String offsets =
        span.lastOffsets().entrySet().stream()
            .limit(MAX_OFFSETS_SHOWN)
            .map(last -> last.getKey() + ":" + last.getValue())
            .collect(joining(" "));
    int hidden = span.lastOffsets().size() - MAX_OFFSETS_SHOWN;
    table.add(
        topic.topic(),
        heldAs,
        number(span.count()),
        span.latest().map(UsageReport::time).orElse(NONE),
        hidden > 0 ? offsets + " and " + hidden + " more" : offsets);
  }

  private static String words(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  private static String number(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }
}
