package io.github.kafkalzw.dictionary.exclusion;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.slf4j.LoggerFactory;

/**
 * What a dictionary must not learn: the values of some JSON keys, the matches of a pattern, and
 * always the part of an e-mail address before the {@code @}. Immutable and thread-safe.
 *
 * @param fields JSON keys, at any depth
 * @param pattern a regular expression, or empty for none
 */
public record Exclusion(Set<String> fields, String pattern) {
  /** What is excluded whatever the settings. */
  public static final Exclusion ADDRESSES = new Exclusion(Set.of(), "");

  /**
   * The one length to which a sample may cut a record short. A record of just this length is taken
   * to go on, so whatever the missing rest could turn into excluded text is excluded.
   */
  public static final int CUT_RECORD_BYTES = 32 * 1024;

  /**
   * Checks the pattern.
   *
   * @throws java.util.regex.PatternSyntaxException if it is no regular expression
   */
  public Exclusion {
    fields = Set.copyOf(fields);
    new PatternMatches(pattern);
  }

  /**
   * The records with their excluded text marked, but for those on which the pattern fails or takes
   * too long. It can take seconds, so it is for the thread that trains.
   */
  public List<SampleRecord> mark(List<byte[]> records) {
    JsonValues values = new JsonValues(fields);
    PatternMatches matches = new PatternMatches(pattern);
    List<SampleRecord> marked = new ArrayList<>(records.size());
    for (byte[] record : records) {
      boolean cut = record.length == CUT_RECORD_BYTES;
      BitSet excluded = new BitSet();
      if (matches.tryMark(record, cut, excluded)) {
        values.mark(record, excluded);
        LocalParts.mark(record, cut, excluded);
        marked.add(new SampleRecord(record, excluded));
      }
    }
    if (marked.size() < records.size()) {
      // Asked for here, so that a program that only trains needs no logging on its class path.
      LoggerFactory.getLogger(Exclusion.class)
          .warn(
              "lzw.dictionary.exclude.pattern failed or took too long on {} of {} sampled records,"
                  + " so nothing is learned from those. Simplify it: avoid a leading .* and"
                  + " repeated groups such as (a|b)*.",
              records.size() - marked.size(),
              records.size());
    }
    return marked;
  }

  /** The fields, and the pattern, that match in none of these records: a sign of a mistake. */
  public List<String> unmatchedIn(List<byte[]> records) {
    List<String> unmatched = new ArrayList<>();
    for (String field : new TreeSet<>(fields)) {
      JsonValues values = new JsonValues(Set.of(field));
      if (marksNothing(records, values::mark)) {
        unmatched.add("the key \"" + field + "\"");
      }
    }
    PatternMatches matches = new PatternMatches(pattern);
    if (!pattern.isEmpty()
        && marksNothing(records, (record, excluded) -> matches.tryMark(record, false, excluded))) {
      unmatched.add("the pattern " + pattern);
    }
    return unmatched;
  }

  private static boolean marksNothing(List<byte[]> records, BiConsumer<byte[], BitSet> marker) {
    BitSet excluded = new BitSet();
    for (int i = 0; i < records.size() && excluded.isEmpty(); i++) {
      marker.accept(records.get(i), excluded);
    }
    return excluded.isEmpty();
  }
}
