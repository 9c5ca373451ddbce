package io.github.kafkalzw.dictionary;

import io.github.kafkalzw.codec.ScratchPool;

/**
 * Writes a record as the codes of its longest matches. An encoder serves every dictionary, one call
 * at a time.
 */
final class DictionaryEncoder extends SymbolWriter {
  static final ScratchPool<DictionaryEncoder> POOL = new ScratchPool<>(DictionaryEncoder::new);

  private final RepeatFinder repeatFinder = new RepeatFinder();

  private int codes;

  private DictionaryEncoder() {}

  /** The contract is that of {@link Dictionary#encode}. */
  int encode(EncodingTrie trie, boolean repeats, byte[] record, byte[] out, int start, int limit) {
    startAt(start);
    codes = 0;
    RepeatFinder finder = repeats ? repeatFinder : null;
    if (finder != null) {
      finder.startRecord(record.length);
    }
    int tree = Contexts.START;
    int position = 0;
    while (position < record.length && offset() < limit) {
      long match = trie.longestMatch(record, position, tree);
      if (match == EncodingTrie.NO_MATCH && trie.isContextTree(tree)) {
        writeCode(out, trie.controlCode(tree, Tree.ESCAPE));
        tree = trie.byteTreeAt(record, position);
        continue;
      }
      int length = EncodingTrie.length(match);
      int repeat = finder == null ? 0 : finder.find(record, position, length);
      if (repeat > 0) {
        writeRepeat(out, trie.controlCode(tree, Tree.REPEAT), repeat, repeatFinder.distance());
        position += repeat;
        tree = trie.byteTreeAt(record, position);
      } else if (length == 0) {
        writeEscape(out, trie.controlCode(tree, Tree.ESCAPE), record[position++]);
        tree = trie.byteTreeAt(record, position);
      } else {
        writeCode(out, EncodingTrie.code(match));
        position += length;
        tree = EncodingTrie.nextTree(match);
      }
      codes++;
    }
    return finish(out, trie.controlCode(tree, Tree.END));
  }

  /** How many phrases, escapes and repeats the last record took. */
  int codes() {
    return codes;
  }
}
