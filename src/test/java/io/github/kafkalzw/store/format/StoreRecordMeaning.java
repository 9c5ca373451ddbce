package io.github.kafkalzw.store.format;

import java.util.List;
import java.util.Locale;

/** Lets tests in other packages reach the parser of the dictionary topic's records. */
public final class StoreRecordMeaning {
  private StoreRecordMeaning() {}

  /** What the product makes of an index record's value at an offset. */
  public static String ofIndex(byte[] value, long offset) {
    return IndexRecord.parse(value, offset).map(StoreRecordMeaning::words).orElse("ignored");
  }

  /** What the product makes of an index record's header of marks. */
  public static String ofMarks(byte[] value) {
    return Mark.fromHeader(value).map(StoreRecordMeaning::words).orElse("unknown");
  }

  private static String words(List<Mark> marks) {
    var words = new StringBuilder("marks");
    marks.forEach(mark -> words.append(" " + mark.hash().hex() + "=" + word(mark.standing())));
    return words.toString();
  }

  private static String word(Standing standing) {
    return standing.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private static String words(IndexRecord index) {
    var words = new StringBuilder("index");
    for (IndexRecord.Listed listed : index.dictionaries()) {
      words.append(
          " %s@%s%s"
              .formatted(listed.hash().hex(), listed.offset(), listed.overwritten() ? "!" : ""));
    }
    for (Current current : index.pointers()) {
      Pointer p = current.pointer();
      words.append(
          " %s=%s,%s,%s"
              .formatted(
                  p.topic(), p.hash().hex(), p.sampleBytes(), current.since().toEpochMilli()));
    }
    return words.toString();
  }

  /** What the product makes of a record, worded as the plain reader words it. */
  public static String of(byte[] key, byte[] value) {
    StoreRecord record = StoreFormat.parse(key, value);
    if (record instanceof StoreRecord.Published published) {
      String origin = published.origin().isEmpty() ? "?" : published.origin();
      return "dictionary " + DictionaryHash.ofFile(published.file()).hex() + " from " + origin;
    }
    if (record instanceof Pointer pointer) {
      return "pointer %s %s %s"
          .formatted(pointer.topic(), pointer.hash().hex(), pointer.sampleBytes());
    }
    if (record instanceof Mark mark) {
      return word(mark.standing()) + " " + mark.hash().hex();
    }
    if (record instanceof StoreRecord.PointerRemoved removed) {
      return "no-pointer " + removed.topic();
    }
    if (record instanceof StoreRecord.Overwritten overwritten) {
      return "damaged " + overwritten.hash().hex();
    }
    return record instanceof StoreRecord.Newer newer ? "newer " + newer.hash().hex() : "ignored";
  }
}
