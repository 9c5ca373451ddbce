package io.github.kafkalzw.spec;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.function.IntUnaryOperator;

/** Lays out a dictionary file as the page says, and checks nothing. */
final class DictionaryBuilder {
  private final ByteArrayOutputStream trees = new ByteArrayOutputStream();
  private int treeCount;

  DictionaryBuilder tree(byte[] depths, byte[] labels, byte[] codeLengths) {
    trees.writeBytes(ByteBuffer.allocate(4).putInt(depths.length).array());
    trees.writeBytes(depths);
    trees.writeBytes(labels);
    trees.writeBytes(codeLengths);
    treeCount++;
    return this;
  }

  byte[] file(int k, boolean repeats, IntUnaryOperator treeAfterByte) {
    ByteBuffer file = ByteBuffer.allocate(268 + trees.size());
    file.put("LZWD".getBytes(StandardCharsets.US_ASCII)).put((byte) 1).put((byte) k);
    file.put((byte) (repeats ? 1 : 0)).putInt(0).put((byte) (treeCount - 1));
    for (int value = 0; value < 256; value++) {
      file.put((byte) treeAfterByte.applyAsInt(value));
    }
    return PlainDigests.withCrc(file.put(trees.toByteArray()).array());
  }
}
