package io.github.kafkalzw.dictionary.ageing;

import io.github.kafkalzw.dictionary.exclusion.SampleRecord;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;

/**
 * Rewrites a share of a sample as it might read in the years to come. A sample spans minutes or
 * days, so a dictionary would else take its dates, hours and the first digits of its counters for
 * fixed text. Stateless.
 */
public final class Ageing {
  /**
   * Fewer would leave a small sample with too few of each month, day and year for the three records
   * that an entry needs. More would cost the records that come first.
   */
  private static final int ONE_RECORD_IN = 3;

  private Ageing() {}

  /** As {@link #ofMarked}, where no text is excluded. */
  public static List<byte[]> of(List<byte[]> sample) {
    return ofMarked(sample.stream().map(bytes -> new SampleRecord(bytes, new BitSet())).toList())
        .stream()
        .map(SampleRecord::bytes)
        .toList();
  }

  /**
   * The sample with some records moved on in time. Each takes its original's place, so no text
   * occurs in more records than it did. What replaces excluded text is excluded. The same sample
   * gives the same result on every JDK.
   */
  public static List<SampleRecord> ofMarked(List<SampleRecord> sample) {
    Random random = new Random(2);
    List<Integer> chosen = new ArrayList<>();
    Counters counters = new Counters();
    for (int i = 0; i < sample.size(); i++) {
      // At random, since records at a fixed stride might all be of one kind.
      if (random.nextInt(ONE_RECORD_IN) == 0) {
        chosen.add(i);
        counters.observe(new Draft(sample.get(i)));
      }
    }
    List<SampleRecord> aged = new ArrayList<>(sample);
    for (int i : chosen) {
      Draft record = new Draft(sample.get(i));
      aged.set(i, new TimeShift(record, counters.startsIn(record), random).apply());
    }
    return aged;
  }
}
