package io.github.kafkalzw.cli.analysis;

import static java.util.Locale.ROOT;

import io.github.kafkalzw.analysis.Sample;
import io.github.kafkalzw.analysis.Training;
import io.github.kafkalzw.cli.shared.ByteSize;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.OutputFile;
import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code kafka-lzw train}. */
@Command(
    name = "train",
    description =
        "Train a dictionary on a file or a topic, and tell its ratio on held-out records.",
    footer = {
      "%nExample:",
      "  kafka-lzw train events.jsonl --output events.lzwd",
      "  kafka-lzw train --topic events --bootstrap-server localhost:9092 --publish"
    })
public final class TrainCommand implements Callable<Integer> {
  /** Below this, a dictionary hardly pays for what readers must fetch and keep. */
  private static final double MIN_RATIO_TO_PUBLISH = 1.1;

  @Spec private CommandSpec command;

  @Mixin private SampleOptions source;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Save the dictionary, for lzw.dictionary.path. Another file is never replaced.")
  private @Nullable Path output;

  @Option(
      names = "--publish",
      description =
          "Publish it to the dictionary topic, as the current one for --topic if that is given."
              + " With a FILE as well, it is trained on the file.")
  private boolean publish;

  @Option(
      names = "--force",
      description = "Publish it even if its held-out ratio is below " + MIN_RATIO_TO_PUBLISH + ".")
  private boolean force;

  @Override
  public Integer call() throws IOException {
    if (source.input().isPresent() && source.topic().isPresent() && !publish) {
      throw CommandException.wrongCall(
          "Give --input or --topic; both only with --publish, to train on a file for that topic.");
    }
    if (force && !publish) {
      throw CommandException.wrongCall("--force applies only together with --publish.");
    }
    TrainingOptions options = source.training();
    LzwConfig cluster = publish ? source.connect() : null;
    Sample sample = source.read();
    Training training = Training.on(sample, options);
    Dictionary dictionary = training.dictionary();
    if (output != null) {
      checkOutput(output, dictionary);
    }
    describe(sample, training);
    if (options.version() > 1) {
      say(
          dictionary.version() > 1
              ? "It has version 2, which needs every reader at kafka-lzw 1.2 or later."
              : "It has version 1, since version 2 gains under 3% on these records.");
    }
    for (String unmatched : options.exclusion().unmatchedIn(sample.trainable())) {
      String warning = "Warning: %s is to be excluded, but is in no record that was trained on.";
      command.commandLine().getErr().println(Terminal.escape(warning.formatted(unmatched)));
    }
    if (cluster != null) {
      requireWorthPublishing(training);
      // Publishing may salt the dictionary, and the file must hold the one that frames name.
      dictionary = publish(dictionary, cluster);
    }
    if (output != null) {
      save(output, dictionary);
    } else if (!publish) {
      say("It was not kept. Add --output FILE or --publish to use it.");
    }
    return ExitCode.OK;
  }

  private void describe(Sample sample, Training training) {
    say(
        String.format(
            ROOT,
            "Ratio %.2f on %,d held-out records (%s), in a trial that trained on %,d earlier ones.",
            training.heldOutRatio(),
            sample.heldOut().size(),
            ByteSize.format(Sample.bytesOf(sample.heldOut())),
            sample.training().size()));
    Dictionary dictionary = training.dictionary();
    say(
        String.format(
            ROOT,
            "Dictionary %s: K=%d, %,d entries, %s, trained on %,d records (%s) of %s.",
            Dictionary.formatId(dictionary.id()),
            dictionary.bits(),
            dictionary.entries(),
            ByteSize.format(dictionary.fileBytes()),
            sample.trainable().size(),
            ByteSize.format(Sample.bytesOf(sample.trainable())),
            sample.source()));
  }

  private void requireWorthPublishing(Training training) {
    if (training.heldOutRatio() < MIN_RATIO_TO_PUBLISH && !force) {
      throw CommandException.failed(
          "The held-out ratio is below "
              + MIN_RATIO_TO_PUBLISH
              + ", so the dictionary was neither published nor saved. Check that these are the"
              + " records as they are sent, not compressed or encrypted, or add --force.");
    }
  }

  private Dictionary publish(Dictionary trained, LzwConfig cluster) {
    Optional<String> topic = source.topic();
    try (DictionaryStore store = new DictionaryStore(cluster)) {
      Dictionary published =
          topic.isPresent() ? store.publishAsCurrent(trained, topic.get()) : store.publish(trained);
      String id = Dictionary.formatId(published.id());
      String use =
          topic
              .map(name -> " as the current dictionary for " + name + ".")
              .orElse(". To write with it, set " + LzwConfig.DICTIONARY_ID + "=" + id);
      say("Published " + id + " to " + cluster.dictionaryTopics().get(0) + use);
      return published;
    }
  }

  private void save(Path path, Dictionary dictionary) throws IOException {
    checkOutput(path, dictionary);
    try (OutputFile file = new OutputFile(path)) {
      file.stream().write(dictionary.toBytes());
      file.commit(true);
    }
    say("Saved it. To use it, set " + LzwConfig.DICTIONARY_PATH + "=" + path);
  }

  /** Frames may depend on a dictionary that is there already, so only its equal replaces it. */
  private static void checkOutput(Path path, Dictionary dictionary) throws IOException {
    long size = Files.isRegularFile(path) ? Files.size(path) : 0;
    if (size > 0
        && (size != dictionary.fileBytes()
            || !Arrays.equals(Files.readAllBytes(path), dictionary.toBytes()))) {
      throw CommandException.failed(
          path
              + " already exists. Choose another name: records that were written with a dictionary"
              + " cannot be read without it.");
    }
    new OutputFile(path).close();
  }

  private void say(String line) {
    command.commandLine().getOut().println(Terminal.escape(line));
  }
}
