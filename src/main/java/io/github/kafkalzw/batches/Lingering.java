package io.github.kafkalzw.batches;

import io.github.kafkalzw.batches.Arrivals.Sender;
import java.util.List;
import java.util.Optional;

/**
 * A {@link Forecast} for producers that wait for another time: the same records, batched again by
 * their timestamps. Immutable and thread-safe.
 */
public final class Lingering {
  /** It is asked for many figures, so each takes a smaller part of the sample. */
  private static final int MAX_BATCHES = 400;

  private static final int MAX_PLAIN_BYTES = 1_000_000;

  private final BatchSample sample;
  private final Arrivals arrivals;
  private final List<Sender> senders;
  private final double lengthScale;

  Lingering(BatchSample sample, Arrivals arrivals, double lengthScale) {
    this.sample = sample;
    this.arrivals = arrivals;
    this.senders = arrivals.senders();
    this.lengthScale = lengthScale;
  }

  /** Why its figures would not hold, as a clause about the topic. */
  public Optional<String> doubt() {
    return arrivals.doubt();
  }

  /** What {@link BatchSample#bytesPerRecord} would be under these two settings. */
  public double bytesPerRecord(int lingerMs, String compressionType) {
    int batchSize = BatchFilling.batchSizeOf(sample.batches());
    List<Burst> batches = Accumulator.batches(senders, lingerMs, batchSize, compressionType);
    List<Burst> measured = Forecast.thinned(batches, MAX_BATCHES, MAX_PLAIN_BYTES);
    // The records that thinning has left may be longer or shorter than the rest.
    double scale = lengthScale * Forecast.plainLength(batches) / Forecast.plainLength(measured);
    return sample.withOverhead(Forecast.bytesPerRecord(measured, scale, compressionType));
  }
}
