package io.github.kafkalzw.dictionary;

import java.util.ArrayList;
import java.util.List;

/** Grows a dictionary on sample records and freezes it. */
public final class DictionaryTrainer {
  public static final int MAX_SAMPLE_BYTES = 4_000_000;
  static final int PASSES = Integer.getInteger("passes", 4);
  static final int MIN = Integer.getInteger("min", 3);
  static final int MID = Integer.getInteger("mid", 3);
  static final int REC = Integer.getInteger("rec", 0);
  static final int REP = Integer.getInteger("rep", 1);

  private DictionaryTrainer() {}

  public static Dictionary train(List<byte[]> all, int bits) {
    List<byte[]> records = new ArrayList<>();
    int bytes = 0;
    for (byte[] r : all) {
      if (bytes + r.length > MAX_SAMPLE_BYTES) break;
      records.add(r);
      bytes += r.length;
    }
    GrowingForest forest = new GrowingForest(Math.min(4 * bytes + 1024, (1 << bits) + 900_000));
    RepeatFinder finder = REP == 1 ? new RepeatFinder() : null;
    for (int pass = 0; pass <= PASSES; pass++) {
      forest.resetCounts();
      int number = 0;
      for (byte[] r : records) {
        forest.parse(
            r,
            ++number,
            4 + (int) (REC * 4 * Math.pow(1.0 * number / records.size(), 2)),
            pass < PASSES,
            finder);
      }
      forest.sumVisits();
      forest.prune(1 << bits, pass < PASSES - 1 ? MID : MIN);
    }
    return Dictionary.of(new Forest(bits, finder != null, 128, 0, forest.freeze(4 + REC * 4 / 3)));
  }
}
