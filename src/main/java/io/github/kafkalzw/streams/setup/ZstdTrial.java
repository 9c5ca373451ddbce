package io.github.kafkalzw.streams.setup;

import io.github.kafkalzw.batches.BatchSample;
import io.github.kafkalzw.batches.BatchSampler;
import io.github.kafkalzw.batches.Forecast;
import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.settings.LzwConfig;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells whether an input's frames would shrink further under Kafka's zstd, in batches as deep as
 * the input's own. It connects when it is first asked. Not thread-safe.
 */
public final class ZstdTrial implements Predicate<String>, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ZstdTrial.class);

  /** Less than a survey takes, since every start waits for this once for each input. */
  private static final int SAMPLE_BYTES = 2_000_000;

  /** Fewer records train a dictionary that says little of the one to come. */
  private static final int TELLING_RECORDS = 200;

  private static final double CLEARLY_LARGER = 1.2;

  private final LzwConfig config;
  private final UnaryOperator<byte[]> read;
  private @Nullable BatchSampler sampler;

  /** {@code read} gives the record that an input's value stands for. */
  public ZstdTrial(LzwConfig config, UnaryOperator<byte[]> read) {
    this.read = read;
    this.config = config;
  }

  /** False for an input that is empty or cannot be sampled: the app runs without the answer. */
  @Override
  public boolean test(String input) {
    if (config.mode() == LzwConfig.Mode.OFF) {
      return false;
    }
    try {
      if (sampler == null) {
        sampler = new BatchSampler(config.client().withoutOverrides(), SAMPLE_BYTES);
      }
      BatchSample sample = sampler.sample(input);
      if (sample.records() == 0) {
        return false;
      }
      Forecast plain = Forecast.of(sample).reading(read);
      Forecast framed =
          config.mode() == LzwConfig.Mode.DICTIONARY
              ? plain.inDictionaryMode(config.training(), config.checksum())
              : plain.inRecordMode(config.bits(), config.checksum());
      report(input, sample, framed);
      return framed.zstdPays();
    } catch (InterruptException stopping) {
      throw stopping;
    } catch (KafkaException | CodecException e) {
      LOG.warn(
          "Cannot measure whether zstd would pay on the output of {}: {}",
          input,
          AppException.rootMessage(e));
      return false;
    }
  }

  private static void report(String input, BatchSample sample, Forecast framed) {
    double now = sample.bytesPerRecord();
    double alone = framed.bytesPerRecord("none");
    double withZstd = framed.bytesPerRecord("zstd");
    LOG.info(
        "A record of {} takes {} bytes of disk. In the same batches its frame takes about {}, or {} with zstd.",
        input,
        Math.round(now),
        Math.round(alone),
        Math.round(withZstd));
    if (sample.records() >= TELLING_RECORDS && Math.min(alone, withZstd) > CLEARLY_LARGER * now) {
      LOG.warn(
          "The output of {} will probably take more disk than the input, whose batches are compressed well already. The metrics count only value bytes. For advice, run: kafka-lzw compare --topic {}",
          input,
          input);
    }
  }

  @Override
  public void close() {
    if (sampler != null) {
      sampler.close();
    }
  }
}
