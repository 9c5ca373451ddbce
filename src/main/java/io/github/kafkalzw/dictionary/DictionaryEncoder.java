package io.github.kafkalzw.dictionary;

/** Greedy encoder. */
final class DictionaryEncoder {
  private static final ThreadLocal<RepeatFinder> FINDER =
      ThreadLocal.withInitial(RepeatFinder::new);
  final EncodingTrie trie;
  private final boolean repeats;
  static long CODES, REPS;
  static final boolean STATS = Boolean.getBoolean("stats");

  DictionaryEncoder(Forest forest) {
    trie = new EncodingTrie(forest);
    repeats = forest.repeats();
  }

  int encode(byte[] record, byte[] out, int offset, int limit) {
    int[] slots = trie.slots;
    RepeatFinder finder = repeats ? FINDER.get() : null;
    if (finder != null) finder.startRecord(record.length);
    long pending = 0;
    int count = 0;
    int tree = Tree.START;
    int position = 0;
    while (position < record.length && offset < limit) {
      int start = position;
      int base = trie.roots[tree];
      int code = 0;
      while (position < record.length) {
        int label = record[position] & 0xFF;
        int slot = slots[base + label];
        if ((slot & 1023) == (label | 256)) {
          code = trie.codes[base + label];
          base = slot >>> 10;
          position++;
        } else if ((slot & 1023) == (label | 768)) {
          int at = slot >>> 10;
          position++;
          int run = trie.chainText[at] & 0xFF;
          int m = match(record, position, trie.chainText, at + 1, run);
          position += m;
          code = trie.chainCodes[at + 1 + m];
          if (m < run) break;
          base = trie.chainCodes[at];
        } else break;
      }
      int repeat = finder == null ? 0 : finder.find(record, start, position - start);
      long value;
      int width;
      if (finder != null && repeat > 0) {
        code = trie.controlCodes[tree * 4 + Tree.REPEAT];
        pending = pending << (code & 31) | code >>> 5;
        count += code & 31;
        int number = repeat - RepeatFinder.MIN_LENGTH + (1 << RepeatFinder.LENGTH_ORDER);
        width = 2 * (32 - Integer.numberOfLeadingZeros(number)) - 1 - RepeatFinder.LENGTH_ORDER;
        pending = pending << width | number;
        count += width;
        Wide.putBits(out, offset, pending << -count);
        offset += count >>> 3;
        count &= 7;
        number = finder.distance() - 1 + (1 << RepeatFinder.DISTANCE_ORDER);
        width = 2 * (32 - Integer.numberOfLeadingZeros(number)) - 1 - RepeatFinder.DISTANCE_ORDER;
        value = number;
        position = start + repeat;
        if (STATS) REPS++;
      } else if (code == 0) {
        code = trie.controlCodes[tree * 4 + Tree.ESCAPE];
        value = (long) (code >>> 5) << 8 | record[position++] & 0xFF;
        width = (code & 31) + 8;
      } else {
        value = code >>> 5;
        width = code & 31;
      }
      if (STATS) CODES++;
      pending = pending << width | value;
      count += width;
      Wide.putBits(out, offset, pending << -count);
      offset += count >>> 3;
      count &= 7;
      tree = record[position - 1] & 0xFF;
    }
    int code = trie.controlCodes[tree * 4 + Tree.END];
    pending = pending << (code & 31) | code >>> 5;
    count += code & 31;
    Wide.putBits(out, offset, pending << -count);
    return offset + (count + 7 >>> 3);
  }

  private static int match(byte[] record, int position, byte[] text, int at, int run) {
    int m = 0;
    int lastWord = record.length - 8 - position;
    while (m <= lastWord) {
      int shared = Wide.sharedBytes(Wide.text(record, position + m), Wide.text(text, at + m));
      if (shared < 8 || m + 8 >= run) return Math.min(m + shared, run);
      m += 8;
    }
    while (m < run && position + m < record.length && record[position + m] == text[at + m]) m++;
    return m;
  }
}
