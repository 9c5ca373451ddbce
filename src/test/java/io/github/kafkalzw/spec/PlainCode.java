package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Refusal.require;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** A canonical Huffman code. */
final class PlainCode {
  /** A code: the low {@code length} bits of {@code value}. */
  record Word(int length, int value) {}

  private final Map<Word, Integer> symbols = new HashMap<>();
  private final Word[] words;

  /** Takes each symbol's code length, 30 at most, or 0 if the symbol has no code. */
  PlainCode(int[] lengths) {
    long sum = IntStream.of(lengths).filter(n -> n > 0).mapToLong(n -> 1L << (30 - n)).sum();
    require(sum == 1L << 30, "the sum of 2^-length is 1");
    words = new Word[lengths.length];
    Word previous = null;
    for (int symbol :
        IntStream.range(0, lengths.length)
            .filter(s -> lengths[s] > 0)
            .boxed()
            .sorted(Comparator.<Integer>comparingInt(s -> lengths[s]).thenComparingInt(s -> s))
            .toList()) {
      int length = lengths[symbol];
      int value = previous == null ? 0 : (previous.value() + 1) << (length - previous.length());
      previous = new Word(length, value);
      words[symbol] = previous;
      symbols.put(previous, symbol);
    }
  }

  Word word(int symbol) {
    return words[symbol];
  }

  int read(PlainBits bits) {
    Word word = new Word(0, 0);
    while (!symbols.containsKey(word)) {
      word = new Word(word.length() + 1, word.value() * 2 + bits.bit());
    }
    return symbols.get(word);
  }
}
