package io.github.kafkalzw.streams;

import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_BEFORE_MAX_MS_CONFIG;

import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * What a topic accepts. A send that the broker refuses spoils the whole transaction, so each record
 * is checked against these rules first. Immutable.
 *
 * @param maxBytes the largest batch, which also bounds a record that travels alone
 * @param maxAgeMs how far a timestamp may lie in the past, and {@code maxLeadMs} in the future
 */
record TopicRules(String topic, int maxBytes, boolean compacted, long maxAgeMs, long maxLeadMs) {
  private static final int BATCH_HEADER_BYTES = 61;

  /** The attributes, timestamp delta and offset delta of a batch's first record. */
  private static final int FIXED_RECORD_BYTES = 3;

  static TopicRules of(TopicFacts topic) {
    boolean checksTime = !topic.stampsOnAppend();
    return new TopicRules(
        topic.name(),
        topic.maxBytes(),
        topic.compacts(),
        checksTime ? topic.limit(MESSAGE_TIMESTAMP_BEFORE_MAX_MS_CONFIG) : Long.MAX_VALUE,
        checksTime ? topic.limit(MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG) : Long.MAX_VALUE);
  }

  /** The same rules for a producer that sends no batch larger than {@code bytes}. */
  TopicRules atMost(int bytes) {
    return new TopicRules(topic, Math.min(maxBytes, bytes), compacted, maxAgeMs, maxLeadMs);
  }

  void check(byte @Nullable [] key, byte @Nullable [] value, Headers headers, long aheadMs)
      throws BadRecordException {
    long bytes = batchBytes(key, value, headers);
    if (bytes > maxBytes) {
      throw new BadRecordException(
          Fault.TOO_LARGE,
          "It would take %s bytes in topic %s, where the limit is %s. Raise the topic's max.message.bytes, and max.request.size if it is set."
              .formatted(bytes, topic, maxBytes));
    }
    if (key == null && compacted) {
      throw new BadRecordException(
          Fault.REFUSED, "It has no key, and topic " + topic + " is compacted and needs one.");
    }
    if (aheadMs > maxLeadMs || -aheadMs > maxAgeMs) {
      throw new BadRecordException(
          Fault.REFUSED,
          "Its timestamp is further from now than topic %s allows. Raise the topic's %s."
              .formatted(
                  topic,
                  aheadMs > 0
                      ? MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG
                      : MESSAGE_TIMESTAMP_BEFORE_MAX_MS_CONFIG));
    }
  }

  /** The size of an uncompressed batch of this record alone, in Kafka's record format 2. */
  static long batchBytes(byte @Nullable [] key, byte @Nullable [] value, Headers headers) {
    long record = FIXED_RECORD_BYTES + fieldBytes(key) + fieldBytes(value);
    int headerCount = 0;
    for (Header header : headers) {
      int nameBytes = Utils.utf8Length(header.key());
      record += varintBytes(nameBytes) + nameBytes + fieldBytes(header.value());
      headerCount++;
    }
    record += varintBytes(headerCount);
    return BATCH_HEADER_BYTES + varintBytes(record) + record;
  }

  private static long fieldBytes(byte @Nullable [] field) {
    return field == null ? 1 : varintBytes(field.length) + field.length;
  }

  /** Seven bits a byte, and zigzag coding takes one bit for the sign. */
  private static long varintBytes(long length) {
    return (Long.SIZE - Long.numberOfLeadingZeros(length)) / 7 + 1L;
  }
}
