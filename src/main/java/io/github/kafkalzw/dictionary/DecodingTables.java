package io.github.kafkalzw.dictionary;

import java.util.Arrays;
import java.util.List;

/**
 * The trees laid out for the decoder. They never change once built.
 *
 * <p>Every code takes the same two loads, so the decoder has no branch on a code's length. The
 * first GROUP_BITS bits pick a group of the tree, which says how many bits its longest code has;
 * those bits pick the symbol. Canonical codes of one group mostly have one length, so there are few
 * more slots than symbols, and the common symbols lie together.
 *
 * <p>All tables lie in one array, because the JIT has no registers for more. In order:
 *
 * <ul>
 *   <li>Groups, an int for each tree << GROUP_BITS | group: bias << 5 | (32 - longest code). A
 *       symbol's slot is the bias plus that many leading bits of the stream. With codes of 26 bits
 *       the bias falls to nearly -2^26, so it needs all its 27 bits.
 *   <li>The leaves' phrases, padded. An inner entry points at the start of its first leaf's.
 *   <li>Steps, a char for each slot: next tree << GROUP_BITS | CONTROL or 0 | code length. The next
 *       symbol waits for this alone, so it is kept small, to stay in the processor's cache. A slot
 *       is its step's index among the array's chars.
 *   <li>Phrases, an int for each slot: text offset << 8 | length, or a control symbol's number.
 * </ul>
 */
final class DecodingTables {
  /** A phrase's length may be rounded up to a multiple of this when it is copied. */
  static final int COPY_BYTES = 64;

  /**
   * What the tables give for a context tree's ESCAPE, where only the record shows its next tree.
   */
  static final int FALL_BACK = Tree.FIRST_ENTRY + 1;

  private static final int GROUP_BITS = 6;
  private static final int CONTROL = 1 << 5;

  // In place of a byte tree's number.
  private static final int NO_TREE = -1;
  private static final int SEVERAL_TREES = -2;

  private final byte[] bytes;

  /** Where the phrase of slot 0 would lie. */
  private final int phrasesOrigin;

  private final Contexts contexts;
  private int textEnd;

  DecodingTables(Forest forest) {
    contexts = forest.contexts();
    List<Tree> trees = forest.trees();
    int[][] codes = trees.stream().map(Tree::codes).toArray(int[][]::new);
    int[] groups = new int[trees.size() << GROUP_BITS];
    textEnd = Integer.BYTES * groups.length;
    int firstSlot = (textEnd + forest.leafBytes() + COPY_BYTES + 1) / Character.BYTES;
    int slots = firstSlot;
    for (int index = 0; index < trees.size(); index++) {
      slots = addGroups(groups, index << GROUP_BITS, codes[index], trees.get(index), slots);
    }
    int stepsEnd = Character.BYTES * (slots + slots % 2);
    phrasesOrigin = stepsEnd - Integer.BYTES * firstSlot;
    bytes = new byte[phrasesOrigin + Integer.BYTES * slots];
    for (int group = 0; group < groups.length; group++) {
      Wide.putInt(bytes, Integer.BYTES * group, groups[group]);
    }
    int[] byteTrees = byteTreesBefore(forest);
    for (int index = 0; index < trees.size(); index++) {
      addControls(index, codes[index], trees.get(index), byteTrees[index]);
      addEntries(index << GROUP_BITS, codes[index], trees.get(index));
    }
  }

  /** The group of the code that {@code head}, the stream's next 32 bits, starts with. */
  static int group(int tree, int head) {
    return tree + (head >>> -GROUP_BITS);
  }

  static int treeOf(int group) {
    return group & -(1 << GROUP_BITS);
  }

  int slot(int group, int head) {
    int entry = Wide.intAt(bytes, Integer.BYTES * group);
    // An int's shift takes only the low five bits of its count.
    return (entry >> 5) + (head >>> entry);
  }

  int step(int slot) {
    return Wide.charAt(bytes, Character.BYTES * slot);
  }

  int phrase(int slot) {
    return Wide.intAt(bytes, phrasesOrigin + Integer.BYTES * slot);
  }

  /** A tree is named by its first group. */
  int treeAfter(byte previous) {
    return contexts.treeAfter(previous & 0xFF) << GROUP_BITS;
  }

  byte[] text() {
    return bytes;
  }

  static int codeLength(int step) {
    return step & (CONTROL - 1);
  }

  static boolean isControl(int step) {
    return (step & CONTROL) != 0;
  }

  static int nextTree(int step) {
    return step & -(1 << GROUP_BITS);
  }

  static int phraseLength(int phrase) {
    return phrase & 0xFF;
  }

  static int textOffset(int phrase) {
    return phrase >>> Byte.SIZE;
  }

  /** Gives a tree's groups the slots from {@code firstSlot} on, and returns the next free one. */
  private static int addGroups(
      int[] groups, int firstGroup, int[] codes, Tree tree, int firstSlot) {
    byte[] lengths = tree.codeLengths();
    int[] longest = new int[1 << GROUP_BITS];
    Arrays.fill(longest, GROUP_BITS);
    // A short code fills several groups. They share one slot, which saves the processor's cache.
    boolean[] shares = new boolean[1 << GROUP_BITS];
    for (int symbol = 0; symbol < codes.length; symbol++) {
      int group = group(0, codes[symbol] << -lengths[symbol]);
      longest[group] = Math.max(longest[group], lengths[symbol]);
      if (lengths[symbol] < GROUP_BITS) {
        Arrays.fill(shares, group + 1, group + (1 << (GROUP_BITS - lengths[symbol])), true);
      }
    }
    int slots = firstSlot;
    for (int group = 0; group < longest.length; group++) {
      slots -= shares[group] ? 1 : 0;
      int bias = slots - (group << (longest[group] - GROUP_BITS));
      groups[firstGroup + group] = bias << 5 | (Integer.SIZE - longest[group]);
      slots += 1 << (longest[group] - GROUP_BITS);
    }
    return slots;
  }

  /** For each tree, the byte tree of the labels of all entries that lead to it. */
  private static int[] byteTreesBefore(Forest forest) {
    int[] byteTrees = new int[forest.trees().size()];
    Arrays.fill(byteTrees, NO_TREE);
    for (Tree tree : forest.trees()) {
      for (int entry = 0; entry < tree.entries(); entry++) {
        int next = tree.nextTree(entry);
        int own = forest.contexts().treeAfter(tree.label(entry));
        byteTrees[next] =
            byteTrees[next] == NO_TREE || byteTrees[next] == own ? own : SEVERAL_TREES;
      }
    }
    return byteTrees;
  }

  /**
   * A trained context tree always falls back to the same byte tree. Its ESCAPE is then laid out as
   * a phrase of no bytes, which the decoder takes without leaving its loop.
   */
  private void addControls(int index, int[] codes, Tree tree, int byteTree) {
    int firstGroup = index << GROUP_BITS;
    for (int control = 0; control < Tree.FIRST_ENTRY; control++) {
      int length = tree.codeLengths()[control];
      if (control != Tree.ESCAPE || !contexts.isContextTree(index)) {
        put(firstGroup, codes[control], CONTROL | length, control);
      } else if (byteTree >= 0) {
        put(firstGroup, codes[control], byteTree << GROUP_BITS | length, 0);
      } else {
        put(firstGroup, codes[control], CONTROL | length, FALL_BACK);
      }
    }
  }

  private void addEntries(int firstGroup, int[] codes, Tree tree) {
    byte[] lengths = tree.codeLengths();
    byte[] path = new byte[Tree.MAX_DEPTH];
    for (int entry = 0; entry < tree.entries(); entry++) {
      int depth = tree.depth(entry);
      path[depth - 1] = (byte) tree.label(entry);
      int symbol = Tree.FIRST_ENTRY + entry;
      int step = tree.nextTree(entry) << GROUP_BITS | lengths[symbol];
      put(firstGroup, codes[symbol], step, textEnd << Byte.SIZE | depth);
      if (tree.isLeaf(entry)) {
        System.arraycopy(path, 0, bytes, textEnd, depth);
        textEnd += depth;
      }
    }
  }

  /** Fills the slots from that of the code followed by zeros to that of it followed by ones. */
  private void put(int firstGroup, int code, int step, int phrase) {
    int lowest = code << -codeLength(step);
    int highest = lowest | -1 >>> codeLength(step);
    int last = slot(group(firstGroup, highest), highest);
    for (int slot = slot(group(firstGroup, lowest), lowest); slot <= last; slot++) {
      Wide.putChar(bytes, Character.BYTES * slot, step);
      Wide.putInt(bytes, phrasesOrigin + Integer.BYTES * slot, phrase);
    }
  }
}
