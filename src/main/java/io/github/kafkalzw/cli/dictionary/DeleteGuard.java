package io.github.kafkalzw.cli.dictionary;

import io.github.kafkalzw.cli.dictionary.census.RecordSpan;
import io.github.kafkalzw.cli.dictionary.census.TopicCensus;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Entry;
import io.github.kafkalzw.store.Marked;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Standing;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;

/** Every reason not to delete a dictionary. Each method throws the first that it finds. */
final class DeleteGuard {
  /**
   * A writer that is cut off keeps its dictionary for a minute, and its producer tries a record for
   * two more by default. After this time every frame of a retired dictionary is in its topic.
   */
  static final Duration WAIT = Duration.ofMinutes(5);

  private static final int MAX_TOPICS_NAMED = 5;

  private DeleteGuard() {}

  /** As of the store's last read. */
  static void requireOutOfUse(DictionaryHash hash, DictionaryStore store, Instant now) {
    List<TopicPartition> places =
        store.finder().indexed(hash.id()).stream()
            .filter(entry -> entry.stored().hash().equals(hash) && !entry.overwritten())
            .map(Entry::stored)
            .map(stored -> stored.partition())
            .toList();
    if (!places.isEmpty() && !places.contains(new TopicPartition(store.topic(), 0))) {
      throw refusal(
          hash,
          "lies in %s, and this command writes only to partition 0 of %s. Delete a mirrored dictionary on the cluster that it is copied from."
              .formatted(places.get(0), store.topic()));
    }
    Marked marked =
        store
            .marks()
            .onWrittenTopic(hash)
            .orElseThrow(
                () ->
                    refusal(
                        hash,
                        "is not retired on "
                            + store.topic()
                            + ". Run 'dictionary retire "
                            + hash
                            + "' first."));
    Instant earliest = marked.since().plus(WAIT);
    if (marked.mark().standing() == Standing.RETIRED && now.isBefore(earliest)) {
      throw refusal(
          hash,
          "has not been retired for five minutes, so frames may be on their way. Try again after %s."
              .formatted(UsageReport.time(earliest.plusSeconds(1))));
    }
    List<String> topics = store.marks().pointersTo(hash);
    if (!topics.isEmpty()) {
      throw refusal(
          hash,
          "is current for %s again: a writer of release 1.0 or 1.1 ignores the mark. Upgrade that topic's writers, and run 'dictionary retire %s' again."
              .formatted(String.join(", ", topics), hash));
    }
  }

  static void requireUnneeded(List<DictionaryHash> hashes, List<TopicCensus> topics) {
    for (DictionaryHash hash : hashes) {
      List<String> needs = new ArrayList<>();
      for (TopicCensus topic : topics) {
        RecordSpan span = topic.byId().get(hash.id());
        if (span != null) {
          needs.add(span.describe(topic.topic()));
        }
      }
      if (!needs.isEmpty()) {
        throw refusal(
            hash,
            "is needed by %s. Wait until those have expired, or move them with 'run --direction recompress'. 'dictionary usage' says where they end."
                .formatted(firstOf(needs)));
      }
    }
    List<TopicCensus> shut = topics.stream().filter(t -> t.unopened().isPresent()).toList();
    if (!shut.isEmpty()) {
      throw CommandException.failed(
          "Nothing is deleted: a frame may hold another, and some cannot be opened. %s. Mend that; or, if those topics hold none of these dictionaries' frames, leave them out with --topic '(?!(%s)$).*'."
              .formatted(
                  firstOf(shut.stream().flatMap(topic -> topic.unopened().stream()).toList()),
                  shut.stream()
                      .map(topic -> topic.topic().replace(".", "[.]"))
                      .collect(Collectors.joining("|"))));
    }
  }

  private static String firstOf(List<String> parts) {
    int more = parts.size() - MAX_TOPICS_NAMED;
    return String.join("; ", parts.subList(0, Math.min(parts.size(), MAX_TOPICS_NAMED)))
        + (more > 0 ? "; and records of " + more + " more" : "");
  }

  private static CommandException refusal(DictionaryHash hash, String reason) {
    return CommandException.failed("Nothing is deleted: dictionary " + hash + " " + reason);
  }
}
