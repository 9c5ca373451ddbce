package io.github.kafkalzw.cli.dictionary;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kafkalzw.cli.dictionary.census.Census;
import io.github.kafkalzw.cli.dictionary.census.TopicCensus;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Progress;
import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.settings.SettingChecks;
import io.github.kafkalzw.store.Audit;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Finding;
import io.github.kafkalzw.store.format.DictionaryHash;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "check",
    description = {
      "Say whether compressed data is safe, and what to run if it is not.",
      "It checks the dictionary topic's replicas and settings, and each dictionary on it."
          + " It changes nothing, and ends with status 1 on a finding."
    },
    footer = {
      "%nExample:",
      "  kafka-lzw dictionary check --topic orders --bootstrap-server localhost:9092"
    })
final class CheckCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private StoreOptions options;

  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description =
          "Also read this topic, and look for each dictionary that its frames name, also inside other frames. May repeat.")
  private List<String> topics = new ArrayList<>();

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  private record Result(int dictionaries, long records, List<Finding> findings) {}

  @Override
  public Integer call() {
    for (String topic : topics) {
      if (!SettingChecks.isTopic(topic)) {
        throw CommandException.wrongCall("--topic: '" + topic + "' is not the name of a topic.");
      }
    }
    LzwConfig config = options.connect();
    Result result;
    try (var store = new DictionaryStore(config)) {
      Audit audit = store.audit();
      result = check(audit, censuses(config, store, audit));
    }
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(asJson(result));
    } else {
      result.findings().forEach(finding -> print(finding, out));
      out.println(summary(result));
    }
    return result.findings().isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  /** The store looks again for each id that it lacks, so it knows of any that a frame names. */
  private List<TopicCensus> censuses(LzwConfig config, DictionaryStore store, Audit audit) {
    if (topics.isEmpty()) {
      return List.of();
    }
    try (var census = new Census(config, store, audit)) {
      return census.of(topics);
    }
  }

  private Result check(Audit audit, List<TopicCensus> censuses) {
    List<Finding> findings = new ArrayList<>(audit.ofTopics(topics));
    List<DictionaryHash> dictionaries = audit.dictionaries();
    try (Progress progress = Progress.ofSteps("Dictionaries", dictionaries.size())) {
      for (DictionaryHash hash : dictionaries) {
        audit.ofDictionary(hash).ifPresent(findings::add);
        progress.step();
      }
    }
    findings.addAll(audit.ofDeleted());
    findings.addAll(audit.ofPointers());
    for (TopicCensus census : censuses) {
      census
          .asReadersSeeIt()
          .forEach(
              (id, frames) ->
                  audit.ofFrames(id, frames.describe(census.topic())).ifPresent(findings::add));
    }
    return new Result(
        dictionaries.size(), censuses.stream().mapToLong(TopicCensus::records).sum(), findings);
  }

  private static void print(Finding finding, PrintWriter out) {
    out.println(Terminal.escape(finding.problem()));
    out.println("  Run: " + Terminal.escape(finding.command()));
  }

  private String summary(Result result) {
    int findings = result.findings().size();
    return (findings == 0 ? "No findings" : counted(findings, "finding", "findings"))
        + " in "
        + counted(result.dictionaries(), "dictionary", "dictionaries")
        + (topics.isEmpty()
            ? ". Add --topic to check that a topic's records have theirs."
            : " and " + counted(result.records(), "record", "records") + ".");
  }

  private static ObjectNode asJson(Result result) {
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    object.put("dictionaries", result.dictionaries()).put("records", result.records());
    ArrayNode findings = object.putArray("findings");
    for (Finding finding : result.findings()) {
      findings
          .addObject()
          .put("kind", finding.kind().name().toLowerCase(Locale.ROOT))
          .put("problem", finding.problem())
          .put("command", finding.command());
    }
    return object;
  }

  private static String counted(long count, String one, String many) {
    return String.format(Locale.ROOT, "%,d %s", count, count == 1 ? one : many);
  }
}
