package io.github.kafkalzw.cli.dictionary;

import io.github.kafkalzw.cli.dictionary.census.Census;
import io.github.kafkalzw.cli.dictionary.census.TopicChoice;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "usage",
    description = {
      "Say which records need which dictionary, and which dictionaries nothing needs.",
      "It reads every record of the topics, and changes nothing."
    },
    footer = {
      "%nExample:",
      "  kafka-lzw dictionary usage --topic orders.* --bootstrap-server localhost:9092"
    })
final class UsageCommand implements Runnable {
  @Spec private CommandSpec spec;
  @Mixin private StoreOptions options;

  @Option(
      names = "--topic",
      paramLabel = "REGEX",
      description = "Read the topics whose whole name matches. May repeat. Default: all.")
  private List<String> topics = new ArrayList<>();

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Override
  public void run() {
    var choice = new TopicChoice(topics);
    LzwConfig config = options.connect();
    try (var store = new DictionaryStore(config);
        var census = new Census(config, store, store.audit())) {
      var report = new UsageReport(census.of(choice), store);
      PrintWriter out = spec.commandLine().getOut();
      if (json) {
        out.println(report.json());
      } else {
        report.lines().forEach(out::println);
      }
    }
  }
}
