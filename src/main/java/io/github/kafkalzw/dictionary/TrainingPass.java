package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.dictionary.context.Context;
import io.github.kafkalzw.dictionary.context.ContextTrees;
import io.github.kafkalzw.dictionary.context.PhraseStarts;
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

  /**
   * One record in this many grows the byte trees alone. They code whatever a context tree lacks,
   * and would else learn only from the few places that have no context tree.
   */
  private static final int RECORDS_PER_BYTE_TREE_RECORD = 12;

  private final TrainingTrie trie;
  private final Contexts contexts;
  private final ContextTrees contextTrees;
  private final @Nullable RepeatFinder finder;

  /** Its sequence is fixed by its specification, so training is the same on every JDK. */
  private final Random random = new Random(1);

  /** By tree, then by control symbol. */
  private final int[][] controlCounts;

  /** The size up to which the trie grows; 0 in a pass that only counts. */
  private int maxNodes;

  private @Nullable NextTrees votes;
  private @Nullable PhraseStarts starts;
  private int recordNumber;
  private int phrases;
  private int repeats;

  /** The entry of the last step. It is a root for an escape, and NONE for a repeat. */
  private int matched;

  TrainingPass(TrainingTrie trie, Contexts contexts, ContextTrees contextTrees, boolean repeats) {
    this.trie = trie;
    this.contexts = contexts;
    this.contextTrees = contextTrees;
    this.finder = repeats ? new RepeatFinder() : null;
    this.controlCounts = new int[trie.roots()][Tree.FIRST_ENTRY];
  }

  void grow(List<SampleRecord> records, int maxNewNodes) {
    maxNodes = trie.size() + maxNewNodes;
    records.forEach(this::parse);
  }

  /** Those of {@code votes} and {@code starts} that are given hear of each phrase. */
  TrainingPass count(
      List<SampleRecord> records, @Nullable NextTrees votes, @Nullable PhraseStarts starts) {
    this.votes = votes;
    this.starts = starts;
    records.forEach(this::parse);
    return this;
  }

  int controlCount(int tree, int symbol) {
    return controlCounts[tree][symbol];
  }

  /** The size of the parse in codes, where a repeat with its two numbers weighs three. */
  long cost() {
    return phrases + 3L * repeats;
  }

  private void parse(SampleRecord marked) {
    byte[] record = marked.bytes();
    recordNumber++;
    if (finder != null) {
      finder.startRecord(record.length);
    }
    boolean byteTreesAlone =
        contextTrees.isEmpty()
            || (maxNodes > 0 && recordNumber % RECORDS_PER_BYTE_TREE_RECORD == 0);
    int tree = Contexts.START;
    int byteTree = Contexts.START;
    for (int position = 0, limit = 0; position < record.length; ) {
      if (limit <= position) {
        limit = nextBreak(record, position);
      }
      if (tree != byteTree && fallsBack(tree, record[position])) {
        tree = byteTree;
      }
      int start = position;
      // A pass that only counts fits the codes to the encoder, which knows of no excluded text.
      int learnable = maxNodes > 0 ? Math.min(limit, marked.phraseLimit(start)) : limit;
      position = parsePhrase(record, tree, start, limit, learnable);
      if (starts != null && start > 0) {
        starts.add(marked, start, matched < trie.roots() ? start : position, byteTree);
      }
      byteTree = contexts.treeAfter(record[position - 1] & 0xFF);
      tree = byteTreesAlone || matched < trie.roots() ? byteTree : next(marked, position, byteTree);
    }
    controlCounts[tree][Tree.END]++;
  }

  /** Whether the context tree lacks the byte. A growing one has it from then on. */
  private boolean fallsBack(int tree, byte value) {
    if (trie.child(tree, value) != TrainingTrie.NONE) {
      return false;
    }
    controlCounts[tree][Tree.ESCAPE]++;
    if (trie.size() < maxNodes) {
      trie.countStop(trie.add(tree, value), recordNumber);
    }
    return true;
  }

  /** The tree of the true context after the matched entry. */
  private int next(SampleRecord record, int position, int byteTree) {
    int tree = contextTrees.treeOf(Context.at(record, position), byteTree);
    if (votes != null) {
      votes.vote(matched, tree);
    }
    return tree;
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

  /**
   * Returns the end of the phrase or repeat that starts at {@code start}. It may lie past {@code
   * learnable}, as the encoder's will: the trees must learn to go on from where that really lands.
   */
  private int parsePhrase(byte[] record, int tree, int start, int limit, int learnable) {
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
    matched = repeat > 0 ? TrainingTrie.NONE : node;
    if (repeat > 0) {
      controlCounts[tree][Tree.REPEAT]++;
      repeats++;
      return start + repeat;
    }
    if (node == tree) {
      controlCounts[tree][Tree.ESCAPE]++;
    }
    // Else excluded text would count towards the three records that keep an entry of other text.
    for (int at = end; at > learnable; at--) {
      node = trie.parent(node);
    }
    // LZW adds one byte. Here a match also doubles, so that it reaches its full length in few
    // passes. Context trees share the sample out among more trees, so there it gains two more.
    int gain = end - start + (contextTrees.isEmpty() ? 1 : 3);
    int grownLength = Math.min(Tree.MAX_DEPTH, end - start + gain);
    int grownEnd = Math.min(learnable, start + grownLength);
    for (int at = end; at < grownEnd && trie.size() < maxNodes; at++) {
      node = trie.add(node, record[at]);
    }
    trie.countStop(node, recordNumber);
    phrases++;
    return Math.max(end, start + 1);
  }
}
