package io.github.kafkalzw.analysis;

import static io.github.kafkalzw.analysis.Advisor.words;

import io.github.kafkalzw.batches.Batch;
import io.github.kafkalzw.batches.BatchSample;
import io.github.kafkalzw.batches.Forecast;
import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.settings.LzwConfig.Mode;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Weighs every {@link Choice} in a topic's own batches, for {@code survey} and {@code compare}. */
final class Appraisal {
  /** Frames are looked for among so many of the latest values. */
  private static final int LATEST_VALUES = 1_000;

  /** Random bytes start like a frame in about one value of a hundred. */
  private static final double SHARE_OF_FRAMES = 0.10;

  private record Outcome(Choice choice, double bytesPerRecord) {}

  private final String topic;
  private final BatchSample sample;
  private final TrainingOptions options;
  private final double now;

  private Appraisal(String topic, BatchSample sample, TrainingOptions options) {
    this.topic = topic;
    this.sample = sample;
    this.options = options;
    this.now = sample.bytesPerRecord();
  }

  static Assessment of(String topic, BatchSample sample, TrainingOptions options) {
    if (sample.records() == 0) {
      return sample.passedOverLarge()
          ? Assessment.without(topic, Verdict.LARGE, Assessment.TOO_LARGE)
          : Assessment.without(topic, Verdict.EMPTY, "No committed record was found in it.");
    }
    Appraisal appraisal = new Appraisal(topic, sample, options);
    List<byte[]> values = sample.values();
    if (areFrames(values)) {
      return appraisal.asItIs(Verdict.FRAMES, "It already holds kafka-lzw's frames.");
    }
    long bytes = Sample.bytesOf(values);
    if ((values.size() < Comparison.MIN_RECORDS || bytes < Comparison.MIN_BYTES)
        && bytes < DictionaryTrainer.MAX_SAMPLE_BYTES) {
      return appraisal.asItIs(
          Verdict.SMALL,
          words(
              "It has too little to measure: that takes %,d values and %,d bytes.",
              Comparison.MIN_RECORDS, Comparison.MIN_BYTES));
    }
    return appraisal.weigh();
  }

  private Assessment weigh() {
    Forecast plain = Forecast.of(sample);
    Forecast dictionary = plain.inDictionaryMode(options, false);
    Outcome kafka = best(Batch.COMPRESSION_TYPES.stream().map(type -> outcome(null, plain, type)));
    Outcome ours =
        best(
            Stream.of(
                outcome(Mode.DICTIONARY, dictionary, "none"),
                outcome(Mode.DICTIONARY, dictionary, "zstd"),
                outcome(Mode.RECORD, plain.inRecordMode(options.bits(), false), "none")));
    double gain = 1 - ours.bytesPerRecord() / Math.min(now, kafka.bytesPerRecord());
    if (gain >= Choice.LEAST_GAIN) {
      Verdict verdict = gain >= Choice.CLEAR_GAIN ? Verdict.PAYS : Verdict.MARGINAL;
      String reason =
          words(
              "kafka-lzw pays%s: in %s, %s. The best of Kafka's own compression (%s) takes %,.1f.",
              verdict == Verdict.PAYS ? "" : " a little",
              ours.choice().words(),
              change(ours),
              kafka.choice().compressionType(),
              kafka.bytesPerRecord());
      return assessment(verdict, reason, kafka, ours, ours);
    }
    String doesNotPay =
        words(
            "kafka-lzw does not pay: with it a record takes %,.1f bytes. ", ours.bytesPerRecord());
    // The later half may compress better than the whole, which is no merit of another codec.
    double unchanged = Math.min(now, plain.bytesPerRecord(sample.compressionType()));
    if (kafka.bytesPerRecord() <= (1 - Choice.LEAST_GAIN_BY_KAFKA) * unchanged) {
      String instead = words("With %s alone, %s.", kafka.choice().words(), change(kafka));
      return assessment(Verdict.KAFKA, doesNotPay + instead, kafka, ours, kafka);
    }
    String leave = words("It takes %,.1f now, so leave your clients as they are.", now);
    return assessment(Verdict.KEEP, doesNotPay + leave, kafka, ours, null);
  }

  private String change(Outcome outcome) {
    return words(
        "a record takes %,.1f bytes in place of %,.1f, which saves %.0f%%",
        outcome.bytesPerRecord(), now, 100 * (1 - outcome.bytesPerRecord() / now));
  }

  private Assessment asItIs(Verdict verdict, String reason) {
    return assessment(verdict, reason, null, null, null);
  }

  private Assessment assessment(
      Verdict verdict,
      String reason,
      @Nullable Outcome kafka,
      @Nullable Outcome ours,
      @Nullable Outcome advised) {
    double saved = advised == null ? 0 : now - advised.bytesPerRecord();
    return new Assessment(
        topic,
        verdict,
        reason,
        sample.records(),
        rounded(sample.recordsPerBatch()),
        sample.compressionType(),
        rounded(now),
        kafka == null ? null : rounded(kafka.bytesPerRecord()),
        ours == null ? null : rounded(ours.bytesPerRecord()),
        Math.round(sample.recordsPerDay()),
        sample.activity().period().toSeconds(),
        ours == null ? null : Math.round(saved * sample.recordsPerDay()),
        ours == null ? null : Math.round(saved * sample.recordsHeld()),
        advised == null ? List.of() : advised.choice().settings(options.bits()));
  }

  private static Outcome outcome(@Nullable Mode mode, Forecast forecast, String compressionType) {
    return new Outcome(new Choice(mode, compressionType), forecast.bytesPerRecord(compressionType));
  }

  private static Outcome best(Stream<Outcome> outcomes) {
    return outcomes.min(Comparator.comparingDouble(Outcome::bytesPerRecord)).orElseThrow();
  }

  private static double rounded(double figure) {
    return Math.round(100 * figure) / 100.0;
  }

  /** By their first bytes alone, so that no right on the dictionary topic is needed. */
  private static boolean areFrames(List<byte[]> values) {
    List<byte[]> latest = values.subList(Math.max(0, values.size() - LATEST_VALUES), values.size());
    return latest.stream().filter(Appraisal::isFrame).count() > SHARE_OF_FRAMES * latest.size();
  }

  private static boolean isFrame(byte[] value) {
    try {
      FrameHeader header = FrameHeader.of(value, 0, value.length);
      return header.checksummed()
          || header.mode() == FrameHeader.Mode.DICTIONARY
          || header.mode() == FrameHeader.Mode.RECORD;
    } catch (CodecException notAFrame) {
      return false;
    }
  }
}
