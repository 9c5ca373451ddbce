package io.github.kafkalzw.learning;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.frame.FrameWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A candidate dictionary, and the newest records of its sample, which its training never saw. */
public final class Candidate {
  private static final int MAX_HELD_OUT_BYTES = 128 * 1024;
  private static final int BLOCK_BYTES = 64 * 1024;

  /** What the candidate would save, as a share of the frames' bytes and of the records' bytes. */
  record Saving(double ofFrames, double ofRecords) {}

  private final int bits;
  private final Dictionary dictionary;
  private final List<byte[]> heldOut;

  /** Trains, which takes up to a second. */
  Candidate(List<byte[]> sample, TrainingOptions options) {
    long bytes = sample.stream().mapToLong(Reservoir::weight).sum();
    int split = startOfLast(sample, sample.size(), Math.min(bytes / 8, MAX_HELD_OUT_BYTES));
    this.bits = options.bits();
    this.dictionary = DictionaryTrainer.train(sample.subList(0, split), options);
    this.heldOut = sample.subList(split, sample.size());
  }

  /**
   * Drops the records from before a change in the data: those that {@code current} compresses at
   * least twice as well as the newest. They would take entries from the records that are coming.
   */
  static List<byte[]> sinceDrift(List<byte[]> sample, Dictionary current) {
    int start = startOfLast(sample, sample.size(), Reservoir.FIRST);
    int newest = startOfLast(sample, sample.size(), BLOCK_BYTES);
    double sizeNow = relativeSize(sample.subList(newest, sample.size()), current.bits(), current);
    while (start > 0) {
      int block = startOfLast(sample, start, BLOCK_BYTES);
      if (relativeSize(sample.subList(block, start), current.bits(), current) <= sizeNow / 2) {
        break;
      }
      start = block;
    }
    return sample.subList(start, sample.size());
  }

  public Dictionary dictionary() {
    return dictionary;
  }

  /** Against {@code current}, or against record mode where that is null. */
  Saving savingOver(@Nullable Dictionary current) {
    double before = relativeSize(heldOut, bits, current);
    double saved = before - relativeSize(heldOut, bits, dictionary);
    return new Saving(saved / before, saved);
  }

  private static double relativeSize(
      List<byte[]> records, int bits, @Nullable Dictionary dictionary) {
    var frames = new FrameWriter(bits, false, Reservoir.MAX_RECORD_BYTES);
    long recordBytes = 0;
    long frameBytes = 0;
    for (byte[] record : records) {
      recordBytes += record.length;
      frameBytes +=
          (dictionary == null ? frames.write(record) : frames.write(record, dictionary)).length;
    }
    return (double) frameBytes / recordBytes;
  }

  /** The index from which the records up to {@code end} weigh {@code bytes}, or 0. */
  private static int startOfLast(List<byte[]> records, int end, long bytes) {
    int start = end;
    for (long left = bytes; start > 0 && left > 0; left -= Reservoir.weight(records.get(start))) {
      start--;
    }
    return start;
  }
}
