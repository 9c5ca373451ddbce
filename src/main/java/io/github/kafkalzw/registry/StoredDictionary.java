package io.github.kafkalzw.registry;

import java.time.Instant;
import org.apache.kafka.common.TopicPartition;

/**
 * Where a dictionary lies on a dictionary topic.
 *
 * @param origin the data topic that it was trained on; empty where that is not known
 */
public record StoredDictionary(
    DictionaryHash hash, String origin, Instant published, TopicPartition partition, long offset) {}
