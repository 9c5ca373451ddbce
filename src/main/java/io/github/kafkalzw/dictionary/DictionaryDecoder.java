package io.github.kafkalzw.dictionary;

import static io.github.kafkalzw.dictionary.DecodingTables.COPY_BYTES;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.codec.ScratchBuffer;
import io.github.kafkalzw.codec.ScratchPool;
import java.util.Arrays;

/**
 * Turns codes back into a record. A decoder serves every dictionary, one call at a time.
 *
 * <p>The record is built in a scratch buffer, where wide copies may run past its end. Reads may run
 * past the codes' end too, but never past the array's, and the result stands only if the end symbol
 * lies in the last byte.
 */
final class DictionaryDecoder extends ScratchBuffer {
  static final ScratchPool<DictionaryDecoder> POOL = new ScratchPool<>(DictionaryDecoder::new);

  /** The room that must be free before any phrase is copied. */
  private static final int PHRASE_ROOM = Tree.MAX_DEPTH + COPY_BYTES;

  /** What is copied without asking how much is needed. */
  private static final int WIDE_BYTES = 4 * Long.BYTES;

  /** The next bit to read, counted from the array's start. */
  private long bit;

  private int length;

  /** The tree of the next symbol, as the tables name it. */
  private int tree;

  private DictionaryDecoder() {}

  /** The contract is that of {@link Dictionary#decode}. */
  byte[] decode(DecodingTables tables, byte[] codes, int offset, int end, int maxLength) {
    byte[] in = codes.length < Long.BYTES ? Arrays.copyOf(codes, Long.BYTES) : codes;
    byte[] out = atLeast(2 * PHRASE_ROOM);
    bit = 8L * offset;
    length = 0;
    tree = Contexts.START;
    while (true) {
      int control = copyPhrases(tables, in, 8L * end, out);
      if (bit > 8L * end) {
        throw CodecException.malformed("the frame is cut short", end);
      }
      if (length > maxLength) {
        throw CodecException.tooLarge(length, maxLength, bit / 8);
      }
      switch (control) {
        case Tree.END -> {
          checkEnd(in, end);
          return Arrays.copyOf(out, length);
        }
        case Tree.ESCAPE -> {
          out[length++] = (byte) (window(in, bit) >>> -Byte.SIZE);
          bit += Byte.SIZE;
        }
        case Tree.REPEAT -> out = copyRepeat(in, 8L * end, out, maxLength);
        case DecodingTables.FALL_BACK -> {
          // Only an entry leads to a context tree, so the record has a last byte.
        }
        default -> {
          out = withRoom(out, 0, maxLength);
          continue;
        }
      }
      tree = tables.treeAfter(out[length - 1]);
    }
  }

  /**
   * The hot loop. Copies phrases up to a control symbol, which it returns, or until the codes or
   * the room run out, when it returns FIRST_ENTRY.
   */
  private int copyPhrases(DecodingTables tables, byte[] in, long endBit, byte[] out) {
    byte[] text = tables.text();
    long bit = this.bit;
    int length = this.length;
    int control = Tree.FIRST_ENTRY;
    int head = (int) (window(in, bit) >>> Integer.SIZE);
    int group = DecodingTables.group(tree, head);
    while (bit <= endBit && length <= out.length - PHRASE_ROOM) {
      int slot = tables.slot(group, head);
      int step = tables.step(slot);
      int phrase = tables.phrase(slot);
      // Loaded from this symbol's start, so it need not wait for the symbol. 31 bits stay valid.
      // A long's shift takes six bits of the step, which for a phrase are its code's length.
      head = (int) (window(in, bit) << step >>> Integer.SIZE);
      bit += DecodingTables.codeLength(step);
      if (DecodingTables.isControl(step)) {
        control = phrase;
        break;
      }
      group = DecodingTables.group(DecodingTables.nextTree(step), head);
      int from = DecodingTables.textOffset(phrase);
      int phraseLength = DecodingTables.phraseLength(phrase);
      copyWide(text, from, out, length);
      if (phraseLength > WIDE_BYTES) {
        // Rounded up, since each further size is a branch that arraycopy may mispredict.
        System.arraycopy(text, from, out, length, (phraseLength + COPY_BYTES - 1) & -COPY_BYTES);
      }
      length += phraseLength;
    }
    this.bit = bit;
    this.length = length;
    tree = DecodingTables.treeOf(group);
    return control;
  }

  private static void copyWide(byte[] text, int from, byte[] out, int to) {
    Wide.putText(out, to + 24, Wide.text(text, from + 24));
    Wide.putText(out, to + 16, Wide.text(text, from + 16));
    Wide.putText(out, to + 8, Wide.text(text, from + 8));
    Wide.putText(out, to, Wide.text(text, from));
  }

  private byte[] copyRepeat(byte[] in, long endBit, byte[] buffer, int maxLength) {
    long window = window(in, bit);
    int lengthWidth = Repeats.widthAt(window, Repeats.LENGTH_ORDER);
    long rest = window << lengthWidth;
    int distanceWidth = Repeats.widthAt(rest, Repeats.DISTANCE_ORDER);
    if (lengthWidth > Repeats.MAX_LENGTH_WIDTH || distanceWidth > Repeats.MAX_DISTANCE_WIDTH) {
      throw repeatOutOfRange();
    }
    bit += lengthWidth + distanceWidth;
    int count = Repeats.MIN_LENGTH + Repeats.numberAt(window, lengthWidth, Repeats.LENGTH_ORDER);
    int distance = 1 + Repeats.numberAt(rest, distanceWidth, Repeats.DISTANCE_ORDER);
    if (bit > endBit || count > Repeats.MAX || distance > Math.min(length, Repeats.MAX)) {
      throw repeatOutOfRange();
    }
    byte[] out = withRoom(buffer, count, maxLength);
    int from = length - distance;
    int end = length + count;
    if (count <= 2 * WIDE_BYTES && distance >= WIDE_BYTES) {
      copyWide(out, from, out, length);
      copyWide(out, from + WIDE_BYTES, out, length + WIDE_BYTES);
      length = end;
      return out;
    }
    // A repeat that overlaps itself is periodic, so each copy can take all that is there so far.
    do {
      int step = Math.min(length - from, end - length);
      System.arraycopy(out, from, out, length, step);
      length += step;
    } while (length < end);
    return out;
  }

  private CodecException repeatOutOfRange() {
    return CodecException.malformed("the frame is cut, or has a repeat out of range", bit / 8);
  }

  private void checkEnd(byte[] in, int end) {
    int padding = (int) -bit & 7;
    if (bit + padding != 8L * end) {
      throw CodecException.malformed("the frame has bytes left over", (bit + padding) / 8);
    }
    if ((in[end - 1] & ((1 << padding) - 1)) != 0) {
      throw CodecException.malformed("the frame's padding is not zero", end - 1L);
    }
  }

  /** A buffer with the record so far, and room for {@code count} bytes and then a phrase. */
  private byte[] withRoom(byte[] out, int count, int maxLength) {
    long needed = (long) length + count + PHRASE_ROOM;
    if (needed <= out.length) {
      return out;
    }
    if (length + (long) count > maxLength) {
      throw CodecException.tooLarge(length + (long) count, maxLength, bit / 8);
    }
    byte[] larger = atLeast((int) Math.min(2 * needed, (long) maxLength + PHRASE_ROOM));
    System.arraycopy(out, 0, larger, 0, length);
    return larger;
  }

  /**
   * The stream from {@code bit} on, first bit highest: 57 bits or more, as far as the array goes.
   */
  private static long window(byte[] in, long bit) {
    int offset = Math.min((int) (bit >>> 3), in.length - Long.BYTES);
    return Wide.bits(in, offset) << (bit - 8L * offset);
  }
}
