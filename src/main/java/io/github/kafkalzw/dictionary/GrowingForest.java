package io.github.kafkalzw.dictionary;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The trees while they are trained: nodes that grow, are counted and are pruned. */
final class GrowingForest {
  static final boolean LCP = Boolean.getBoolean("lcp");
  final int capacity;
  int size = Tree.COUNT;

  /** Nodes below Tree.COUNT are roots. A parent has a lower number than its children. */
  int[] keys;

  byte[] depths;
  int[] visits, stops, records, lastRecord;
  int[] escapes = new int[Tree.COUNT],
      ends = new int[Tree.COUNT],
      repeatCounts = new int[Tree.COUNT];
  int[] slots;
  int shift;
  long phrases, repeatBits;

  GrowingForest(int capacity) {
    this.capacity = capacity;
    keys = new int[capacity];
    depths = new byte[capacity];
    visits = new int[capacity];
    stops = new int[capacity];
    records = new int[capacity];
    lastRecord = new int[capacity];
    slots = new int[Integer.highestOneBit(capacity - 1) * 4];
    shift = Integer.numberOfLeadingZeros(slots.length) + 1;
  }

  int slot(int key) {
    int slot = key * 0x9E3779B1 >>> shift;
    while (slots[slot] != 0 && keys[slots[slot]] != key) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  void resetCounts() {
    Arrays.fill(visits, 0, size, 0);
    Arrays.fill(stops, 0, size, 0);
    Arrays.fill(records, 0, size, 0);
    Arrays.fill(lastRecord, 0, size, 0);
    Arrays.fill(escapes, 0);
    Arrays.fill(ends, 0);
    Arrays.fill(repeatCounts, 0);
    phrases = 0;
    repeatBits = 0;
  }

  static final int GROW = Integer.getInteger("grow", 1);

  void parse(byte[] record, int number, int weight, boolean grow, @Nullable RepeatFinder finder) {
    int tree = Tree.START;
    if (finder != null) finder.startRecord(record.length);
    for (int position = 0; position < record.length; ) {
      int node = tree, end = position, slot = 0;
      for (; end < record.length; end++) {
        slot = slot(node << 8 | record[end] & 0xFF);
        if (slots[slot] == 0) break;
        node = slots[slot];
      }
      int repeat = finder == null ? 0 : finder.find(record, position, end - position);
      phrases++;
      if (repeat > 0) {
        repeatCounts[tree] += weight;
        position += repeat;
      } else {
        int next = Math.max(end, position + 1);
        if (node == tree) escapes[tree] += weight;
        else stops[node] += weight;
        int extra = GROW == 0 ? 1 + (end - position) / 4 : GROW;
        for (;
            grow
                && extra-- > 0
                && end < record.length
                && end - position < Tree.MAX_DEPTH
                && size < capacity;
            end++) {
          int key = node << 8 | record[end] & 0xFF;
          keys[size] = key;
          depths[size] = (byte) (end - position + 1);
          visits[size] = stops[size] = records[size] = lastRecord[size] = 0;
          slots[slot(key)] = size;
          node = size++;
        }
        visits[node] += weight;
        for (;
            node >= Tree.COUNT && lastRecord[node] != number && records[node] < 3;
            node = keys[node] >>> 8) {
          lastRecord[node] = number;
          records[node]++;
        }
        position = next;
      }
      tree = record[position - 1] & 0xFF;
    }
    ends[tree] += weight;
  }

  void sumVisits() {
    for (int node = size - 1; node >= Tree.COUNT; node--) visits[keys[node] >>> 8] += visits[node];
  }

  /** Keeps the most visited; counts of dropped nodes fall to their parents. */
  void prune(int most, int minRecords) {
    for (int node = size - 1; node >= Tree.COUNT; node--) {
      int p = keys[node] >>> 8;
      records[p] = Math.max(records[p], records[node]);
    }
    long[] order = new long[size];
    int n = 0;
    for (int node = Tree.COUNT; node < size; node++)
      if (records[node] >= minRecords) order[n++] = (long) -visits[node] << 32 | node;
    long cut = Long.MAX_VALUE;
    if (n > most) {
      Arrays.sort(order, 0, n);
      cut = order[most - 1];
    }
    for (int node = size - 1; node >= Tree.COUNT; node--) {
      if (records[node] < minRecords || ((long) -visits[node] << 32 | node) > cut) {
        records[node] = -1;
        int p = keys[node] >>> 8;
        if (p < Tree.COUNT) escapes[p] += stops[node];
        else stops[p] += stops[node];
      }
    }
    Arrays.fill(slots, 0);
    int[] moved = new int[size];
    int kept = Tree.COUNT;
    for (int i = 0; i < kept; i++) moved[i] = i;
    for (int node = Tree.COUNT; node < size; node++) {
      if (records[node] < 0) continue;
      moved[node] = kept;
      keys[kept] = moved[keys[node] >>> 8] << 8 | keys[node] & 0xFF;
      depths[kept] = depths[node];
      visits[kept] = visits[node];
      stops[kept] = stops[node];
      records[kept] = records[node];
      slots[slot(keys[kept])] = kept;
      kept++;
    }
    size = kept;
  }

  static final double A = Double.parseDouble(System.getProperty("a", "0.3"));
  static final double D = Double.parseDouble(System.getProperty("d", "0"));
  static final double C = Double.parseDouble(System.getProperty("c", "0"));
  static final double LEAF = Double.parseDouble(System.getProperty("leaf", "0"));

  java.util.List<Tree> freeze(int unit) {
    long[] order = new long[size - Tree.COUNT];
    for (int node = Tree.COUNT; node < size; node++)
      order[node - Tree.COUNT] = (long) keys[node] << 32 | node;
    Arrays.sort(order);
    int[] first = new int[size],
        sibling = new int[size],
        below = new int[size],
        kids = new int[size];
    for (int i = order.length - 1; i >= 0; i--) {
      int node = (int) order[i], p = keys[node] >>> 8;
      sibling[node] = first[p];
      first[p] = node;
      kids[p]++;
    }
    for (int node = size - 1; node >= Tree.COUNT; node--)
      below[keys[node] >>> 8] += below[node] + 1;
    java.util.List<Tree> trees = new java.util.ArrayList<>();
    for (int root = 0; root < Tree.COUNT; root++) {
      int n = below[root];
      byte[] d = new byte[n], l = new byte[n];
      long[] w = new long[n + 3];
      w[Tree.END] = 16L * ends[root] + unit * 4;
      w[Tree.ESCAPE] = 16L * escapes[root] + unit * (16 + 4 * kids[root]);
      w[Tree.REPEAT] = 16L * repeatCounts[root] + unit * 4;
      int node = first[root];
      for (int e = 0; e < n; e++) {
        d[e] = depths[node];
        l[e] = (byte) keys[node];
        double x =
            stops[node]
                + unit
                    * (A
                        + C * (kids[node] > 1 ? kids[node] : 0)
                        - (kids[node] == 0 ? LEAF : 0)
                        + D / (d[e] & 255));
        w[3 + e] = Math.max(1, (long) (16 * Math.max(x, A * unit)));
        if (first[node] != 0) node = first[node];
        else {
          while (node >= Tree.COUNT && sibling[node] == 0) node = keys[node] >>> 8;
          node = sibling[node];
        }
      }
      trees.add(
          new Tree(d, l, io.github.kafkalzw.codec.Huffman.codeLengths(w, Tree.maxCodeLength(n))));
    }
    return trees;
  }
}
