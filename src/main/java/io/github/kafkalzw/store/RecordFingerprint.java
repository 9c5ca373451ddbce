package io.github.kafkalzw.store;

import java.util.Arrays;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Enough of a record to tell it from another that has been given its offset. */
record RecordFingerprint(long offset, Optional<Integer> epoch, long timestamp, int content) {
  static RecordFingerprint of(ConsumerRecord<byte[], byte[]> record) {
    int content = 31 * Arrays.hashCode(record.key()) + record.serializedValueSize();
    return new RecordFingerprint(
        record.offset(), record.leaderEpoch(), record.timestamp(), content);
  }
}
