package io.github.kafkalzw.spec;

import static io.github.kafkalzw.spec.Refusal.require;

import java.util.ArrayList;
import java.util.List;

/** The page's "The classic LZW code stream". The entries carry over from stream to stream. */
final class PlainLzw {
  private final List<PlainPhrase> entries = new ArrayList<>();
  private final int capacity;

  PlainLzw(int k) {
    capacity = 1 << k;
    for (int value = 0; value < 256; value++) {
      entries.add(PlainPhrase.EMPTY.then(value));
    }
  }

  byte[] decode(byte[] stream, long length) {
    PlainBits bits = PlainBits.lowFirst(stream);
    PlainOutput output = PlainOutput.ofLength(length);
    PlainPhrase previous = null;
    while (!output.isFull()) {
      int n = entries.size();
      int limit = previous != null && n < capacity ? n + 1 : n;
      int code = bits.field(PlainBits.width(9, limit));
      require(code < limit, "a code is below the limit");
      if (limit == n + 1) {
        entries.add(previous.then((code == n ? previous : entries.get(code)).bytes()[0]));
      }
      previous = entries.get(code);
      output.append(previous.bytes());
    }
    bits.end();
    return output.toByteArray();
  }
}
