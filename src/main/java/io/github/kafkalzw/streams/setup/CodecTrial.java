package io.github.kafkalzw.streams.setup;

import io.github.kafkalzw.batches.BatchSample;
import io.github.kafkalzw.batches.BatchSampler;
import io.github.kafkalzw.batches.Forecast;
import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.settings.LzwConfig;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the {@code compression.type} under which an input's frames would shrink further, in batches
 * as deep as the input's own. That is zstd only where the input has it, and so its readers too;
 * else it is gzip, which every client has. It connects when it is first asked. Not thread-safe.
 */
public final class CodecTrial implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CodecTrial.class);

  /** Less than a survey takes, since every start waits for this once for each input. */
  private static final int SAMPLE_BYTES = 2_000_000;

  /** Fewer records train a dictionary that says little of the one to come. */
  private static final int TELLING_RECORDS = 200;

  private static final double CLEARLY_LARGER = 1.2;

  private final LzwConfig config;
  private final UnaryOperator<byte[]> read;
  private @Nullable BatchSampler sampler;

  /** {@code read} gives the record that an input's value stands for. */
  public CodecTrial(LzwConfig config, UnaryOperator<byte[]> read) {
    this.read = read;
    this.config = config;
  }

  /** Nothing also for an input that is empty or cannot be sampled: the app runs without it. */
  public Optional<String> codecThatPays(String input) {
    return config.mode() == LzwConfig.Mode.OFF
        ? Optional.empty()
        : measure(input, sample -> codecThatPays(input, sample));
  }

  /** Whether the input is known to be in zstd batches. */
  public boolean hasZstd(String input) {
    return measure(input, sample -> Optional.of(isZstd(sample))).orElse(false);
  }

  private Optional<String> codecThatPays(String input, BatchSample sample) {
    Forecast plain = Forecast.of(sample).reading(read);
    Forecast framed =
        config.mode() == LzwConfig.Mode.DICTIONARY
            ? plain.inDictionaryMode(config.training(), config.checksum())
            : plain.inRecordMode(config.bits(), config.checksum());
    String codec = isZstd(sample) ? "zstd" : "gzip";
    report(input, sample, framed, codec);
    return Optional.of(codec).filter(framed::pays);
  }

  private static boolean isZstd(BatchSample sample) {
    return sample.compressionType().equals("zstd");
  }

  private <T> Optional<T> measure(String input, Function<BatchSample, Optional<T>> measurement) {
    try {
      if (sampler == null) {
        sampler = new BatchSampler(config.client().withoutOverrides(), SAMPLE_BYTES);
      }
      BatchSample sample = sampler.sample(input).asWrittenNow();
      return sample.records() == 0 ? Optional.empty() : measurement.apply(sample);
    } catch (InterruptException stopping) {
      throw stopping;
    } catch (KafkaException | CodecException e) {
      LOG.warn(
          "Cannot measure which compression suits the output of {}: {}",
          input,
          AppException.rootMessage(e));
      return Optional.empty();
    }
  }

  private static void report(String input, BatchSample sample, Forecast framed, String codec) {
    double now = sample.bytesPerRecord();
    double alone = framed.bytesPerRecord("none");
    double packed = framed.bytesPerRecord(codec);
    LOG.info(
        "A record of {} takes {} bytes of disk. In the same batches its frame takes about {}, or {} with {}.",
        input,
        Math.round(now),
        Math.round(alone),
        Math.round(packed),
        codec);
    if (sample.records() >= TELLING_RECORDS && Math.min(alone, packed) > CLEARLY_LARGER * now) {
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
