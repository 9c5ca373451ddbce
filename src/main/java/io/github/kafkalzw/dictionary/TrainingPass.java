package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.dictionary.exclusion.SampleRecord;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * One pass over sample records. It parses them as the encoder would, and counts the symbols; a
 * growing pass also adds to the trie by the LZW rule. Not thread-safe.
 */
final class TrainingPass {
  /** One digit in this many ends its phrase, whether the trie goes on or not. */
  private static final int DIGITS_PER_BREAK = 64;

  private final TrainingTrie trie;
  private final Contexts contexts;
  private final @Nullable RepeatFinder finder;
  private final int maxNodes;

  /** Its sequence is fixed by its specification, so training is the same on every JDK. */
  private final Random random = new Random(1);

  /** By tree, then by control symbol. */
  private final int[][] controlCounts;

  private int recordNumber;
  private int phrases;
  private int repeats;

  private TrainingPass(TrainingTrie trie, Contexts contexts, boolean repeats, int maxNodes) {
    this.trie = trie;
    this.contexts = contexts;
    this.finder = repeats ? new RepeatFinder() : null;
    this.maxNodes = maxNodes;
    this.controlCounts = new int[trie.roots()][Tree.FIRST_ENTRY];
  }

  static void grow(
      TrainingTrie trie,
      Contexts contexts,
      boolean repeats,
      List<SampleRecord> records,
      int maxNewNodes) {
    new TrainingPass(trie, contexts, repeats, trie.size() + maxNewNodes).over(records);
  }

  static TrainingPass count(
      TrainingTrie trie, Contexts contexts, boolean repeats, List<SampleRecord> records) {
    return new TrainingPass(trie, contexts, repeats, 0).over(records);
  }

  int controlCount(int tree, int symbol) {
    return controlCounts[tree][symbol];
  }

  int nextTree(int node) {
    return contexts.treeAfter(trie.label(node));
  }

  /** The size of the parse in codes, where a repeat with its two numbers weighs three. */
  long cost() {
    return phrases + 3L * repeats;
  }

  private TrainingPass over(List<SampleRecord> records) {
    records.forEach(this::parse);
    return this;
  }

  private void parse(SampleRecord marked) {
    byte[] record = marked.bytes();
    recordNumber++;
    if (finder != null) {
      finder.startRecord(record.length);
    }
    int tree = Contexts.START;
    for (int position = 0, limit = 0; position < record.length; ) {
      if (limit <= position) {
        limit = nextBreak(record, position);
      }
      // The limit binds the match as well as its growth. Else excluded text could lengthen an entry
      // that other text began, or count towards the three records that keep it.
      position = parsePhrase(record, tree, position, Math.min(limit, marked.phraseLimit(position)));
      tree = contexts.treeAfter(record[position - 1] & 0xFF);
    }
    controlCounts[tree][Tree.END]++;
  }

  /**
   * Where the next forced break falls. Dates and ids that never change in the sample will change
   * later, and cut phrases short. Breaks after digits, at seeded random, teach the trees the
   * phrases that pick up from there.
   */
  private int nextBreak(byte[] record, int from) {
    int digitsLeft = 1 + (int) (-StrictMath.log(1 - random.nextDouble()) * DIGITS_PER_BREAK);
    int position = from;
    for (; position < record.length && digitsLeft > 0; position++) {
      // Both differences are negative for a digit alone; a branch here would be mispredicted.
      digitsLeft -= (('0' - 1 - record[position]) & (record[position] - '9' - 1)) >>> 31;
    }
    return position;
  }

  /** Returns the end of the phrase or repeat that starts at {@code start}. */
  private int parsePhrase(byte[] record, int tree, int start, int limit) {
    int node = tree;
    int end = start;
    for (; end < limit; end++) {
      int child = trie.child(node, record[end]);
      if (child == TrainingTrie.NONE) {
        break;
      }
      node = child;
    }
    int repeat = finder == null ? 0 : finder.find(record, start, end - start);
    if (repeat > 0) {
      controlCounts[tree][Tree.REPEAT]++;
      repeats++;
      return start + repeat;
    }
    if (node == tree) {
      controlCounts[tree][Tree.ESCAPE]++;
    }
    // LZW adds one byte. Here a match also doubles, so that it reaches its full length in few
    // passes.
    int grownLength = Math.min(Tree.MAX_DEPTH, 2 * (end - start) + 1);
    int grownEnd = Math.min(limit, start + grownLength);
    for (int at = end; at < grownEnd && trie.size() < maxNodes; at++) {
      node = trie.add(node, record[at]);
    }
    trie.countStop(node, recordNumber);
    phrases++;
    return Math.max(end, start + 1);
  }
}
