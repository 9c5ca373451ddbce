package io.github.kafkalzw.spec;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;

/** Lays out a dictionary file as the page says, and checks nothing. */
final class DictionaryBuilder {
  private final List<byte[][]> trees = new ArrayList<>();

  DictionaryBuilder tree(byte[] depths, byte[] labels, byte[] codeLengths) {
    trees.add(new byte[][] {depths, labels, codeLengths});
    return this;
  }

  /** A file of version 1. */
  byte[] file(int k, boolean repeats, IntUnaryOperator treeAfterByte) {
    return file(k, repeats, treeAfterByte, null);
  }

  /** A file of version 2, whose entries take their next trees in turn; with none, of version 1. */
  byte[] file(int k, boolean repeats, IntUnaryOperator treeAfterByte, IntSupplier nextTrees) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.writeBytes("LZWD".getBytes(StandardCharsets.US_ASCII));
    file.writeBytes(new byte[] {(byte) (nextTrees == null ? 1 : 2), (byte) k});
    file.writeBytes(new byte[] {(byte) (repeats ? 1 : 0), 0, 0, 0, 0, (byte) (trees.size() - 1)});
    for (int value = 0; value < 256; value++) {
      file.write(treeAfterByte.applyAsInt(value));
    }
    for (byte[][] fields : trees) {
      int entries = fields[0].length;
      file.writeBytes(ByteBuffer.allocate(4).putInt(entries).array());
      List.of(fields).forEach(file::writeBytes);
      for (int entry = 0; nextTrees != null && entry < entries; entry++) {
        file.write(nextTrees.getAsInt());
      }
    }
    return PlainDigests.withCrc(file.toByteArray());
  }
}
