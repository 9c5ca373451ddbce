package io.github.kafkalzw.streams;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.DELETE_RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MAX_COMPACTION_LAG_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_BEFORE_MAX_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MIN_COMPACTION_LAG_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_MS_CONFIG;

import io.github.kafkalzw.metrics.Operation;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.record.TimestampType;

/** Creates the app's topics where they are missing, and checks those that exist. */
final class TopicSetup {
  /** All that decides when a record expires, how large it may be and how safely it is kept. */
  private static final List<String> COPIED_TO_OUTPUT =
      List.of(
          CLEANUP_POLICY_CONFIG,
          RETENTION_MS_CONFIG,
          RETENTION_BYTES_CONFIG,
          SEGMENT_MS_CONFIG,
          SEGMENT_BYTES_CONFIG,
          DELETE_RETENTION_MS_CONFIG,
          MIN_COMPACTION_LAG_MS_CONFIG,
          MAX_COMPACTION_LAG_MS_CONFIG,
          MAX_MESSAGE_BYTES_CONFIG,
          MIN_IN_SYNC_REPLICAS_CONFIG);

  /** The topics whose shape the topology and its clients depend on. */
  record Topics(TopicFacts input, TopicFacts output, TopicFacts deadLetters) {}

  private final AppConfig config;
  private final TopicAdmin admin;
  private final Consumer<String> warn;

  TopicSetup(AppConfig config, TopicAdmin admin, Consumer<String> warn) {
    this.config = config;
    this.admin = admin;
    this.warn = warn;
  }

  /** Throws {@link AppException} where a topic would lose or misplace records. */
  Topics run() {
    TopicFacts input =
        admin
            .describe(config.inputTopic())
            .orElseThrow(
                () ->
                    new AppException(
                        "The input topic %s does not exist. Check its name, or create it."
                            .formatted(config.inputTopic())));
    TopicFacts output = admin.ensure(newOutput(input));
    checkPartitions(input, output);
    checkRetention(input, output);
    TopicFacts deadLetters = admin.ensure(newDeadLetters(input));
    checkDeadLetters(input, deadLetters);
    checkMetrics(admin.ensure(newMetrics(input)));
    fitChangelog(input);
    return new Topics(input, output, deadLetters);
  }

  private NewTopic newOutput(TopicFacts input) {
    Map<String, String> settings = input.overrides(COPIED_TO_OUTPUT);
    keepAnyTimestamp(input, settings);
    return new NewTopic(config.outputTopic(), input.partitions(), input.replicas())
        .configs(settings);
  }

  /** A dead letter may be the last copy of its record, so none expires. */
  private NewTopic newDeadLetters(TopicFacts input) {
    Map<String, String> settings = input.overrides(List.of(MIN_IN_SYNC_REPLICAS_CONFIG));
    keepAnyTimestamp(input, settings);
    settings.put(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE);
    settings.put(RETENTION_MS_CONFIG, "-1");
    settings.put(RETENTION_BYTES_CONFIG, "-1");
    settings.put(MAX_MESSAGE_BYTES_CONFIG, Integer.toString(deadLetterBytes(input)));
    return new NewTopic(config.deadLetterTopic(), input.partitions(), input.replicas())
        .configs(settings);
  }

  private NewTopic newMetrics(TopicFacts input) {
    return new NewTopic(config.metricsTopic(), 1, input.replicas())
        .configs(Map.of(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE));
  }

  /** Copied records arrive late, and bring the times that a LogAppendTime input gave them. */
  private static void keepAnyTimestamp(TopicFacts input, Map<String, String> settings) {
    settings.put(MESSAGE_TIMESTAMP_TYPE_CONFIG, TimestampType.CREATE_TIME.name);
    for (String bound :
        List.of(MESSAGE_TIMESTAMP_BEFORE_MAX_MS_CONFIG, MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG)) {
      if (input.knows(bound)) {
        settings.put(bound, Long.toString(Long.MAX_VALUE));
      }
    }
  }

  private static int deadLetterBytes(TopicFacts input) {
    return (int) Math.min(Integer.MAX_VALUE, (long) input.maxBytes() + DeadLetters.HEADER_BYTES);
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
                  config.streams().bootstrapServers(),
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
    if (config.direction() == Operation.DECOMPRESS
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
              .formatted(deadLetters.name(), AppConfig.DEAD_LETTER_TOPIC));
    }
    if (deadLetters.maxBytes() < deadLetterBytes(input)) {
      warn.accept(
          "The dead-letter topic %s has no room for the largest input record, which would stop the app. Raise its max.message.bytes to %s."
              .formatted(deadLetters.name(), deadLetterBytes(input)));
    }
  }

  private void checkMetrics(TopicFacts metrics) {
    if (metrics.compacts()) {
      warn.accept(
          "The metrics topic %s is compacted, so its counts will not add up. Set its cleanup.policy to delete."
              .formatted(metrics.name()));
    }
  }

  /** Streams creates the changelog, but refuses to run once the input has outgrown it. */
  private void fitChangelog(TopicFacts input) {
    String changelog = config.changelogTopic();
    int partitions = admin.partitions(changelog).orElse(input.partitions());
    if (partitions < input.partitions()) {
      admin.grow(changelog, input.partitions());
    } else if (partitions > input.partitions()) {
      throw new AppException(
          "The application id %s was used for an input with more partitions than %s has. Choose another id."
              .formatted(config.applicationId(), input.name()));
    }
  }
}
