package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.codec.ScratchBuffer;
import java.util.Arrays;

/** Decoder. */
final class DictionaryDecoder {
  final DecodingTables tables;
  static final int B = DecodingTables.B;
  static final int COPY = Integer.getInteger("copy", 2);

  DictionaryDecoder(Forest forest) {
    tables = new DecodingTables(forest);
  }

  private static long load(byte[] in, long bit) {
    int at = Math.min((int) (bit >>> 3), in.length - 8);
    return Wide.bits(in, at) << (bit - 8L * at);
  }

  byte[] decode(byte[] in, int offset, int end, int maxLength) {
    if (in.length < 8) in = Arrays.copyOf(in, 8);
    int[] groups = tables.groups;
    long[] entries = tables.entries;
    byte[] text = tables.text;
    byte[] out = ScratchBuffer.atLeast(1024);
    int length = 0;
    long bit = 8L * offset;
    long window = load(in, bit);
    int tree = Tree.START << B;
    while (true) {
      if (bit > 8L * end) throw CodecException.malformed("cut", end);
      if (length > out.length - 300) out = grow(out, length, 300, maxLength);
      int group = groups[tree + (int) (window >>> -B)];
      long entry = entries[(group >> 6) + (int) (window >>> group)];
      window = load(in, bit) << entry;
      bit += entry & 63;
      int n = (int) entry >>> 8 & 0xFF;
      int from = (int) (entry >>> 16);
      if (n != 0) {
        tree = (int) (entry >>> 48);
        if (COPY == 0) System.arraycopy(text, from, out, length, n);
        else {
          Wide.putText(out, length, Wide.text(text, from));
          if (COPY > 1) Wide.putText(out, length + 8, Wide.text(text, from + 8));
          if (COPY > 2) Wide.putText(out, length + 16, Wide.text(text, from + 16));
          if (COPY > 3) Wide.putText(out, length + 24, Wide.text(text, from + 24));
          if (n > 8 * COPY) System.arraycopy(text, from, out, length, n);
        }
        length += n;
      } else if (from == Tree.END) {
        if ((bit + 7 >>> 3) != end || (window >>> 1 >>> 63 - (-bit & 7)) != 0)
          throw CodecException.malformed("end", end);
        if (length > maxLength)
          throw new CodecException(CodecException.Reason.TOO_LARGE, "large", end);
        return Arrays.copyOf(out, length);
      } else {
        if (from == Tree.ESCAPE) {
          out[length++] = (byte) (window >>> 56);
          bit += 8;
        } else {
          window = load(in, bit);
          int width = 2 * Long.numberOfLeadingZeros(window) + 1 + RepeatFinder.LENGTH_ORDER;
          n =
              (int) (window >>> -width)
                  - (1 << RepeatFinder.LENGTH_ORDER)
                  + RepeatFinder.MIN_LENGTH;
          bit += width;
          window <<= width;
          width = 2 * Long.numberOfLeadingZeros(window) + 1 + RepeatFinder.DISTANCE_ORDER;
          int distance = (int) (window >>> -width) - (1 << RepeatFinder.DISTANCE_ORDER) + 1;
          bit += width;
          if (length > out.length - 300 - n) out = grow(out, length, n + 300, maxLength);
          if (distance >= n) System.arraycopy(out, length - distance, out, length, n);
          else for (int i = 0; i < n; i++) out[length + i] = out[length + i - distance];
          length += n;
        }
        tree = (out[length - 1] & 0xFF) << B;
        window = load(in, bit);
      }
    }
  }

  private static byte[] grow(byte[] out, int length, int more, int maxLength) {
    if (length > maxLength)
      throw new CodecException(CodecException.Reason.TOO_LARGE, "the record is over the limit", 0);
    byte[] larger = ScratchBuffer.atLeast(2 * length + more);
    System.arraycopy(out, 0, larger, 0, length);
    return larger;
  }
}
