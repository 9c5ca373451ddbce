package io.github.kafkalzw.streams.setup;

import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;

import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.topics.TopicRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the app's topics where they are missing, and checks those that exist. */
public final class TopicSetup {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);

  /** One route's topics, on whose shape the topology and its clients depend. */
  public record Topics(Route route, TopicFacts input, TopicFacts output, TopicFacts deadLetters) {}

  private final Operation direction;
  private final String metricsTopic;
  private final StreamsSettings settings;
  private final TopicAdmin admin;
  private final Consumer<String> warn;

  public TopicSetup(
      Operation direction,
      String metricsTopic,
      StreamsSettings settings,
      TopicAdmin admin,
      Consumer<String> warn) {
    this.direction = direction;
    this.metricsTopic = metricsTopic;
    this.settings = settings;
    this.admin = admin;
    this.warn = warn;
  }

  /**
   * Sets up all topics but the changelogs. It creates none unless every input exists.
   *
   * @param codecThatPays asked about an input, where the answer matters
   * @throws AppException where a topic would lose or misplace records
   */
  public List<Topics> run(List<Route> routes, Function<String, Optional<String>> codecThatPays) {
    List<TopicFacts> inputs = routes.stream().map(this::describeInput).toList();
    List<Topics> topics = new ArrayList<>();
    short replicas = 0;
    for (int i = 0; i < routes.size(); i++) {
      Route route = routes.get(i);
      TopicFacts input = inputs.get(i);
      topics.add(
          new Topics(route, input, output(route, input, codecThatPays), deadLetters(route, input)));
      replicas = (short) Math.max(replicas, input.replicas());
    }
    checkMetrics(ensure(NewTopics.metrics(metricsTopic, replicas)));
    return topics;
  }

  /** Streams refuses to run unless a changelog has exactly its input's partitions. */
  public void fitChangelogs(List<Topics> all) {
    for (Topics topics : all) {
      TopicFacts input = topics.input();
      String changelog = topics.route().changelog(settings.applicationId());
      Optional<Integer> partitions = admin.partitions(changelog);
      if (partitions.isEmpty()) {
        admin.tryCreate(NewTopics.changelog(changelog, input, settings), warn);
      } else if (partitions.get() < input.partitions()) {
        admin.grow(changelog, input.partitions());
      } else if (partitions.get() > input.partitions()) {
        throw new AppException(
            "The application id %s was used for an input with more partitions than %s has. Choose another id, or delete the topic %s."
                .formatted(settings.applicationId(), input.name(), changelog));
      }
    }
  }

  private TopicFacts describeInput(Route route) {
    return admin
        .describe(route.input())
        .orElseThrow(
            () ->
                new AppException(
                    "The input topic %s does not exist. Check its name, or create it."
                        .formatted(route.input())));
  }

  private TopicFacts output(
      Route route, TopicFacts input, Function<String, Optional<String>> codecThatPays) {
    Optional<TopicFacts> existing = admin.describe(route.output());
    boolean open =
        direction == Operation.COMPRESS
            && !settings.compresses()
            && existing.filter(TopicFacts::setsCompression).isEmpty();
    Optional<String> codec = open ? codecThatPays.apply(input.name()) : Optional.empty();
    if (codec.isPresent() && existing.isPresent()) {
      warn.accept(
          "The output topic %1$s would take less disk with Kafka's %3$s on top, and without it may take more than the input. If its readers have %3$s, run: kafka-configs.sh --bootstrap-server %2$s --alter --entity-type topics --entity-name %1$s --add-config compression.type=%3$s"
              .formatted(route.output(), settings.bootstrapServers(), codec.get()));
    }
    TopicFacts output =
        existing.orElseGet(
            () -> admin.create(NewTopics.output(route.output(), input, codec), warn));
    if (codec.isPresent() && existing.isEmpty() && output.setsCompression()) {
      LOG.info(
          "Topic {} has compression.type={}, which pays on batches as deep as the input's.",
          output.name(),
          codec.get());
    }
    checkPartitions(input, output);
    checkRetention(input, output);
    return output;
  }

  /** One that has just been created has had its warnings. */
  private TopicFacts deadLetters(Route route, TopicFacts input) {
    Optional<TopicFacts> existing = admin.describe(route.deadLetters());
    existing.ifPresent(deadLetters -> checkDeadLetters(input, deadLetters));
    return existing.orElseGet(
        () -> admin.create(NewTopics.deadLetters(route.deadLetters(), input), warn));
  }

  private TopicFacts ensure(TopicRequest wanted) {
    return admin.describe(wanted.name()).orElseGet(() -> admin.create(wanted, warn));
  }

  private void checkPartitions(TopicFacts input, TopicFacts output) {
    if (output.partitions() < input.partitions()) {
      throw new AppException(
          "The output topic %s has fewer partitions (%s) than the input topic %s (%s), so records cannot keep theirs. Add them with: kafka-topics.sh --bootstrap-server %s --alter --topic %s --partitions %s"
              .formatted(
                  output.name(),
                  output.partitions(),
                  input.name(),
                  input.partitions(),
                  settings.bootstrapServers(),
                  output.name(),
                  input.partitions()));
    }
    if (output.partitions() > input.partitions()) {
      warn.accept(
          "The output topic %s has more partitions than the input. Records keep their partition, so the others stay empty."
              .formatted(output.name()));
    }
  }

  private void checkRetention(TopicFacts input, TopicFacts output) {
    for (String setting : List.of(RETENTION_MS_CONFIG, RETENTION_BYTES_CONFIG)) {
      if (output.retention(setting) < input.retention(setting)) {
        warn.accept(
            "The output topic %s has shorter retention than the input (%s=%s), so records expire earlier there."
                .formatted(output.name(), setting, output.retention(setting)));
      }
    }
    if (direction == Operation.DECOMPRESS
        && output.retention(RETENTION_BYTES_CONFIG) != Long.MAX_VALUE) {
      warn.accept(
          "Records are larger in the output topic %s than in the input. Check that its retention.bytes holds enough of them."
              .formatted(output.name()));
    }
    if (output.compacts() && !input.compacts()) {
      warn.accept(
          "The output topic %s is compacted and the input is not, so it keeps only the last value of each key."
              .formatted(output.name()));
    }
    if (output.stampsOnAppend()) {
      warn.accept(
          "The output topic %s uses LogAppendTime, so records lose their timestamps. Set its message.timestamp.type to CreateTime."
              .formatted(output.name()));
    }
  }

  private void checkDeadLetters(TopicFacts input, TopicFacts deadLetters) {
    if (deadLetters.compacts()) {
      throw new AppException(
          "The dead-letter topic %s is compacted, so one dead letter could replace another. Set its cleanup.policy to delete, or name another in %s."
              .formatted(deadLetters.name(), StreamsSettings.DEAD_LETTER_TOPIC));
    }
    if (deadLetters.maxBytes() < NewTopics.deadLetterBytes(input)) {
      warn.accept(
          "The dead-letter topic %s has no room for the largest input record, which would stop the app. Raise its max.message.bytes to %s."
              .formatted(deadLetters.name(), NewTopics.deadLetterBytes(input)));
    }
  }

  private void checkMetrics(TopicFacts metrics) {
    if (metrics.compacts()) {
      warn.accept(
          "The metrics topic %s is compacted, so its counts will not add up. Set its cleanup.policy to delete."
              .formatted(metrics.name()));
    }
  }
}
