package io.github.kafkalzw.registry;

/** What one record on the dictionary topic means. {@link TopicFormat} gives the bytes. */
sealed interface TopicRecord
    permits Pointer,
        TopicRecord.Published,
        TopicRecord.PointerRemoved,
        TopicRecord.Overwritten,
        TopicRecord.Newer,
        TopicRecord.Junk {
  /** A dictionary file whose hash is the record's key. {@code origin} is a topic, or empty. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  record Published(DictionaryHash hash, String origin, byte[] file) implements TopicRecord {}

  /** A tombstone on a pointer's key: the data topic has no current dictionary. */
  record PointerRemoved(String topic) implements TopicRecord {}

  /** Something else under a dictionary's key. Compaction will put it in the dictionary's place. */
  record Overwritten(DictionaryHash hash) implements TopicRecord {}

  /** A dictionary in a record of a later version. */
  record Newer(DictionaryHash hash) implements TopicRecord {}

  /** Anything else. */
  record Junk(String problem) implements TopicRecord {}
}
