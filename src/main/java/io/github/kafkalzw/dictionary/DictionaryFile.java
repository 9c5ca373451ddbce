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
  private static final int VERSION = 1;
  private static final int REPEATS_FLAG = 1;
  private static final int HEADER_BYTES = 12 + Contexts.BYTE_VALUES;
  private static final int TREE_HEADER_BYTES = Integer.BYTES + Tree.FIRST_ENTRY;
  private static final int ENTRY_BYTES = 3;

  static final int MAX_BYTES = size(Contexts.MAX_TREES, 1 << Lzw.MAX_BITS);

  private DictionaryFile() {}

  static int size(int trees, int entries) {
    return HEADER_BYTES + TREE_HEADER_BYTES * trees + ENTRY_BYTES * entries + Integer.BYTES;
  }

  static byte[] write(Forest forest) {
    ByteBuffer file = ByteBuffer.allocate(size(forest.trees().size(), forest.entries()));
    file.putInt(MAGIC).put((byte) VERSION).put((byte) forest.bits());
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
    }
    return file.putInt(checksum(file.array())).array();
  }

  static Forest read(byte[] bytes) {
    checkEnvelope(bytes);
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

    List<Tree> trees = new ArrayList<>();
    for (int room = 1 << bits; trees.size() <= lastTree; ) {
      Tree tree = readTree(file, room);
      room -= tree.entries();
      trees.add(tree);
    }
    require(!file.hasRemaining(), "has bytes after its last tree", file.position());
    Forest forest = new Forest(bits, flags != 0, salt, new Contexts(treeAfter), List.copyOf(trees));
    require(
        forest.leafBytes() <= Forest.maxLeafBytes(bits),
        "has more phrase text than its K allows",
        HEADER_BYTES);
    return forest;
  }

  private static void checkEnvelope(byte[] bytes) {
    ByteBuffer file = ByteBuffer.wrap(bytes);
    if (bytes.length < 5 || file.getInt() != MAGIC) {
      throw CodecException.malformed("not a kafka-lzw dictionary: it does not start with LZWD", 0);
    }
    int version = file.get() & 0xFF;
    if (version > VERSION) {
      throw new CodecException(
          CodecException.Reason.NEWER_FORMAT,
          "the dictionary has format version " + version + "; upgrade kafka-lzw to read it",
          4);
    }
    require(version == VERSION, "has format version 0", 4);
    require(bytes.length >= size(1, 0), "is cut short", bytes.length);
    require(bytes.length <= MAX_BYTES, "is larger than any K allows", MAX_BYTES);
    int checksumAt = bytes.length - Integer.BYTES;
    require(
        file.getInt(checksumAt) == checksum(bytes),
        "is cut or damaged: its checksum does not match",
        checksumAt);
  }

  private static Tree readTree(ByteBuffer file, int room) {
    int start = file.position();
    require(file.remaining() >= TREE_HEADER_BYTES, "ends before its last tree", start);
    int entries = file.getInt();
    require(entries >= 0 && entries <= room, "has more than 2^K entries", start);
    require(
        file.remaining() >= ENTRY_BYTES * entries + Tree.FIRST_ENTRY, "ends inside a tree", start);
    byte[] depths = new byte[entries];
    byte[] labels = new byte[entries];
    byte[] codeLengths = new byte[Tree.FIRST_ENTRY + entries];
    file.get(depths).get(labels).get(codeLengths);
    Tree tree = new Tree(depths, labels, codeLengths);

    int[] siblingLabels = new int[Tree.MAX_DEPTH + 2];
    Arrays.fill(siblingLabels, -1);
    for (int entry = 0, previous = 0; entry < entries; previous = tree.depth(entry++)) {
      int depth = tree.depth(entry);
      require(depth >= 1 && depth <= previous + 1, "has an entry with no parent", start);
      require(tree.label(entry) > siblingLabels[depth], "has entries out of order", start);
      siblingLabels[depth] = tree.label(entry);
      siblingLabels[depth + 1] = -1;
    }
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
