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
 * half are written again. Not thread-safe.
 */
public final class Forecast {
  /** More than these, spread over the later half, cost time and change no figure. */
  private static final int MAX_BURSTS = 1_000;

  private static final int MAX_PLAIN_BYTES = 2_000_000;

  /** zstd costs every reader some time, and shuts out the few that lack it. */
  private static final double ZSTD_MUST_SAVE = 0.03;

  private final BatchSample sample;
  private final List<StoredBatch> older;
  private final List<StoredBatch> later;
  private final UnaryOperator<byte[]> change;

  /** Some of {@link #later}, with {@link #change} applied. */
  private final List<Burst> measured;

  /** The mean length of all sampled records over that of the measured ones. */
  private final double lengthScale;

  /** From a value as it is held here to the record that it stands for. */
  private final UnaryOperator<byte[]> read;

  private Forecast(
      BatchSample sample,
      List<StoredBatch> older,
      List<StoredBatch> later,
      UnaryOperator<byte[]> change,
      List<Burst> measured,
      double lengthScale,
      UnaryOperator<byte[]> read) {
    this.read = read;
    this.sample = sample;
    this.older = older;
    this.later = later;
    this.change = change;
    this.measured = measured;
    this.lengthScale = lengthScale;
  }

  /** With the values as they are. Every figure is NaN where the sample has no record. */
  public static Forecast of(BatchSample sample) {
    List<StoredBatch> batches = new ArrayList<>(sample.batches());
    int middle = cutInHalves(batches);
    List<StoredBatch> later =
        batches.stream().skip(middle).filter(stored -> stored.weight() > 0).toList();
    List<Burst> measured = thinned(BatchFilling.burstsOf(later), MAX_BURSTS, MAX_PLAIN_BYTES);
    double lengthScale = sample.plainBytesPerRecord() / plainLength(measured);
    UnaryOperator<byte[]> same = UnaryOperator.identity();
    return new Forecast(
        sample, batches.subList(0, middle), later, same, measured, lengthScale, same);
  }

  /**
   * For values that are frames already: the next change, and its training, get what {@code read}
   * makes of them. They are read one at a time, since together the records could fill the heap.
   */
  public Forecast reading(UnaryOperator<byte[]> read) {
    return new Forecast(sample, older, later, change, measured, lengthScale, read);
  }

  /** The same, with each value that is not null changed. */
  public Forecast withValues(UnaryOperator<byte[]> next) {
    return new Forecast(
        sample,
        older,
        later,
        value -> next.apply(read.apply(change.apply(value))),
        measured.stream()
            .map(burst -> burst.withValues(value -> next.apply(read.apply(value))))
            .toList(),
        lengthScale,
        UnaryOperator.identity());
  }

  /** A dictionary from the older half. */
  public Dictionary train(TrainingOptions options) {
    return DictionaryTrainer.train(trainingRecords(), options);
  }

  /** With the values in dictionary mode, against a dictionary that it {@link #train}s. */
  public Forecast inDictionaryMode(TrainingOptions options, boolean checksum) {
    return inDictionaryMode(train(options), checksum);
  }

  public Forecast inDictionaryMode(Dictionary dictionary, boolean checksum) {
    FrameWriter writer = new FrameWriter(dictionary.bits(), checksum, FrameWriter.MAX_LIMIT);
    return withValues(value -> writer.write(value, dictionary));
  }

  public Forecast inRecordMode(int bits, boolean checksum) {
    return withValues(new FrameWriter(bits, checksum, FrameWriter.MAX_LIMIT)::write);
  }

  /** What {@link BatchSample#bytesPerRecord} would be under that {@code compression.type}. */
  public double bytesPerRecord(String compressionType) {
    return sample.withOverhead(bytesPerRecord(measured, lengthScale, compressionType));
  }

  /** For the same values under another {@code linger.ms}. The sample must have a record. */
  public Lingering lingering() {
    double laterLength = plainLength(later.stream().map(b -> Burst.of(List.of(b), 0)).toList());
    return new Lingering(
        sample, Arrivals.of(later, change, sample), sample.plainBytesPerRecord() / laterLength);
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

  /** As if their records were {@code lengthScale} times as long. */
  static double bytesPerRecord(List<Burst> bursts, double lengthScale, String compressionType) {
    int header = DefaultRecordBatch.RECORD_BATCH_OVERHEAD;
    return perRecord(
        bursts, burst -> header + lengthScale * (burst.bytes(compressionType) - header));
  }

  static double plainLength(List<Burst> bursts) {
    return perRecord(bursts, burst -> (double) burst.plainBytes());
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
  static List<Burst> thinned(List<Burst> bursts, int maxBursts, int maxPlainBytes) {
    double plainBytes = bursts.stream().mapToDouble(Burst::plainBytes).sum();
    double share = Math.min((double) maxBursts / bursts.size(), maxPlainBytes / plainBytes);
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
