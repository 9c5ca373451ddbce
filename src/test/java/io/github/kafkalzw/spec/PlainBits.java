package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Refusal.require;

/** The page's "Bit order". */
final class PlainBits {
  private final byte[] bytes;
  private final boolean highFirst;
  private long position;

  private PlainBits(byte[] bytes, boolean highFirst) {
    this.bytes = bytes;
    this.highFirst = highFirst;
  }

  static PlainBits highFirst(byte[] bytes) {
    return new PlainBits(bytes, true);
  }

  static PlainBits lowFirst(byte[] bytes) {
    return new PlainBits(bytes, false);
  }

  int bit() {
    require(position < 8L * bytes.length, "the stream does not end early");
    int current = bytes[(int) (position / 8)];
    int used = (int) (position++ % 8);
    return (current >> (highFirst ? 7 - used : used)) & 1;
  }

  int field(int width) {
    int value = 0;
    for (int i = 0; i < width; i++) {
      value += bit() << (highFirst ? width - 1 - i : i);
    }
    return value;
  }

  void end() {
    while (position % 8 != 0) {
      require(bit() == 0, "padding is zero");
    }
    require(position == 8L * bytes.length, "no byte follows the padding");
  }

  /** The smallest width, from {@code least} up, that tells {@code count} values apart. */
  static int width(int least, int count) {
    int width = least;
    while (1 << width < count) {
      width++;
    }
    return width;
  }
}
