package io.github.kafkalzw.store.format;

/** What one record on the dictionary topic means. {@link StoreFormat} gives the bytes. */
public sealed interface StoreRecord
    permits Pointer,
        Mark,
        StoreRecord.Published,
        StoreRecord.PointerRemoved,
        StoreRecord.Overwritten,
        StoreRecord.Newer,
        StoreRecord.Hint,
        StoreRecord.Junk {
  /** A dictionary file whose hash is the record's key. {@code origin} is a topic, or empty. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  record Published(DictionaryHash hash, String origin, byte[] file) implements StoreRecord {}

  /** A tombstone on a pointer's key: the data topic has no current dictionary. */
  record PointerRemoved(String topic) implements StoreRecord {}

  /** Something else under a dictionary's key. Compaction will put it in the dictionary's place. */
  record Overwritten(DictionaryHash hash) implements StoreRecord {}

  /** A dictionary in a record of a later version. */
  record Newer(DictionaryHash hash) implements StoreRecord {}

  /** Anything under the key of an {@link IndexRecord}, which few readers need to parse. */
  record Hint() implements StoreRecord {}

  /** Anything else. */
  record Junk(String problem) implements StoreRecord {}
}
