package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.Huffman;
import java.util.Arrays;

/** The trees laid out for the decoder. */
final class DecodingTables {
  static final int B = Integer.getInteger("b", 6);
  final int[] groups = new int[Tree.COUNT << B];
  long[] entries = new long[1024];
  final byte[] text;
  private int size;

  DecodingTables(Forest forest) {
    text = new byte[forest.leafBytes() + 64];
    int textEnd = 0;
    byte[] path = new byte[256];
    for (int t = 0; t < Tree.COUNT; t++) {
      Tree tree = forest.trees().get(t);
      byte[] lengths = tree.codeLengths();
      int[] codes = Huffman.codes(lengths);
      int[] longest = new int[1 << B];
      for (int s = 0; s < codes.length; s++)
        if (lengths[s] > B) {
          int g = codes[s] >>> lengths[s] - B;
          longest[g] = Math.max(longest[g], lengths[s]);
        }
      int[] bias = new int[1 << B];
      for (int g = 0; g < 1 << B; g++) {
        longest[g] = Math.max(longest[g], B);
        bias[g] = size - (g << longest[g] - B);
        groups[t << B | g] = bias[g] << 6 | 64 - longest[g];
        size += 1 << longest[g] - B;
      }
      if (size > entries.length) entries = Arrays.copyOf(entries, 2 * size);
      for (int s = 0; s < codes.length; s++) {
        long entry = lengths[s];
        if (s < 3) entry |= (long) s << 16;
        else {
          int e = s - 3, d = tree.depth(e);
          path[d - 1] = (byte) tree.label(e);
          entry |= d << 8 | (long) textEnd << 16 | (long) tree.label(e) << B << 48;
          if (tree.isLeaf(e)) {
            System.arraycopy(path, 0, text, textEnd, d);
            textEnd += d;
          }
        }
        int width = lengths[s] > B ? longest[codes[s] >>> lengths[s] - B] : B;
        int index = codes[s] << width - lengths[s];
        int from = bias[index >>> width - B] + index;
        Arrays.fill(entries, from, from + (1 << width - lengths[s]), entry);
      }
    }
    entries = Arrays.copyOf(entries, size);
  }

  long memoryBytes() {
    return 4L * groups.length + 8L * entries.length + text.length;
  }
}
