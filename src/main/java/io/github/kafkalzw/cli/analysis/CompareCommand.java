package io.github.kafkalzw.cli.analysis;

import io.github.kafkalzw.analysis.Assessment;
import io.github.kafkalzw.analysis.Comparison;
import io.github.kafkalzw.analysis.Sample;
import io.github.kafkalzw.analysis.Survey;
import io.github.kafkalzw.analysis.TopicSample;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.Progress;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** {@code kafka-lzw compare}. */
@Command(
    name = "compare",
    description = {
      "Tell whether kafka-lzw pays on your records, beside Kafka's own compression.",
      "It trains on one half of a sample, measures on the other, and changes nothing in the cluster."
    },
    footer = {
      "%nExample:",
      "  kafka-lzw compare --input events.jsonl --report events.html",
      "  kafka-lzw compare --topic events --bootstrap-server localhost:9092"
    })
public final class CompareCommand implements Callable<Integer> {
  private static final Duration TIMING = Duration.ofSeconds(4);

  @Mixin private SampleOptions source;
  @Mixin private ReportOptions output;

  @Override
  public Integer call() throws IOException {
    if (source.input().isPresent() && source.topic().isPresent()) {
      throw CommandException.wrongCall("Give --input or --topic, not both.");
    }
    output.checkPage(source.input().stream().toList());
    TrainingOptions options = source.training();
    if (source.topic().isPresent()) {
      compareTopic(source.topic().get(), source.connect(), options);
    } else {
      Sample sample = source.read();
      show(withProgress(onStep -> Comparison.run(sample, options, TIMING, onStep)));
    }
    return ExitCode.OK;
  }

  private void compareTopic(String topic, LzwConfig config, TrainingOptions options)
      throws IOException {
    try {
      TopicSample sample = TopicSample.read(topic, config);
      show(withProgress(onStep -> Comparison.run(sample, options, TIMING, onStep)));
    } catch (StoreException e) {
      if (e.reason() != StoreException.Reason.DENIED) {
        throw e;
      }
      // No method can be tried without the records, but the topic's own figures need none.
      try (Survey survey = new Survey(config)) {
        Assessment assessment = survey.examine(topic);
        output.show(ComparisonReport.withoutMethods(assessment), List.of(assessment));
      }
    }
  }

  private void show(Comparison comparison) throws IOException {
    output.show(ComparisonReport.of(comparison), List.of(comparison));
  }

  private static Comparison withProgress(Function<Runnable, Comparison> work) {
    try (Progress progress = Progress.ofSteps("compare", Comparison.STEPS)) {
      return work.apply(progress::step);
    }
  }
}
