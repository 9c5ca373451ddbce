package io.github.kafkalzw.dictionary.context;

import io.github.kafkalzw.dictionary.exclusion.SampleRecord;

/**
 * The phrases that a parse of the sample took, and the contexts in which it took them. Past a
 * limit, it keeps an even share of them. Not thread-safe.
 */
public final class PhraseStarts {
  /** Phrases are told apart by a hash of their text, of so many bits. */
  static final int PHRASE_BITS = 17;

  private static final int MAX = 1 << 17;

  // By start.
  private final long[] contexts = new long[MAX];
  private final int[] phrases = new int[MAX];
  private final byte[] byteTrees = new byte[MAX];

  private int size;
  private int offered;

  /** One start in this many is kept. */
  private int stride = 1;

  /** A repeat or an escape is given as a phrase of no bytes. */
  public void add(SampleRecord record, int position, int end, int byteTree) {
    if (offered++ % stride != 0) {
      return;
    }
    if (size == MAX) {
      size /= 2;
      stride *= 2;
      for (int start = 0; start < size; start++) {
        contexts[start] = contexts[2 * start];
        phrases[start] = phrases[2 * start];
        byteTrees[start] = byteTrees[2 * start];
      }
    }
    contexts[size] = Context.at(record, position);
    int hash = 0;
    for (int at = position; at < end; at++) {
      hash = (hash + record.bytes()[at] + 256) * 0x9E3779B1;
    }
    phrases[size] = hash >>> -PHRASE_BITS;
    byteTrees[size++] = (byte) byteTree;
  }

  int size() {
    return size;
  }

  long context(int start) {
    return contexts[start];
  }

  int phrase(int start) {
    return phrases[start];
  }

  int byteTree(int start) {
    return byteTrees[start] & 0xFF;
  }
}
