package io.github.kafkalzw.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class HuffmanTest {
  @Test
  void givesShortCodesToCommonSymbolsAndNoneToAbsentOnes() {
    byte[] lengths = Huffman.codeLengths(new long[] {1, 0, 9, 4, 2}, 15);

    assertThat(lengths).containsExactly(3, 0, 1, 2, 3);
    assertThat(Huffman.codes(lengths)).containsExactly(0b110, 0, 0b0, 0b10, 0b111);
  }

  @Test
  void keepsASkewedCodeCompleteWithinAnyLimit() {
    long[] counts = LongStream.range(0, 32).map(power -> 1L << power).toArray();
    for (int limit = 5; limit <= Huffman.MAX_BITS; limit++) {
      byte[] lengths = Huffman.codeLengths(counts, limit);

      assertThat(IntStream.range(0, 32).map(i -> lengths[i]).max()).hasValue(limit);
      assertThat(Huffman.isComplete(lengths)).isTrue();
    }
  }

  @Test
  void tellsIncompleteAndOverfullCodes() {
    assertThat(Huffman.isComplete(new byte[] {1, 2})).isFalse();
    assertThat(Huffman.isComplete(new byte[] {1, 1, 2})).isFalse();
  }
}
