package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.ScratchPool;
import java.util.Arrays;

/**
 * Writes a record in the fewest bits that it can find. One call at a time, with any dictionary.
 *
 * <p>This is a shortest path: positions are the nodes, and every phrase, escape and repeat that
 * starts at one is an edge. A position has the tree of the cheapest way to it, and from a context
 * tree the edges of the byte tree are open too, for the price of an escape. A long record is solved
 * a stretch at a time, so memory does not grow with it.
 *
 * <p>A position is passed over if a later one is reached in no more bits. That holds for most
 * positions inside a common phrase, and gives about three times the speed for 1% of the ratio.
 */
final class CheapestPath extends SymbolWriter {
  static final ScratchPool<CheapestPath> POOL = new ScratchPool<>(CheapestPath::new);

  private static final int STRETCH = 1 << 14;

  /** A repeat this long ends the stretch and is taken whole, which keeps the time linear. */
  private static final int LONG_REPEAT = 256;

  private static final int REPEAT_TRIES = 4;

  // A step is a phrase's length, ESCAPE and 1, or REPEAT and a length. FALL_BACK marks one that
  // is written in the byte tree, after a context tree's escape.
  private static final int LENGTH_MASK = 0xFF;
  private static final int ESCAPE = 0x100;
  private static final int REPEAT = 0x200;
  private static final int FALL_BACK = 0x400;
  private static final int STEP_BITS = 11;

  /**
   * By offset in the stretch: the fewest bits that reach it << STEP_BITS | the last step of that
   * way. A byte costs less than 2^6 bits, so this cannot overflow.
   */
  private final int[] ways = new int[STRETCH + 1];

  /** By offset: the least way that ends there, or that passes it in a phrase. */
  private final int[] floors = new int[STRETCH + 1];

  /** By offset, where its last step is a repeat. */
  private final char[] distances = new char[STRETCH + 1];

  /** The offsets at which the chosen steps end, last first. */
  private final char[] stops = new char[STRETCH];

  /** By offset: the tree that its way leads to. */
  private final byte[] trees = new byte[STRETCH + 1];

  private final long[] matches = new long[Tree.MAX_DEPTH];
  private final RepeatChains chains = new RepeatChains();

  /** The stretch's start in the record. */
  private int start;

  /** The tree at the stretch's start. */
  private int startTree;

  /** The distance of the long repeat that has ended the stretch, or 0. */
  private int longDistance;

  private CheapestPath() {}

  /** The contract is that of {@link Dictionary#encode}. */
  int encode(EncodingTrie trie, byte[] record, byte[] out, int offset, int limit) {
    chains.startRecord(record.length);
    startAt(offset);
    start = 0;
    startTree = Contexts.START;
    while (start < record.length && offset() < limit) {
      int solved = solve(trie, record, Math.min(STRETCH, record.length - start));
      if (offset() + (ways[solved] >>> STEP_BITS) / Byte.SIZE >= limit) {
        return limit;
      }
      writeSteps(trie, record, solved, out);
      start += solved;
      startTree = treeAt(solved);
      if (longDistance > 0) {
        writeLongRepeat(trie, record, out);
      }
    }
    return finish(out, trie.controlCode(startTree, Tree.END));
  }

  /** Finds the ways through {@code size} bytes, or up to a long repeat, and returns how far. */
  private int solve(EncodingTrie trie, byte[] record, int size) {
    ways[0] = 0;
    trees[0] = (byte) startTree;
    longDistance = 0;
    int cleared = 0;
    for (int at = 0; at < size; at++) {
      if (cleared < Math.min(size, at + LONG_REPEAT)) {
        // In pieces, since a long repeat may leave most of the stretch unused.
        int end = Math.min(size, at + 2 * LONG_REPEAT);
        Arrays.fill(ways, cleared + 1, end + 1, Integer.MAX_VALUE);
        Arrays.fill(floors, cleared + 1, end + 1, Integer.MAX_VALUE);
        cleared = end;
      }
      int bits = ways[at] >>> STEP_BITS;
      if (bits >= floors[at + 1] >>> STEP_BITS) {
        continue;
      }
      chains.add(record, start + at);
      int tree = treeAt(at);
      tryPhrases(trie, record, tree, at, size, bits << STEP_BITS);
      if (trie.isContextTree(tree)) {
        int fallenBack = bits + codeLength(trie.controlCode(tree, Tree.ESCAPE));
        int byteTree = trie.byteTreeAt(record, start + at);
        tryPhrases(trie, record, byteTree, at, size, fallenBack << STEP_BITS | FALL_BACK);
      }
      int distance = chains.farther(start + at, 0);
      if (distance > 0) {
        int toRepeat = bits + codeLength(trie.controlCode(tree, Tree.REPEAT));
        tryRepeats(trie, record, distance, at, size, toRepeat);
        if (longDistance > 0) {
          return at;
        }
      }
    }
    return size;
  }

  /** {@code from} is the way so far, with no step but FALL_BACK. */
  private void tryPhrases(EncodingTrie trie, byte[] record, int tree, int at, int size, int from) {
    int count = Math.min(size - at, trie.allMatches(record, start + at, tree, matches));
    if (count == 0 && !trie.isContextTree(tree)) {
      int escape = codeLength(trie.controlCode(tree, Tree.ESCAPE)) + Byte.SIZE;
      int way = from + (escape << STEP_BITS | ESCAPE | 1);
      reach(at + 1, way, trie.byteTreeAt(record, start + at + 1));
    }
    int floor = Integer.MAX_VALUE;
    for (int length = count; length > 0; length--) {
      long match = matches[length - 1];
      int way = from + (codeLength(EncodingTrie.code(match)) << STEP_BITS | length);
      reach(at + length, way, EncodingTrie.nextTree(match));
      floor = Math.min(floor, way);
      floors[at + length] = Math.min(floors[at + length], floor);
    }
  }

  private void reach(int offset, int way, int tree) {
    if (way < ways[offset]) {
      ways[offset] = way;
      trees[offset] = (byte) tree;
    }
  }

  /** Nearer text costs fewer bits, so farther text is tried only for greater lengths. */
  private void tryRepeats(
      EncodingTrie trie, byte[] record, int nearest, int at, int size, int bits) {
    int position = start + at;
    int most = Math.min(LONG_REPEAT, size - at);
    int reached = Repeats.MIN_LENGTH - 1;
    int distance = nearest;
    for (int tries = 0; tries < REPEAT_TRIES && distance > 0 && reached < most; tries++) {
      if (record[position + reached] == record[position + reached - distance]) {
        int shared = sharedLength(record, position, distance, most);
        if (shared == LONG_REPEAT) {
          longDistance = distance;
          return;
        }
        int toLength = bits + Repeats.width(distance - 1, Repeats.DISTANCE_ORDER);
        for (int length = reached + 1; length <= shared; length++) {
          int total = toLength + Repeats.width(length - Repeats.MIN_LENGTH, Repeats.LENGTH_ORDER);
          int way = total << STEP_BITS | REPEAT | length;
          if (way < ways[at + length]) {
            ways[at + length] = way;
            distances[at + length] = (char) distance;
            trees[at + length] = (byte) trie.byteTreeAt(record, position + length);
            floors[at + length] = Math.min(floors[at + length], way);
          }
        }
        reached = Math.max(reached, shared);
      }
      distance = chains.farther(position, distance);
    }
  }

  private void writeSteps(EncodingTrie trie, byte[] record, int solved, byte[] out) {
    int steps = 0;
    for (int at = solved; at > 0; at -= ways[at] & LENGTH_MASK) {
      stops[steps++] = (char) at;
    }
    while (steps > 0) {
      int stop = stops[--steps];
      int step = ways[stop];
      int length = step & LENGTH_MASK;
      int position = start + stop - length;
      int tree = treeAt(stop - length);
      if ((step & FALL_BACK) != 0) {
        writeCode(out, trie.controlCode(tree, Tree.ESCAPE));
        tree = trie.byteTreeAt(record, position);
      }
      if ((step & REPEAT) != 0) {
        writeRepeat(out, trie.controlCode(tree, Tree.REPEAT), length, distances[stop]);
      } else if ((step & ESCAPE) != 0) {
        writeEscape(out, trie.controlCode(tree, Tree.ESCAPE), record[position]);
      } else {
        trie.allMatches(record, position, tree, matches);
        writeCode(out, EncodingTrie.code(matches[length - 1]));
      }
    }
  }

  private void writeLongRepeat(EncodingTrie trie, byte[] record, byte[] out) {
    int code = trie.controlCode(startTree, Tree.REPEAT);
    int length =
        sharedLength(record, start, longDistance, Math.min(Repeats.MAX, record.length - start));
    start += length;
    startTree = trie.byteTreeAt(record, start);
    writeRepeat(out, code, length, longDistance);
  }

  private static int sharedLength(byte[] record, int position, int distance, int most) {
    int earlier = position - distance;
    int shared =
        Arrays.mismatch(record, earlier, earlier + most, record, position, position + most);
    return shared < 0 ? most : shared;
  }

  private int treeAt(int offset) {
    return trees[offset] & 0xFF;
  }
}
