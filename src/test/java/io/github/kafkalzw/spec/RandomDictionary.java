package io.github.kafkalzw.spec;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Random;

/** Valid dictionary files of shapes that training never makes. */
public final class RandomDictionary {
  /**
   * How a tree grows.
   *
   * @param descendPercent how often an entry is the child of the one before it
   * @param labelStep the most by which a label exceeds its elder sibling's
   */
  record Shape(int maxDepth, int descendPercent, int labelStep) {}

  private final Random random;
  private final int k;
  private final DictionaryBuilder builder = new DictionaryBuilder();
  private int trees;
  private int leafDepthsLeft;

  RandomDictionary(Random random, int k) {
    this.random = random;
    this.k = k;
    leafDepthsLeft = Math.min(32 << k, 8_388_608);
  }

  /** A dictionary of either version and any shape, with at most so many entries. */
  public static byte[] file(Random random, int maxEntries) {
    int k = 9 + random.nextInt(12);
    RandomDictionary dictionary = new RandomDictionary(random, k);
    int trees = oneOf(random, 1, 1, 2, 3, 5, 1 + random.nextInt(40), 256);
    int share = Math.min(maxEntries, 1 << k) / trees;
    for (int i = 0; i < trees; i++) {
      Shape shape =
          new Shape(
              oneOf(random, 255, 255, 1, 2, 17, 33),
              oneOf(random, 0, 30, 60, 90, 99, 100),
              oneOf(random, 1, 2, 16, 100, 256));
      dictionary.addTree(oneOf(random, share, share, random.nextInt(share + 1), 0), shape);
    }
    return random.nextBoolean() ? dictionary.file() : dictionary.fileOfVersion2();
  }

  byte[] file() {
    return builder.file(k, random.nextBoolean(), value -> random.nextInt(trees));
  }

  /** The map names some of the trees only, not always tree 0, so the others are context trees. */
  byte[] fileOfVersion2() {
    int[] named = random.ints(1 + random.nextInt(trees), 0, trees).toArray();
    return builder.file(
        k, random.nextBoolean(), value -> oneOf(random, named), () -> random.nextInt(trees));
  }

  /** Adds a tree that stops short of {@code entries} only where labels or text run out. */
  void addTree(int entries, Shape shape) {
    ByteArrayOutputStream depths = new ByteArrayOutputStream();
    ByteArrayOutputStream labels = new ByteArrayOutputStream();
    int[] path = new int[256];
    for (int depth = 0; depths.size() < entries; ) {
      boolean descend =
          depth == 0 || (depth < shape.maxDepth() && random.nextInt(100) < shape.descendPercent());
      int next = descend ? depth + 1 : depth;
      while (!descend && next > 0 && path[next] == 255) {
        next--;
      }
      // A child deepens the latest leaf by one; any other entry is a new leaf.
      int cost = descend ? 1 : next;
      if (next == 0 || cost > leafDepthsLeft) {
        break;
      }
      leafDepthsLeft -= cost;
      depth = next;
      int lowest = descend ? 0 : path[depth] + 1;
      path[depth] = Math.min(255, lowest + random.nextInt(shape.labelStep()));
      depths.write(depth);
      labels.write(path[depth]);
    }
    builder.tree(depths.toByteArray(), labels.toByteArray(), codeLengths(depths.size()));
    trees++;
  }

  /** Splits one code into two until there are enough: the shortest, the longest, or any. */
  private byte[] codeLengths(int entries) {
    int longest = PlainDictionary.longestCode(entries);
    byte[] lengths = new byte[PlainDictionary.FIRST_ENTRY + entries];
    int[] counts = new int[longest + 1];
    counts[0] = 1;
    int style = random.nextInt(3);
    for (int codes = 1; codes < lengths.length; codes++) {
      int length = style == 0 ? 0 : style == 1 ? longest - 1 : random.nextInt(longest);
      while (counts[length] == 0) {
        length = Math.floorMod(length + (style == 1 ? -1 : 1), longest);
      }
      counts[length]--;
      counts[length + 1] += 2;
    }
    for (int length = 1, from = 0; length <= longest; from += counts[length++]) {
      Arrays.fill(lengths, from, from + counts[length], (byte) length);
    }
    for (int i = lengths.length - 1; i > 0; i--) {
      int other = random.nextInt(i + 1);
      byte swapped = lengths[other];
      lengths[other] = lengths[i];
      lengths[i] = swapped;
    }
    return lengths;
  }

  private static int oneOf(Random random, int... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
