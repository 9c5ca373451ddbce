package io.github.kafkalzw.cli.dictionary;

import io.github.kafkalzw.diagnosis.Answers;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.Audit;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Entry;
import io.github.kafkalzw.store.format.DictionaryHash;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;

/**
 * Says whether the bytes of deleted dictionaries are gone, and if not, when they will be.
 *
 * <p>Compaction leaves a log's newest segment alone, and only a write begins the next, once {@code
 * max.compaction.lag.ms} has passed. A dictionary topic may get no write for months, so this makes
 * one.
 */
final class ErasureReport {
  private static final Duration SHORT_LAG = Duration.ofMinutes(1);

  private final DictionaryStore store;
  private final LzwConfig config;

  ErasureReport(DictionaryStore store, LzwConfig config) {
    this.store = store;
    this.config = config;
  }

  List<String> on(List<DictionaryHash> deleted) {
    Audit audit = store.audit();
    List<String> lines = new ArrayList<>();
    Instant lastDeletion = null;
    for (DictionaryHash hash : deleted) {
      List<Entry> copies =
          store.finder().indexed(hash.id()).stream()
              .filter(entry -> entry.stored().hash().equals(hash))
              .filter(
                  entry ->
                      store
                          .fetch(entry.stored(), Deadline.after(config.dictionaryWait()))
                          .isPresent())
              .toList();
      if (copies.isEmpty()) {
        lines.add(
            "The bytes of %s are gone from %s. Each replica removes its old files within minutes."
                .formatted(hash, String.join(" and ", config.dictionaryTopics())));
      }
      for (Entry copy : copies) {
        String topic = copy.stored().partition().topic();
        if (!topic.equals(store.topic())) {
          lines.add("The mirrored topic %s still has the bytes of %s.".formatted(topic, hash));
        } else if (!copy.overwritten()) {
          lines.add("A writer has published %s again. Run 'dictionary check'.".formatted(hash));
        } else {
          lines.add("The bytes of %s stay in %s until compaction.".formatted(hash, topic));
          Instant since = store.marks().of(hash).orElseThrow().since();
          lastDeletion = lastDeletion == null || since.isAfter(lastDeletion) ? since : lastDeletion;
        }
      }
    }
    if (lastDeletion != null) {
      lines.addAll(advice(lastDeletion, audit));
    }
    return lines;
  }

  private Optional<Duration> compactionLag() {
    var topic = new ConfigResource(ConfigResource.Type.TOPIC, store.topic());
    try (Admin admin = Admin.create(config.client().forClient("delete"))) {
      Config settings = Answers.await(admin.describeConfigs(List.of(topic)).all()).get(topic);
      return Optional.ofNullable(settings)
          .map(all -> all.get(TopicConfig.MAX_COMPACTION_LAG_MS_CONFIG))
          .map(ConfigEntry::value)
          // Kafka's default is the largest long.
          .filter(millis -> millis.matches("\\d{1,15}"))
          .map(millis -> Duration.ofMillis(Long.parseLong(millis)));
    }
  }

  private List<String> advice(Instant deleted, Audit audit) {
    Optional<Duration> lag = compactionLag();
    String shorten = "  " + audit.commandToSetCompactionLag(SHORT_LAG);
    // Without a limit the write may still help: segment.ms begins a segment too.
    store.marks().nudgeCompaction();
    if (lag.isEmpty()) {
      return List.of(
          "That may never come, since the topic has no max.compaction.lag.ms. Set it:",
          shorten,
          "A minute later run this command again. It starts the compaction, which needs a write.");
    }
    // The tombstone follows the mark by a moment.
    Instant due = deleted.plus(lag.get()).plusSeconds(1);
    if (Instant.now().isAfter(due)) {
      return List.of("That is due now. Run this command again in a minute, to see them gone.");
    }
    List<String> lines = new ArrayList<>();
    lines.add(
        "They go with the first write to the topic after %s. Run this command again then: it makes one."
            .formatted(UsageReport.time(due.plusSeconds(1))));
    if (lag.get().compareTo(SHORT_LAG) > 0) {
      lines.add("To make that a minute, run this, and set the value back afterwards:");
      lines.add(shorten);
    }
    return lines;
  }
}
