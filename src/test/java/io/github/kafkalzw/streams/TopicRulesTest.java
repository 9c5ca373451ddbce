package io.github.kafkalzw.streams;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.kafka.common.compress.Compression;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.SimpleRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TopicRulesTest {
  @ParameterizedTest
  @ValueSource(ints = {-1, 0, 1, 56, 57, 58, 63, 64, 8_180, 8_191, 8_192, 1_048_575, 1_048_576})
  void theSizeOfARecordIsTheOneThatKafkaGivesItsBatch(int length) {
    byte[] field = length < 0 ? null : new byte[length];
    Headers headers = new RecordHeaders().add("größe", field).add("", null);

    assertSameSize(null, field, new RecordHeaders());
    assertSameSize(field, field, headers);
  }

  private static void assertSameSize(byte[] key, byte[] value, Headers headers) {
    SimpleRecord record = new SimpleRecord(1_700_000_000_000L, key, value, headers.toArray());

    assertThat(TopicRules.batchBytes(key, value, headers))
        .isEqualTo(MemoryRecords.withRecords(Compression.NONE, record).sizeInBytes());
  }
}
