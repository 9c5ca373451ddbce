package io.github.kafkalzw.codec;

import java.util.Arrays;

/** Builds canonical Huffman codes of bounded length. Stateless. */
public final class Huffman {
  /** No code is longer, so a code and its length share an {@code int}. */
  public static final int MAX_BITS = 26;

  private static final int SYMBOL_BITS = 22;
  private static final long MAX_WEIGHT = (1L << (Long.SIZE - 1 - SYMBOL_BITS)) - 1;

  private Huffman() {}

  /**
   * The code length of each symbol. A count of 0 gives length 0 and a lone symbol gets length 1;
   * two symbols or more give a complete code. The result depends on the counts alone.
   *
   * @param counts fewer than 2^22 counts, of which at most 2^maxBits are not 0
   */
  public static byte[] codeLengths(long[] counts, int maxBits) {
    long[] rarestFirst = new long[counts.length];
    int used = 0;
    for (int symbol = 0; symbol < counts.length; symbol++) {
      if (counts[symbol] > 0) {
        rarestFirst[used++] = Math.min(counts[symbol], MAX_WEIGHT) << SYMBOL_BITS | symbol;
      }
    }
    if (maxBits > MAX_BITS || used > 1 << maxBits) {
      throw new IllegalArgumentException(
          used + " symbols cannot have codes of " + maxBits + " bits");
    }
    Arrays.sort(rarestFirst, 0, used);

    // Raising the rarest weights flattens the tree; at equal weights it is as flat as can be.
    int[] depths = leafDepths(rarestFirst, used, 1);
    for (long floor = 2; used > 0 && depths[0] > maxBits; floor *= 2) {
      depths = leafDepths(rarestFirst, used, floor);
    }
    byte[] lengths = new byte[counts.length];
    for (int i = 0; i < used; i++) {
      lengths[(int) (rarestFirst[i] & ((1 << SYMBOL_BITS) - 1))] = (byte) Math.max(1, depths[i]);
    }
    return lengths;
  }

  /** Merges by two queues: the sorted leaves, and the parents, which arise in sorted order. */
  private static int[] leafDepths(long[] rarestFirst, int leaves, long floor) {
    int nodes = Math.max(0, 2 * leaves - 1);
    long[] weights = new long[nodes];
    int[] parents = new int[nodes];
    for (int i = 0; i < leaves; i++) {
      weights[i] = Math.max(floor, rarestFirst[i] >>> SYMBOL_BITS);
    }
    int leaf = 0;
    int merged = leaves;
    for (int parent = leaves; parent < nodes; parent++) {
      for (int side = 0; side < 2; side++) {
        boolean takeLeaf = leaf < leaves && (merged == parent || weights[leaf] <= weights[merged]);
        int child = takeLeaf ? leaf++ : merged++;
        weights[parent] += weights[child];
        parents[child] = parent;
      }
    }
    int[] depths = new int[nodes];
    for (int node = nodes - 2; node >= 0; node--) {
      depths[node] = depths[parents[node]] + 1;
    }
    return depths;
  }

  /**
   * The canonical code of each symbol, with its first bit highest: codes count up from 0 by length,
   * then by symbol.
   */
  public static int[] codes(byte[] lengths) {
    int[] perLength = new int[MAX_BITS + 1];
    for (byte length : lengths) {
      perLength[length]++;
    }
    int[] next = new int[MAX_BITS + 1];
    for (int length = 2; length <= MAX_BITS; length++) {
      next[length] = (next[length - 1] + perLength[length - 1]) << 1;
    }
    int[] codes = new int[lengths.length];
    for (int symbol = 0; symbol < lengths.length; symbol++) {
      codes[symbol] = lengths[symbol] == 0 ? 0 : next[lengths[symbol]]++;
    }
    return codes;
  }

  /** Whether every long enough string of bits starts with exactly one code. */
  public static boolean isComplete(byte[] lengths) {
    long space = 0;
    for (byte length : lengths) {
      if (length < 0 || length > MAX_BITS) {
        return false;
      }
      space += length == 0 ? 0 : 1L << (MAX_BITS - length);
    }
    return space == 1L << MAX_BITS;
  }
}
