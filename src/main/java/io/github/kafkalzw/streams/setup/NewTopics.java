package io.github.kafkalzw.streams.setup;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.COMPRESSION_TYPE_CONFIG;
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

import io.github.kafkalzw.topics.OptionalSetting;
import io.github.kafkalzw.topics.TopicRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.record.TimestampType;

/**
 * What the app asks for when it creates each of its topics, and which of that it can do without.
 */
final class NewTopics {
  /** All that decides when a record expires, how large it may be and how safely it is kept. */
  private static final List<String> COPIED_TO_OUTPUT =
      List.of(
          CLEANUP_POLICY_CONFIG,
          RETENTION_MS_CONFIG,
          RETENTION_BYTES_CONFIG,
          DELETE_RETENTION_MS_CONFIG,
          MIN_COMPACTION_LAG_MS_CONFIG,
          MAX_COMPACTION_LAG_MS_CONFIG,
          MAX_MESSAGE_BYTES_CONFIG,
          MIN_IN_SYNC_REPLICAS_CONFIG);

  /** More than a dead letter's added headers ever take. */
  private static final int HEADROOM_BYTES = 4096;

  /** Only a closed segment is compacted, and a start reads all the rest. */
  private static final Duration CHANGELOG_SEGMENT = Duration.ofHours(4);

  private NewTopics() {}

  static TopicRequest output(String name, TopicFacts input, Optional<String> codec) {
    Map<String, String> required = input.overrides(COPIED_TO_OUTPUT);
    keepAnyTimestamp(input, required);
    List<OptionalSetting> optional = new ArrayList<>();
    input
        .overrides(List.of(SEGMENT_MS_CONFIG, SEGMENT_BYTES_CONFIG))
        .forEach(
            (setting, value) ->
                optional.add(
                    new OptionalSetting(
                        setting,
                        value,
                        "records may expire or be compacted later than in the input")));
    if (codec.isPresent()) {
      optional.add(
          new OptionalSetting(
              COMPRESSION_TYPE_CONFIG,
              codec.get(),
              "it may take more disk than the input, unless the app's producer gets that setting"));
    }
    return new TopicRequest(name, input.partitions(), input.replicas(), required, optional);
  }

  /** A dead letter may be the last copy of its record, so none should expire. */
  static TopicRequest deadLetters(String name, TopicFacts input) {
    Map<String, String> required = input.overrides(List.of(MIN_IN_SYNC_REPLICAS_CONFIG));
    keepAnyTimestamp(input, required);
    required.put(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE);
    String expiry = "dead letters may expire before anyone has read them";
    List<OptionalSetting> optional =
        List.of(
            new OptionalSetting(RETENTION_BYTES_CONFIG, "-1", expiry),
            new OptionalSetting(RETENTION_MS_CONFIG, "-1", expiry),
            new OptionalSetting(
                MAX_MESSAGE_BYTES_CONFIG,
                Integer.toString(deadLetterBytes(input)),
                input.overrides(List.of(MAX_MESSAGE_BYTES_CONFIG)).get(MAX_MESSAGE_BYTES_CONFIG),
                "a bad record within 4 KiB of the input's limit may stop the app"));
    return new TopicRequest(name, input.partitions(), input.replicas(), required, optional);
  }

  static int deadLetterBytes(TopicFacts input) {
    return (int) Math.min(Integer.MAX_VALUE, (long) input.maxBytes() + HEADROOM_BYTES);
  }

  static TopicRequest metrics(String name, short replicas) {
    return new TopicRequest(
        name, 1, replicas, Map.of(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE), List.of());
  }

  /** As Streams would make it, which cannot leave a setting out after a refusal. */
  static TopicRequest changelog(String name, TopicFacts input, StreamsSettings settings) {
    Map<String, String> required = new HashMap<>();
    required.put(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_COMPACT);
    required.putAll(settings.forInternalTopics());
    required.putAll(Route.CHANGELOG_SETTINGS);
    OptionalSetting segments =
        new OptionalSetting(
            SEGMENT_MS_CONFIG,
            Long.toString(CHANGELOG_SEGMENT.toMillis()),
            "it is compacted later, and a start may take longer");
    return new TopicRequest(
        name,
        input.partitions(),
        settings.replicationFactor().orElse(input.replicas()),
        required,
        required.containsKey(SEGMENT_MS_CONFIG) ? List.of() : List.of(segments));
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
}
