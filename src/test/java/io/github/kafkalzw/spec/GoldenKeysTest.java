package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Golden.bytes;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.serde.LzwSerializer;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A key whose bytes change moves to another partition, so these may never change. */
class GoldenKeysTest {
  static Stream<Map<String, String>> settings() {
    return Stream.of(
        Map.of(),
        Map.of("lzw.mode", "record", "lzw.bits", "9"),
        Map.of("lzw.bits", "20", "lzw.checksum", "true"),
        Map.of("lzw.mode", "dictionary", "lzw.bits", "12", "lzw.dictionary.learn", "continuous"));
  }

  @ParameterizedTest
  @MethodSource("settings")
  void writesThePinnedBytesWhateverTheSettings(Map<String, String> settings) {
    try (var serializer = new LzwSerializer<>(new ByteArraySerializer())) {
      serializer.configure(settings, true);

      assertThat(Golden.rows("keys"))
          .isNotEmpty()
          .allSatisfy(
              row ->
                  assertThat(serializer.serialize("pumps", bytes(row[1])))
                      .as(row[0])
                      .isEqualTo(bytes(row[2])));
    }
  }

  @ParameterizedTest
  @MethodSource("settings")
  void writesThePinnedBytesForAKeyThatFillsTheDictionary(Map<String, String> settings) {
    String key = IntStream.range(0, 60_000).mapToObj(n -> "é" + n).collect(joining());
    try (var serializer = new LzwSerializer<String>()) {
      serializer.configure(settings, true);
      byte[] written = serializer.serialize("pumps", key);

      // No code is wider than two bytes, so there are more codes than entries.
      assertThat(written.length).isGreaterThan(2 << 16);
      assertThat(PlainDigests.sha256(written))
          .isEqualTo("d8f5f9ab790c01317642ffa973e36b832f8f0c17b0cc8b04a4987562b48dd291");
      new BothReaders().requireHolds(written, key.getBytes(UTF_8));
    }
  }

  @Test
  void bothReadersReadThePinnedBytes() {
    assertThat(Golden.rows("keys"))
        .filteredOn(row -> bytes(row[1]) != null)
        .isNotEmpty()
        .allSatisfy(row -> new BothReaders().requireHolds(bytes(row[2]), bytes(row[1])));
  }
}
