package io.github.kafkalzw.streams.setup;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.COMPRESSION_TYPE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.record.TimestampType;

/**
 * A topic as the cluster describes it.
 *
 * @param replicas 0 on a service that keeps its data safe in another way, and lists none
 */
public record TopicFacts(String name, int partitions, short replicas, Config config) {

  public List<TopicPartition> topicPartitions() {
    return IntStream.range(0, partitions)
        .mapToObj(number -> new TopicPartition(name, number))
        .toList();
  }

  public boolean compacts() {
    return value(CLEANUP_POLICY_CONFIG).contains(CLEANUP_POLICY_COMPACT);
  }

  public boolean stampsOnAppend() {
    return value(MESSAGE_TIMESTAMP_TYPE_CONFIG).equals(TimestampType.LOG_APPEND_TIME.name);
  }

  /**
   * Whether the broker compresses or unpacks the batches, in place of keeping them as they come.
   */
  public boolean setsCompression() {
    return knows(COMPRESSION_TYPE_CONFIG) && !value(COMPRESSION_TYPE_CONFIG).equals("producer");
  }

  public int maxBytes() {
    return (int) Math.min(Integer.MAX_VALUE, limit(MAX_MESSAGE_BYTES_CONFIG));
  }

  /** A retention setting, which is without bound on a topic that deletes nothing. */
  public long retention(String setting) {
    boolean deletes = value(CLEANUP_POLICY_CONFIG).contains(CLEANUP_POLICY_DELETE);
    return deletes ? limit(setting) : Long.MAX_VALUE;
  }

  /** A numeric setting; {@link Long#MAX_VALUE} where it is -1 or unknown to the broker. */
  public long limit(String setting) {
    String value = value(setting);
    return value.isEmpty() || value.startsWith("-") ? Long.MAX_VALUE : Long.parseLong(value);
  }

  boolean knows(String setting) {
    return !value(setting).isEmpty();
  }

  /** Those of the settings that the topic sets for itself. The rest follow the broker. */
  Map<String, String> overrides(List<String> settings) {
    Map<String, String> overrides = new HashMap<>();
    for (String setting : settings) {
      if (knows(setting)
          && config.get(setting).source() == ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG) {
        overrides.put(setting, value(setting));
      }
    }
    return overrides;
  }

  /** Empty for a setting that the broker does not know. */
  public String value(String setting) {
    ConfigEntry entry = config.get(setting);
    return entry == null || entry.value() == null ? "" : entry.value();
  }
}
