package io.github.kafkalzw.cli.analysis;

import io.github.kafkalzw.analysis.Sample;
import io.github.kafkalzw.analysis.TopicSample;
import io.github.kafkalzw.cli.shared.BitsConverter;
import io.github.kafkalzw.cli.shared.ClusterOptions;
import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.RecordInput;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.settings.LzwConfig;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Where a command takes its records from, and how to train on them. A mixin. */
final class SampleOptions {
  @Parameters(paramLabel = "FILE", arity = "0..1", description = RecordInput.HELP)
  private @Nullable Path file;

  @Option(names = "--input", paramLabel = "FILE", description = "The same as FILE.")
  private @Nullable Path input;

  @Mixin private RecordInput records;

  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description = "A topic whose recent values are sampled. No offset is committed.")
  private @Nullable String topic;

  @Mixin private ClusterOptions cluster;

  @Option(
      names = "--bits",
      paramLabel = "K",
      converter = BitsConverter.class,
      description = "The dictionary has at most 2^K entries: 9 to 20. Default: lzw.bits, or 16.")
  private @Nullable Integer bits;

  Optional<Path> input() {
    if (file != null && input != null) {
      throw CommandException.wrongCall("Name one file, either as FILE or with --input.");
    }
    if (file == null && input == null) {
      records.requireUnused("a FILE");
    }
    return Optional.ofNullable(file == null ? input : file);
  }

  Optional<String> topic() {
    return Optional.ofNullable(topic);
  }

  TrainingOptions training() {
    TrainingOptions options = cluster.withoutBroker().training();
    return bits == null ? options : options.withBits(bits);
  }

  /** The settings for a cluster that has answered. */
  LzwConfig connect() {
    return new LzwConfig(cluster.connect(Map.of()));
  }

  /** The records of the file, or else of the topic. */
  Sample read() throws IOException {
    Optional<Path> path = input();
    if (path.isPresent()) {
      return records.read(path.get(), Sample::of);
    }
    if (topic != null) {
      return TopicSample.read(topic, connect()).values();
    }
    throw CommandException.wrongCall(
        "Name the records: --input FILE, or --topic TOPIC with --bootstrap-server HOST:PORT.");
  }
}
