package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.frame.FrameWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModeOffTest {
  private static final Set<Integer> MARKERS = Set.of(0x81, 0x8D, 0x8F, 0x90, 0x9D);
  private static final byte[] REPETITIVE = new byte[500];

  @TempDir private Path folder;

  @Test
  void aValueIsWrittenAsItIsUnlessItStartsLikeAFrameWhateverElseIsSet() throws IOException {
    try (Serde<byte[]> off = offDespiteOtherSettings()) {
      for (int first = 0; first < 256; first++) {
        byte[] record = REPETITIVE.clone();
        record[0] = (byte) first;

        byte[] value = off.serializer().serialize("t", record);

        int escape = MARKERS.contains(first) ? 1 : 0;
        assertThat(Arrays.copyOfRange(value, escape, value.length)).isEqualTo(record);
        assertThat(off.deserializer().deserialize("t", value)).isEqualTo(record);
      }
      assertThat(off.serializer().serialize("t", ORDER)).isEqualTo(ORDER);
      assertThat(off.serializer().serialize("t", new byte[0])).isEmpty();
      assertThat(off.serializer().serialize("t", null)).isNull();
    }
  }

  @Test
  void everyKindOfFrameIsStillRead() throws IOException {
    try (Serde<byte[]> off = offDespiteOtherSettings()) {
      assertThat(off.deserializer().deserialize("t", frameFor(ORDERS))).isEqualTo(ORDER);
      for (boolean checksum : new boolean[] {false, true}) {
        byte[] frame = new FrameWriter(16, checksum, 1_000).write(REPETITIVE);
        assertThat(off.deserializer().deserialize("t", frame)).isEqualTo(REPETITIVE);
      }
    }
  }

  @Test
  void keysAndTheValuesThatAJoinHashesKeepTheirBytes() {
    String hashed = "shop-join-subscription-registration-topic-vh";
    try (var before = LzwSerde.forKeys(Serdes.ByteArray());
        var keys = new LzwSerde<>(Serdes.ByteArray());
        var values = LzwSerde.forValues(Serdes.ByteArray(), Map.of("lzw.mode", "off"))) {
      keys.configure(Map.of("lzw.mode", "off"), true);
      byte[] compressed = before.serializer().serialize("t", REPETITIVE);

      assertThat(compressed).hasSizeLessThan(100);
      assertThat(keys.serializer().serialize("t", REPETITIVE)).isEqualTo(compressed);
      assertThat(values.serializer().serialize(hashed, REPETITIVE)).isEqualTo(compressed);
    }
  }

  @Test
  void aValueThatReadersWouldRefuseIsNotWritten() {
    var settings = Map.of("lzw.mode", "OFF", "lzw.max.record.bytes", 499);
    try (var off = LzwSerde.forValues(Serdes.ByteArray(), settings)) {
      assertThatThrownBy(() -> off.serializer().serialize("t", REPETITIVE))
          .isInstanceOf(SerializationException.class)
          .hasMessageContaining("lzw.max.record.bytes");
    }
  }

  private Serde<byte[]> offDespiteOtherSettings() throws IOException {
    Path file = Files.write(folder.resolve("orders.lzwd"), ORDERS.toBytes());
    return LzwSerde.forValues(
        Serdes.ByteArray(),
        Map.of("lzw.mode", "off", "lzw.checksum", true, "lzw.dictionary.path", file.toString()));
  }
}
