package io.github.kafkalzw.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import io.github.kafkalzw.testing.SampleRecords;
import org.junit.jupiter.api.Test;

class ZstdWithDictionaryTest {
  @Test
  void unseenRecordsComeBackAndAreFarSmallerThanWithoutADictionary() {
    byte[] dictionary = ZstdWithDictionary.train(SampleRecords.orders(2_000, 1), 3);
    try (ZstdWithDictionary zstd = new ZstdWithDictionary(dictionary, 3)) {
      for (byte[] record : SampleRecords.orders(100, 2)) {
        byte[] frame = zstd.compress(record);

        assertThat(frame).hasSizeLessThan(Zstd.compress(record, 3).length / 2);
        assertThat(zstd.decompress(frame)).isEqualTo(record);
      }
    }
  }
}
