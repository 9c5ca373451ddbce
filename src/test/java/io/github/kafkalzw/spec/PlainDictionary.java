package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Refusal.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The page's "The dictionary file" and "Dictionary codes". */
public final class PlainDictionary {
  static final int END = 0;
  static final int ESCAPE = 1;
  static final int REPEAT = 2;
  static final int FIRST_ENTRY = 3;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Tree(List<PlainPhrase> entries, PlainCode code, byte[] nextTrees, long leafDepths) {}

  private final List<Tree> trees = new ArrayList<>();
  private final byte[] map;
  private final int id;

  /** Reads a dictionary file, or throws a {@link Refusal}. */
  public PlainDictionary(byte[] file) {
    PlainInput input = new PlainInput(file);
    input.magic("LZWD");
    int version = input.version(2);
    require(file.length <= 3_147_792, "a file has at most 3,147,792 bytes");
    PlainDigests.requireCrc(file);
    int k = input.next();
    require(k >= 9 && k <= 20, "K is 9 to 20");
    require(input.next() <= 1, "the repeats field is 0 or 1");
    input.next(4);
    int treeCount = input.next() + 1;
    map = input.next(256);
    for (byte tree : map) {
      require((tree & 0xFF) < treeCount, "the map names no tree past the last");
    }
    long entries = 0;
    for (int i = 0; i < treeCount; i++) {
      long n = input.bigEndian(4);
      entries += n;
      require(entries <= 1 << k, "there are at most 2^K entries");
      byte[] depths = input.next(n);
      byte[] labels = input.next(n);
      byte[] codeLengths = input.next(FIRST_ENTRY + n);
      byte[] nextTrees = version == 2 ? input.next(n) : mapped(labels);
      for (byte tree : nextTrees) {
        require((tree & 0xFF) < treeCount, "no entry names a tree past the last");
      }
      trees.add(tree(depths, labels, codeLengths, nextTrees));
    }
    require(input.remaining() == 4, "the trees end at the CRC");
    long leafDepths = trees.stream().mapToLong(Tree::leafDepths).sum();
    require(leafDepths <= 32L << k && leafDepths <= 8_388_608, "the leaves' depths are bounded");
    id = Integer.parseUnsignedInt(PlainDigests.sha256(file).substring(0, 8), 16);
  }

  private byte[] mapped(byte[] labels) {
    byte[] nextTrees = new byte[labels.length];
    for (int i = 0; i < labels.length; i++) {
      nextTrees[i] = map[labels[i] & 0xFF];
    }
    return nextTrees;
  }

  private static Tree tree(byte[] depths, byte[] labels, byte[] codeLengths, byte[] nextTrees) {
    List<PlainPhrase> entries = new ArrayList<>();
    // By depth: the nearest earlier entry, and the label of that entry's latest child.
    PlainPhrase[] nearest = new PlainPhrase[256];
    int[] childLabel = new int[256];
    nearest[0] = PlainPhrase.EMPTY;
    Arrays.fill(childLabel, -1);
    long leafDepths = 0;
    for (int i = 0; i < depths.length; i++) {
      int depth = depths[i] & 0xFF;
      int label = labels[i] & 0xFF;
      int before = i == 0 ? 0 : depths[i - 1] & 0xFF;
      require(depth >= 1 && depth <= before + 1, "depths are those of a preorder");
      require(label > childLabel[depth - 1], "the labels of one parent rise");
      childLabel[depth - 1] = label;
      childLabel[depth] = -1;
      nearest[depth] = nearest[depth - 1].then(label);
      entries.add(nearest[depth]);
      if (i + 1 == depths.length || (depths[i + 1] & 0xFF) <= depth) {
        leafDepths += depth;
      }
    }
    int[] lengths = new int[codeLengths.length];
    int longest = longestCode(depths.length);
    for (int i = 0; i < lengths.length; i++) {
      lengths[i] = codeLengths[i] & 0xFF;
      require(lengths[i] >= 1 && lengths[i] <= longest, "a code length is in range");
    }
    return new Tree(entries, new PlainCode(lengths), nextTrees, leafDepths);
  }

  static int longestCode(int entries) {
    return 5 + Integer.toBinaryString(entries + 3).length();
  }

  public int id() {
    return id;
  }

  Tree tree(int number) {
    return trees.get(number);
  }

  boolean isByteTree(int number) {
    return number == 0 || IntStream.range(0, 256).anyMatch(value -> (map[value] & 0xFF) == number);
  }

  /** The current tree after a symbol of that tree, other than END, has been acted on. */
  int treeAfter(int number, int symbol, PlainOutput record) {
    return 0xFF
        & (symbol >= FIRST_ENTRY
            ? tree(number).nextTrees()[symbol - FIRST_ENTRY]
            : map[record.back(1)]);
  }

  byte[] decode(byte[] codes, int limit) {
    PlainBits bits = PlainBits.highFirst(codes);
    PlainOutput record = new PlainOutput(limit, Refusal.Kind.TOO_LARGE);
    int current = 0;
    while (true) {
      int symbol = tree(current).code().read(bits);
      switch (symbol) {
        case END -> {
          bits.end();
          return record.toByteArray();
        }
        case ESCAPE -> {
          if (isByteTree(current)) {
            record.append(bits.field(8));
          }
        }
        case REPEAT -> repeat(number(bits, 3) + 5, number(bits, 8) + 1, record);
        default -> record.append(tree(current).entries().get(symbol - FIRST_ENTRY).bytes());
      }
      current = treeAfter(current, symbol, record);
    }
  }

  private static void repeat(int length, int distance, PlainOutput record) {
    require(length <= 65_536 && distance <= 65_536, "a repeat is within 65,536");
    require(distance <= record.size(), "a repeat starts inside the record");
    for (int i = 0; i < length; i++) {
      record.append(record.back(distance));
    }
  }

  private static int number(PlainBits bits, int order) {
    int zeros = 0;
    while (bits.bit() == 0) {
      zeros++;
      require(zeros <= 13, "a repeat is within 65,536");
    }
    return (1 << (zeros + order)) + bits.field(zeros + order) - (1 << order);
  }
}
