package io.github.kafkalzw.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.github.kafkalzw.testing.SampleRecords;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LzwTest {
  @Test
  void theClassicExampleGivesItsKnownCodes() {
    assertThat(encode("A_ASA_DA_CASA".getBytes(UTF_8), 16))
        .isEqualTo(TextbookLzw.pack(List.of(65, 95, 65, 83, 256, 68, 256, 67, 258, 65), 16));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "a", "aaaa", "abababa", "測試 🙂", "\0\0\0\0\0"})
  void shortTextsRoundTrip(String text) {
    assertClassic(text.getBytes(UTF_8), 16);
  }

  @ParameterizedTest
  @ValueSource(ints = {9, 10, 16})
  void theLastCodeMayFallOnAChangeOfWidth(int bits) {
    byte[] noise = noise(2_100, 256, bits);
    for (int length = 0; length <= noise.length; length++) {
      assertRoundTrip(Arrays.copyOf(noise, length), bits);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20})
  void writesTheTextbookCodesAtEveryK(int bits) {
    for (int alphabet : new int[] {1, 2, 20, 256}) {
      assertClassic(noise(10_000, alphabet, bits), bits);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {9, 12, 16, 17})
  void aFullDictionaryStaysStatic(int bits) {
    assertClassic(noise(3 << bits, 256, bits), bits);
  }

  @Test
  void theLargestDictionaryRoundTripsOnceFull() {
    assertRoundTrip(noise(3 << Lzw.MAX_BITS, 256, 1), Lzw.MAX_BITS);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 256})
  void sixteenMebibytesRoundTrip(int alphabet) {
    assertRoundTrip(noise(16 << 20, alphabet, 1), 16);
  }

  @Test
  void readsAndWritesInsideLargerArrays() {
    byte[] record = SampleRecords.orders(1, 1).get(0);
    byte[] out = new byte[5 + Lzw.maxEncodedLength(record.length)];
    int end = Lzw.encode(record, 12, out, 5);
    Arrays.fill(out, end, out.length, (byte) -1);

    assertThat(out).startsWith(0, 0, 0, 0, 0);
    assertThat(Lzw.decode(out, 5, end, 12, record.length)).isEqualTo(record);
  }

  @Test
  void threadsDoNotShareTables() {
    CompletableFuture.allOf(
            IntStream.range(0, 8)
                .mapToObj(
                    seed ->
                        CompletableFuture.runAsync(
                            () ->
                                SampleRecords.orders(2_000, seed)
                                    .forEach(record -> assertRoundTrip(record, 16)),
                            task -> new Thread(task).start()))
                .toArray(CompletableFuture<?>[]::new))
        .join();
  }

  @Test
  void refusesACodeThatIsNotDefinedYet() {
    assertRefused(TextbookLzw.pack(List.of(256), 16), 2, "Code 256 is not defined");
    assertRefused(TextbookLzw.pack(List.of(65, 257), 16), 3, "Code 257 is not defined");
  }

  @Test
  void refusesCodesThatDoNotGiveTheDeclaredLength() {
    byte[] aaa = TextbookLzw.pack(List.of(97, 256), 16);

    assertRefused(aaa, 4, "end before");
    assertRefused(aaa, 2, "more than the declared 2");
    assertRefused(aaa, 1, "left over");
    assertRefused(aaa, -1, "negative");
    assertRefused(Arrays.copyOf(aaa, 4), 3, "left over");
    assertRefused(Arrays.copyOf(aaa, 2), 3, "end before");
  }

  @Test
  void refusesPaddingThatIsNotZero() {
    assertRefused(new byte[] {97, 2}, 1, "not zero");
  }

  @Test
  void aFalseLengthAllocatesNothingLarge() {
    byte[] codes = encode(new byte[1_000], 16);
    assertRefused(codes, 1_001, "end before");

    assertThat(allocatedBy(() -> assertRefused(codes, Integer.MAX_VALUE, "end before")))
        .isLessThan(1 << 20);
    assertThat(allocatedBy(() -> assertRefused(codes, 16 << 20, "end before"))).isLessThan(1 << 20);
  }

  @Test
  void aRecordAllocatesLittleBesidesTheResultEvenAtTheLargestK() {
    byte[] record = noise(5_000, 20, 1);
    byte[] out = new byte[Lzw.maxEncodedLength(record.length)];
    Runnable roundTrip =
        () -> Lzw.decode(out, 0, Lzw.encode(record, 20, out, 0), 20, record.length);
    roundTrip.run();

    assertThat(allocatedBy(roundTrip)).isLessThan(record.length + 1_000);
  }

  @Test
  void theTablesOfAHugeRecordAreLeftToTheCollector() {
    byte[] record = new byte[1 << 20];
    byte[] out = new byte[Lzw.maxEncodedLength(record.length)];
    Lzw.encode(record, 20, out, 0);

    System.gc();

    assertThat(allocatedBy(() -> Lzw.encode(record, 20, out, 0))).isGreaterThan(8 << 20);
  }

  @Test
  void damagedCodesGiveARecordOrARefusal() {
    Random random = new Random(1);
    int refused = 0;
    for (byte[] record : SampleRecords.orders(5_000, 1)) {
      byte[] codes = encode(record, 9);
      codes[random.nextInt(codes.length)] = (byte) random.nextInt();
      try {
        assertThat(Lzw.decode(codes, 0, codes.length, 9, record.length)).hasSameSizeAs(record);
      } catch (CodecException e) {
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 8, 21, 31})
  void refusesAKOutOfRange(int bits) {
    assertThatIllegalArgumentException().isThrownBy(() -> encode(new byte[1], bits));
    assertThatIllegalArgumentException().isThrownBy(() -> Lzw.decode(new byte[2], 0, 2, bits, 1));
  }

  private static long allocatedBy(Runnable work) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    work.run();
    return threads.getCurrentThreadAllocatedBytes() - before;
  }

  private static void assertClassic(byte[] record, int bits) {
    byte[] expected = TextbookLzw.pack(TextbookLzw.codes(record, bits), bits);
    assertThat(Arrays.mismatch(encode(record, bits), expected)).isEqualTo(-1);
    assertRoundTrip(record, bits);
  }

  private static void assertRoundTrip(byte[] record, int bits) {
    byte[] codes = encode(record, bits);
    byte[] decoded = Lzw.decode(codes, 0, codes.length, bits, record.length);
    assertThat(Arrays.mismatch(decoded, record)).isEqualTo(-1);
  }

  private static void assertRefused(byte[] codes, int declaredLength, String message) {
    assertThatThrownBy(() -> Lzw.decode(codes, 0, codes.length, 16, declaredLength))
        .isInstanceOf(CodecException.class)
        .hasMessageContaining(message);
  }

  private static byte[] encode(byte[] record, int bits) {
    byte[] out = new byte[Lzw.maxEncodedLength(record.length)];
    return Arrays.copyOf(out, Lzw.encode(record, bits, out, 0));
  }

  private static byte[] noise(int length, int alphabet, long seed) {
    Random random = new Random(seed);
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) random.nextInt(alphabet);
    }
    return bytes;
  }
}
