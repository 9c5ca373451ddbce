package io.github.kafkalzw.metrics;

import io.github.kafkalzw.dictionary.Dictionary;
import org.jspecify.annotations.Nullable;

/**
 * How the counted values were coded. Immutable.
 *
 * @param bits K, or null where a reader met no compressed frame to take it from
 * @param dictionaryId null in record mode
 * @param dictionaryEntries 0 in record mode
 * @param reason why a writer had no dictionary. It is text, since later releases may know more.
 */
public record Coding(
    @Nullable Integer bits,
    @Nullable String dictionaryId,
    int dictionaryEntries,
    @Nullable String reason) {

  /** What a reader knows of a tombstone, an uncompressed value or a frame that it cannot read. */
  public static final Coding UNKNOWN = new Coding(null, null, 0);

  /** With no reason. */
  public Coding(@Nullable Integer bits, @Nullable String dictionaryId, int dictionaryEntries) {
    this(bits, dictionaryId, dictionaryEntries, null);
  }

  /** Returns the coding of values that need no dictionary. */
  public static Coding recordMode(int bits) {
    return new Coding(bits, null, 0);
  }

  /** Returns the coding of values that were written with the given dictionary at hand. */
  public static Coding dictionary(int id, int bits, int entries) {
    return new Coding(bits, Dictionary.formatId(id), entries);
  }

  /** Like {@link #dictionary(int, int, int)}, with the dictionary's own figures. */
  public static Coding of(Dictionary dictionary) {
    return dictionary(dictionary.id(), dictionary.bits(), dictionary.entries());
  }

  /**
   * Returns what stands for both this and a later coding with the same dictionary. A reader learns
   * K from the first frame that states it, and a writer's last reason holds.
   */
  public Coding followedBy(Coding later) {
    return bits == null || later.reason != null ? later : this;
  }

  /** Returns {@code record} or {@code dictionary}. */
  public String mode() {
    return dictionaryId == null ? "record" : "dictionary";
  }
}
