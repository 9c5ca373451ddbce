package io.github.kafkalzw.batches;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.frame.FrameWriter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.record.internal.DefaultRecordBatch;

/**
 * What a sampled topic would take if its producers wrote other values, or compressed otherwise, in
 * the same batches with the same keys and headers. Only batches that were {@linkplain BatchFilling
 * full} are filled up again. The older half of the sample is for training, and batches of the later
 * half are written again. Immutable and thread-safe.
 */
public final class Forecast {
  /** More than these, spread over the later half, cost time and change no figure. */
  private static final int MAX_BURSTS = 1_000;

  private static final int MAX_PLAIN_BYTES = 2_000_000;

  /** zstd costs every reader some time, and shuts out the few that lack it. */
  private static final double ZSTD_MUST_SAVE = 0.03;

  private final BatchSample sample;
  private final List<StoredBatch> older;
  private final List<Burst> measured;

  /** The mean length of all sampled records over that of the measured ones. */
  private final double lengthScale;

  /** From a value as it is held here to the record that it stands for. */
  private final UnaryOperator<byte[]> read;

  private Forecast(
      BatchSample sample,
      List<StoredBatch> older,
      List<Burst> measured,
      double lengthScale,
      UnaryOperator<byte[]> read) {
    this.read = read;
    this.sample = sample;
    this.older = older;
    this.measured = measured;
    this.lengthScale = lengthScale;
  }

  /** With the values as they are. Every figure is NaN where the sample has no record. */
  public static Forecast of(BatchSample sample) {
    List<StoredBatch> batches = new ArrayList<>(sample.batches());
    int middle = cutInHalves(batches);
    List<Burst> later = BatchFilling.burstsOf(batches.subList(middle, batches.size()));
    List<Burst> measured = thinned(later);
    double lengthScale =
        sample.plainBytesPerRecord() / perRecord(measured, b -> (double) b.plainBytes());
    return new Forecast(
        sample, batches.subList(0, middle), measured, lengthScale, UnaryOperator.identity());
  }

  /**
   * For values that are frames already: the next change, and its training, get what {@code read}
   * makes of them. They are read one at a time, since together the records could fill the heap.
   */
  public Forecast reading(UnaryOperator<byte[]> read) {
    return new Forecast(sample, older, measured, lengthScale, read);
  }

  /** The same, with each value that is not null changed. */
  public Forecast withValues(UnaryOperator<byte[]> change) {
    return new Forecast(
        sample,
        older,
        measured.stream()
            .map(burst -> burst.withValues(value -> change.apply(read.apply(value))))
            .toList(),
        lengthScale,
        UnaryOperator.identity());
  }

  /** With the values in dictionary mode, against a dictionary that it trains on the older half. */
  public Forecast inDictionaryMode(TrainingOptions options, boolean checksum) {
    Dictionary dictionary = DictionaryTrainer.train(trainingRecords(), options);
    FrameWriter writer = new FrameWriter(options.bits(), checksum, FrameWriter.MAX_LIMIT);
    return withValues(value -> writer.write(value, dictionary));
  }

  public Forecast inRecordMode(int bits, boolean checksum) {
    return withValues(new FrameWriter(bits, checksum, FrameWriter.MAX_LIMIT)::write);
  }

  /** What {@link BatchSample#bytesPerRecord} would be under that {@code compression.type}. */
  public double bytesPerRecord(String compressionType) {
    int header = DefaultRecordBatch.RECORD_BATCH_OVERHEAD;
    return sample.withOverhead(
        perRecord(
            measured, burst -> header + lengthScale * (burst.bytes(compressionType) - header)));
  }

  /** Whether zstd makes these batches clearly smaller than no compression. False without any. */
  public boolean zstdPays() {
    return pays("zstd");
  }

  /** The same for any {@code compression.type}. */
  public boolean pays(String compressionType) {
    return bytesPerRecord(compressionType) < (1 - ZSTD_MUST_SAVE) * bytesPerRecord("none");
  }

  private List<byte[]> trainingRecords() {
    List<byte[]> records = new ArrayList<>();
    long room = DictionaryTrainer.MAX_SAMPLE_BYTES;
    for (Iterator<byte[]> values = BatchSample.valuesOf(older).iterator();
        room > 0 && values.hasNext(); ) {
      byte[] record = read.apply(values.next());
      if (record.length <= DictionaryTrainer.MAX_SAMPLE_BYTES) {
        records.add(record);
        room -= record.length;
      }
    }
    return records;
  }

  private static double perRecord(List<Burst> bursts, ToDoubleFunction<Burst> bytes) {
    return bursts.stream().mapToDouble(burst -> burst.weight() * bytes.applyAsDouble(burst)).sum()
        / bursts.stream().mapToDouble(burst -> burst.weight() * burst.records()).sum();
  }

  /**
   * Returns the index of the later half's first batch. A batch in the middle is split only where it
   * holds most of the sample, since its halves compress worse than the whole.
   */
  private static int cutInHalves(List<StoredBatch> batches) {
    long total = batches.stream().mapToLong(stored -> stored.batch().plainBytes()).sum();
    long before = 0;
    for (int i = 0; i < batches.size(); i++) {
      StoredBatch stored = batches.get(i);
      long own = stored.batch().plainBytes();
      if (2 * (before + own) > total) {
        if (4 * own > 3 * total && stored.records() > 1) {
          batches.set(i, stored.part(0, stored.records() / 2));
          batches.add(i + 1, stored.part(stored.records() / 2, stored.records()));
          return i + 1;
        }
        return i + 1 < batches.size() && 2 * before + own < total ? i + 1 : i;
      }
      before += own;
    }
    return 0;
  }

  /**
   * Picks by the golden ratio, which spreads evenly and keeps step with no pattern in the batches,
   * such as partitions that take turns.
   */
  private static List<Burst> thinned(List<Burst> bursts) {
    double plainBytes = bursts.stream().mapToDouble(Burst::plainBytes).sum();
    double share = Math.min((double) MAX_BURSTS / bursts.size(), MAX_PLAIN_BYTES / plainBytes);
    double goldenRatio = (1 + Math.sqrt(5)) / 2;
    List<Burst> kept = new ArrayList<>();
    for (int i = 0; i < bursts.size(); i++) {
      if ((i * goldenRatio) % 1 < share) {
        kept.add(bursts.get(i));
      }
    }
    return kept;
  }
}
