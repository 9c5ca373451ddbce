package io.github.kafkalzw.cli.dictionary;

import io.github.kafkalzw.cli.shared.ClusterOptions;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.DictionaryHash;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that name a dictionary topic. A mixin. */
final class StoreOptions {
  @Mixin private ClusterOptions cluster;

  @Option(
      names = "--dictionary-topic",
      paramLabel = "TOPIC",
      description = "The dictionary topic. Default: lzw.dictionary.topic, else _lzw_dictionaries.")
  private @Nullable String topic;

  static int parseId(String text) {
    try {
      return Dictionary.parseId(text);
    } catch (IllegalArgumentException e) {
      throw CommandException.wrongCall(
          "Wrong id: " + e.getMessage() + ". 'kafka-lzw dictionary list' prints the ids.");
    }
  }

  static List<Integer> parseIds(List<String> texts) {
    return texts.stream().map(StoreOptions::parseId).distinct().toList();
  }

  /** Reads every record of the topics. A dictionary whose bytes are gone is known by its mark. */
  static List<DictionaryHash> resolve(List<Integer> ids, DictionaryStore store) {
    store.list();
    return ids.stream().map(id -> resolve(id, store)).toList();
  }

  private static DictionaryHash resolve(int id, DictionaryStore store) {
    return store.marks().all().stream()
        .map(marked -> marked.mark().hash())
        .filter(hash -> hash.id() == id && store.finder().indexed(id).isEmpty())
        .findAny()
        .orElseGet(() -> store.finder().locate(id).hash());
  }

  DictionaryStore open() {
    return new DictionaryStore(connect());
  }

  LzwConfig connect() {
    Map<String, String> overrides =
        topic == null ? Map.of() : Map.of(LzwConfig.DICTIONARY_TOPIC, topic);
    return new LzwConfig(cluster.connect(overrides));
  }
}
