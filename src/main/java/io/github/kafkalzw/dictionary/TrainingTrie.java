package io.github.kafkalzw.dictionary;

import java.util.Arrays;

/**
 * The trees while they grow, with a count of the phrases that end at each node. Not thread-safe.
 *
 * <p>The first nodes are the roots, numbered as their trees. Every other node has a higher number
 * than its parent.
 */
final class TrainingTrie {
  static final int NONE = 0;

  /** An entry must occur in this many records, so that no single record is copied in. */
  private static final int MIN_RECORDS = 3;

  private static final int RECORD_COUNT_BITS = 4;
  private static final int RECORD_COUNT_MASK = (1 << RECORD_COUNT_BITS) - 1;

  private final int roots;
  private int size;

  /** By node: parent << 8 | label. */
  private int[] edges = new int[1024];

  private int[] stops = new int[1024];

  /** By node: the last record that passed it, above the count of records up to MIN_RECORDS. */
  private int[] sightings = new int[1024];

  /**
   * A hash table of edge << 32 | child. It leaves out a child that directly follows its parent, as
   * the nodes of a long phrase do.
   */
  private long[] children = new long[1024];

  private int hashed;

  TrainingTrie(int roots) {
    this.roots = roots;
    this.size = roots;
    Arrays.fill(edges, -1);
  }

  int roots() {
    return roots;
  }

  int size() {
    return size;
  }

  int parent(int node) {
    return edges[node] >>> 8;
  }

  int label(int node) {
    return edges[node] & 0xFF;
  }

  int stops(int node) {
    return stops[node];
  }

  /** The child with that label, or {@link #NONE}. */
  int child(int node, byte label) {
    int edge = node << 8 | (label & 0xFF);
    return edges[node + 1] == edge ? node + 1 : (int) children[slotOf(edge)];
  }

  /** Adds a child that the node lacks, and returns it. */
  int add(int node, byte label) {
    if (size + 1 == edges.length) {
      edges = Arrays.copyOf(edges, size + size / 2);
      stops = Arrays.copyOf(stops, edges.length);
      sightings = Arrays.copyOf(sightings, edges.length);
    }
    int child = size++;
    edges[child] = node << 8 | (label & 0xFF);
    edges[size] = -1;
    stops[child] = 0;
    sightings[child] = 0;
    if (2 * hashed < children.length) {
      index(child);
    } else {
      children = new long[2 * children.length];
      indexAll();
    }
    return child;
  }

  /** Counts a phrase that ends at the node. Records are numbered from 1. */
  void countStop(int node, int record) {
    stops[node]++;
    // An ancestor has been seen in every record that its descendant has, so the walk can end early.
    for (int at = node; at >= roots; at = parent(at)) {
      int records = sightings[at] & RECORD_COUNT_MASK;
      if (records == MIN_RECORDS || sightings[at] >>> RECORD_COUNT_BITS == record) {
        return;
      }
      sightings[at] = record << RECORD_COUNT_BITS | (records + 1);
    }
  }

  /**
   * Keeps the most visited nodes that were seen in enough records, renumbers them, and sets the
   * counts to zero. A parent has at least its child's visits, so every prefix of a phrase stays.
   */
  void prune(int maxEntries, int maxLeafBytes) {
    long[] mostVisitedFirst = rankByVisits();
    int[] depths = new int[size];
    boolean[] hasChild = new boolean[size];
    int leafBytes = 0;
    for (int i = 0; i < Math.min(maxEntries, mostVisitedFirst.length); i++) {
      int node = (int) mostVisitedFirst[i];
      int parent = parent(node);
      leafBytes += hasChild[parent] ? depths[parent] + 1 : 1;
      if (leafBytes > maxLeafBytes) {
        break;
      }
      depths[node] = depths[parent] + 1;
      hasChild[parent] = true;
    }
    int[] newNumber = new int[size];
    int kept = 0;
    for (int node = 0; node < size; node++) {
      if (node < roots) {
        newNumber[node] = kept++;
      } else if (depths[node] > 0) {
        edges[kept] = newNumber[parent(node)] << 8 | label(node);
        newNumber[node] = kept++;
      }
    }
    size = kept;
    edges[size] = -1;
    clearCounts();
    children = new long[4 * Integer.highestOneBit(size)];
    indexAll();
  }

  void clearCounts() {
    Arrays.fill(stops, 0, size, 0);
    Arrays.fill(sightings, 0, size, 0);
  }

  /** The nodes seen in enough records, each in the low half of a long. Ties go to the parent. */
  private long[] rankByVisits() {
    int[] visits = stops;
    long[] ranked = new long[size];
    int count = 0;
    for (int node = size - 1; node >= roots; node--) {
      visits[parent(node)] += visits[node];
      if ((sightings[node] & RECORD_COUNT_MASK) == MIN_RECORDS) {
        ranked[count++] = (long) -visits[node] << 32 | node;
      }
    }
    ranked = Arrays.copyOf(ranked, count);
    Arrays.sort(ranked);
    return ranked;
  }

  private void indexAll() {
    hashed = 0;
    for (int node = roots; node < size; node++) {
      index(node);
    }
  }

  private void index(int node) {
    if (parent(node) != node - 1) {
      children[slotOf(edges[node])] = (long) edges[node] << 32 | node;
      hashed++;
    }
  }

  private int slotOf(int edge) {
    int mask = children.length - 1;
    int slot = (edge * 0x9E3779B1) >>> Integer.numberOfLeadingZeros(mask);
    while (children[slot] != 0 && (int) (children[slot] >>> 32) != edge) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}
