package io.github.kafkalzw.spec;

/** A dictionary entry: an earlier entry, and one more byte. */
final class PlainPhrase {
  static final PlainPhrase EMPTY = new PlainPhrase(null, 0, 0);

  private final PlainPhrase parent;
  private final int last;
  private final int length;

  private PlainPhrase(PlainPhrase parent, int last, int length) {
    this.parent = parent;
    this.last = last;
    this.length = length;
  }

  PlainPhrase then(int value) {
    return new PlainPhrase(this, value, length + 1);
  }

  byte[] bytes() {
    byte[] bytes = new byte[length];
    for (PlainPhrase phrase = this; phrase.length > 0; phrase = phrase.parent) {
      bytes[phrase.length - 1] = (byte) phrase.last;
    }
    return bytes;
  }
}
