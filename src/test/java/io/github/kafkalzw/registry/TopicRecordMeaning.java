package io.github.kafkalzw.registry;

/** Lets tests in other packages reach the parser of the dictionary topic's records. */
public final class TopicRecordMeaning {
  private TopicRecordMeaning() {}

  /** What the product makes of a record, worded as the plain reader words it. */
  public static String of(byte[] key, byte[] value) {
    TopicRecord record = TopicFormat.parse(key, value);
    if (record instanceof TopicRecord.Published published) {
      String origin = published.origin().isEmpty() ? "?" : published.origin();
      return "dictionary " + DictionaryHash.ofFile(published.file()).hex() + " from " + origin;
    }
    if (record instanceof Pointer pointer) {
      return "pointer %s %s %s"
          .formatted(pointer.topic(), pointer.hash().hex(), pointer.sampleBytes());
    }
    if (record instanceof TopicRecord.PointerRemoved removed) {
      return "no-pointer " + removed.topic();
    }
    if (record instanceof TopicRecord.Overwritten overwritten) {
      return "damaged " + overwritten.hash().hex();
    }
    return record instanceof TopicRecord.Newer newer ? "newer " + newer.hash().hex() : "ignored";
  }
}
