package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.codec.Huffman;
import io.github.kafkalzw.codec.Lzw;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;

/** The stored form of a dictionary, as topology-docs/formats.md gives it. */
final class DictionaryFile {
  private static final int MAGIC = 0x4C5A5744; // "LZWD"
  private static final int REPEATS_FLAG = 1;
  private static final int HEADER_BYTES = 12 + Contexts.BYTE_VALUES;
  private static final int TREE_HEADER_BYTES = Integer.BYTES + Tree.FIRST_ENTRY;

  /** Version 1's largest. It binds every version, since dictionary topics were made to fit it. */
  static final int MAX_BYTES = size(1, Contexts.MAX_TREES, 1 << Lzw.MAX_BITS);

  private DictionaryFile() {}

  static int size(int version, int trees, int entries) {
    return HEADER_BYTES + TREE_HEADER_BYTES * trees + entryBytes(version) * entries + Integer.BYTES;
  }

  /** 2^K, or as many as fit in a file with any number of trees. */
  static int maxEntries(int version, int bits) {
    int room = MAX_BYTES - size(version, Contexts.MAX_TREES, 0);
    return Math.min(1 << bits, room / entryBytes(version));
  }

  private static int entryBytes(int version) {
    return version == 1 ? 3 : 4;
  }

  static byte[] write(Forest forest) {
    ByteBuffer file =
        ByteBuffer.allocate(size(forest.version(), forest.trees().size(), forest.entries()));
    file.putInt(MAGIC).put((byte) forest.version()).put((byte) forest.bits());
    file.put((byte) (forest.repeats() ? REPEATS_FLAG : 0));
    file.putInt(forest.salt()).put((byte) (forest.trees().size() - 1));
    for (int value = 0; value < Contexts.BYTE_VALUES; value++) {
      file.put((byte) forest.contexts().treeAfter(value));
    }
    for (Tree tree : forest.trees()) {
      file.putInt(tree.entries());
      for (int entry = 0; entry < tree.entries(); entry++) {
        file.put((byte) tree.depth(entry));
      }
      for (int entry = 0; entry < tree.entries(); entry++) {
        file.put((byte) tree.label(entry));
      }
      file.put(tree.codeLengths());
      for (int entry = 0; forest.version() > 1 && entry < tree.entries(); entry++) {
        file.put((byte) tree.nextTree(entry));
      }
    }
    return file.putInt(checksum(file.array())).array();
  }

  static Forest read(byte[] bytes) {
    int version = checkEnvelope(bytes);
    ByteBuffer file = ByteBuffer.wrap(bytes, 5, bytes.length - 5 - Integer.BYTES);
    int bits = file.get() & 0xFF;
    require(bits >= Lzw.MIN_BITS && bits <= Lzw.MAX_BITS, "has K=" + bits + ", not 9 to 20", 5);
    int flags = file.get();
    require((flags & ~REPEATS_FLAG) == 0, "has an unknown flag", 6);

    int salt = file.getInt();
    int lastTree = file.get() & 0xFF;
    int[] treeAfter = new int[Contexts.BYTE_VALUES];
    for (int value = 0; value < treeAfter.length; value++) {
      treeAfter[value] = file.get() & 0xFF;
      require(treeAfter[value] <= lastTree, "names a tree that it lacks", file.position() - 1);
    }

    Contexts contexts = new Contexts(treeAfter);
    List<Tree> trees = new ArrayList<>();
    for (int room = 1 << bits; trees.size() <= lastTree; ) {
      Tree tree = readTree(file, version, contexts, lastTree, room);
      room -= tree.entries();
      trees.add(tree);
    }
    require(!file.hasRemaining(), "has bytes after its last tree", file.position());
    Forest forest = new Forest(version, bits, flags != 0, salt, contexts, List.copyOf(trees));
    require(
        forest.leafBytes() <= Forest.maxLeafBytes(bits),
        "has more phrase text than its K allows",
        HEADER_BYTES);
    return forest;
  }

  /** Returns the version. */
  private static int checkEnvelope(byte[] bytes) {
    ByteBuffer file = ByteBuffer.wrap(bytes);
    if (bytes.length < 5 || file.getInt() != MAGIC) {
      throw CodecException.malformed("not a kafka-lzw dictionary: it does not start with LZWD", 0);
    }
    int version = file.get() & 0xFF;
    if (version > Dictionary.LATEST_VERSION) {
      throw new CodecException(
          CodecException.Reason.NEWER_FORMAT,
          "the dictionary has format version " + version + "; upgrade kafka-lzw to read it",
          4);
    }
    require(version > 0, "has format version 0", 4);
    require(bytes.length >= size(version, 1, 0), "is cut short", bytes.length);
    require(bytes.length <= MAX_BYTES, "is larger than any K allows", MAX_BYTES);
    int checksumAt = bytes.length - Integer.BYTES;
    require(
        file.getInt(checksumAt) == checksum(bytes),
        "is cut or damaged: its checksum does not match",
        checksumAt);
    return version;
  }

  private static Tree readTree(
      ByteBuffer file, int version, Contexts contexts, int lastTree, int room) {
    int start = file.position();
    require(file.remaining() >= TREE_HEADER_BYTES, "ends before its last tree", start);
    int entries = file.getInt();
    require(entries >= 0 && entries <= room, "has more than 2^K entries", start);
    require(
        file.remaining() >= entryBytes(version) * entries + Tree.FIRST_ENTRY,
        "ends inside a tree",
        start);
    byte[] depths = new byte[entries];
    byte[] labels = new byte[entries];
    byte[] codeLengths = new byte[Tree.FIRST_ENTRY + entries];
    file.get(depths).get(labels).get(codeLengths);
    byte[] nextTrees = new byte[entries];
    for (int entry = 0; entry < entries; entry++) {
      int next = version == 1 ? contexts.treeAfter(labels[entry] & 0xFF) : file.get() & 0xFF;
      require(next <= lastTree, "names a tree that it lacks", file.position() - 1);
      nextTrees[entry] = (byte) next;
    }
    Tree tree = new Tree(depths, labels, codeLengths, nextTrees);

    int[] siblingLabels = new int[Tree.MAX_DEPTH + 2];
    Arrays.fill(siblingLabels, -1);
    for (int entry = 0, previous = 0; entry < entries; previous = tree.depth(entry++)) {
      int depth = tree.depth(entry);
      require(depth >= 1 && depth <= previous + 1, "has an entry with no parent", start);
      require(tree.label(entry) > siblingLabels[depth], "has entries out of order", start);
      siblingLabels[depth] = tree.label(entry);
      siblingLabels[depth + 1] = -1;
    }
    // With no code of length 0, every symbol takes a bit, and no decoder can go round for ever.
    int longest = Tree.maxCodeLength(entries);
    for (byte length : codeLengths) {
      require(length >= 1 && length <= longest, "has a code length out of range", start);
    }
    require(Huffman.isComplete(codeLengths), "has code lengths that form no complete code", start);
    return tree;
  }

  private static int checksum(byte[] file) {
    CRC32C crc = new CRC32C();
    crc.update(file, 0, file.length - Integer.BYTES);
    return (int) crc.getValue();
  }

  private static void require(boolean condition, String problem, int offset) {
    if (!condition) {
      throw CodecException.malformed("the dictionary " + problem, offset);
    }
  }
}
