package io.github.kafkalzw.analysis;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.github.luben.zstd.ZstdException;
import io.github.kafkalzw.batches.Batch;
import io.github.kafkalzw.container.FileCodec;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Our two modes beside other codecs and Kafka's own, on records that no dictionary was trained on.
 * The components' names are the fields of {@code compare --json}.
 *
 * @param originalBytes the size of the measured records
 * @param valueRatioWithVersion2 of dictionary mode; null where the trainer would keep version 1
 * @param assessment what a survey says of the topic; null for a file
 */
public record Comparison(
    String source,
    int bits,
    int trainingRecords,
    long trainingBytes,
    int measuredRecords,
    long originalBytes,
    int dictionaryEntries,
    int dictionaryBytes,
    List<Row> methods,
    @Nullable Double valueRatioWithVersion2,
    Advice advice,
    @JsonUnwrapped @Nullable Assessment assessment) {

  public static final List<Integer> BATCH_SIZES = List.of(1, 10, 100, 1_000);

  private static final List<FileCodec> CLASSIC =
      List.of(FileCodec.LZ78, FileCodec.HUFFMAN, FileCodec.KEYWORD);

  /** How often {@link #run} reports progress: for training, each method, and the timing. */
  public static final int STEPS = 1 + 4 + CLASSIC.size() + Batch.COMPRESSION_TYPES.size() + 1;

  /** With fewer, the held-out half would not fill one batch of 100. */
  static final int MIN_RECORDS = 200;

  static final int MIN_BYTES = 10_000;
  private static final int ZSTD_LEVEL = 3;

  /**
   * One method's results.
   *
   * @param valueRatio on the values alone, without Kafka's overhead; null for Kafka's own methods
   */
  public record Row(String name, @Nullable Double valueRatio, List<Cell> batches) {}

  /**
   * One method in batches of one size. Speeds are megabytes of original values a second.
   *
   * @param ratio the bytes of uncompressed batches of that size over {@code bytes}
   */
  public record Cell(
      int batchSize,
      long bytes,
      double ratio,
      double compressMBPerSecond,
      double decompressMBPerSecond) {}

  /**
   * Trains on the sample's first half and measures on the second.
   *
   * @param timing how long the speeds are measured, all together
   * @throws SampleException if the sample is too small
   */
  public static Comparison run(
      Sample sample, TrainingOptions options, Duration timing, Runnable onStep) {
    return run(sample, null, options, timing, onStep);
  }

  /** The same, with the advice that a survey gives for the topic's own batches. */
  public static Comparison run(
      TopicSample sample, TrainingOptions options, Duration timing, Runnable onStep) {
    Assessment assessment;
    try (Proof proof = new Proof(sample.config())) {
      assessment = Appraisal.of(sample.topic(), sample.batches(), options, proof, new Version2());
    }
    return run(sample.values(), assessment, options, timing, onStep);
  }

  private static Comparison run(
      Sample sample,
      @Nullable Assessment assessment,
      TrainingOptions options,
      Duration timing,
      Runnable onStep) {
    sample.require(MIN_RECORDS, MIN_BYTES);
    List<byte[]> training = sample.training();
    List<byte[]> heldOut = sample.heldOut();
    Dictionary dictionary = DictionaryTrainer.train(training, options);
    List<Trial> trials = new ArrayList<>();
    List<List<BatchTrial>> grid = new ArrayList<>();
    try (ZstdWithDictionary zstd = new ZstdWithDictionary(zstdDictionary(training), ZSTD_LEVEL)) {
      onStep.run();
      for (Method method : methods(dictionary, zstd)) {
        Trial trial = Trial.of(method, heldOut);
        trials.add(trial);
        grid.add(BATCH_SIZES.stream().map(size -> new BatchTrial(trial, size)).toList());
        onStep.run();
      }
      // In rounds, so that cold code or a busy moment does not fall on one method alone.
      Stopwatch.repeatFor(timing, () -> grid.forEach(row -> row.forEach(BatchTrial::timeOnce)));
      onStep.run();
    }
    List<Row> rows = new ArrayList<>();
    List<Advisor.Candidate> candidates = new ArrayList<>();
    for (int i = 0; i < trials.size(); i++) {
      Trial trial = trials.get(i);
      List<Cell> cells = grid.get(i).stream().map(BatchTrial::result).toList();
      boolean perRecord = trial.method().kind() != Method.Kind.KAFKA;
      rows.add(new Row(trial.method().name(), perRecord ? trial.valueRatio() : null, cells));
      candidates.add(new Advisor.Candidate(trial, cells));
    }
    Advisor advisor = new Advisor(candidates, options, Sample.bytesOf(training));
    Advice advice = assessment == null ? advisor.advise() : advisor.advise(assessment);
    Optional<Double> second =
        Version2.beside(dictionary, options, each -> DictionaryTrainer.train(training, each))
            .map(each -> Trial.of(Method.dictionaryMode(each), heldOut).valueRatio());
    if (assessment == null) {
      double bytes = 1 / trials.get(0).valueRatio();
      advice =
          advice.and(
              Version2.describe(
                  options, bytes, 1 / second.orElse(Double.NaN), "dictionary mode's values", ""));
    }
    return new Comparison(
        sample.source(),
        options.bits(),
        training.size(),
        Sample.bytesOf(training),
        heldOut.size(),
        Sample.bytesOf(heldOut),
        dictionary.entries(),
        dictionary.fileBytes(),
        rows,
        second.orElse(null),
        advice,
        assessment);
  }

  private static List<Method> methods(Dictionary dictionary, ZstdWithDictionary zstd) {
    return Stream.of(
            Stream.of(
                Method.dictionaryMode(dictionary),
                Method.recordMode(dictionary.bits()),
                Method.zstdWithDictionary(zstd)),
            CLASSIC.stream().map(codec -> Method.classic(codec, dictionary.bits())),
            Batch.COMPRESSION_TYPES.stream().map(Method::kafka),
            Stream.of(Method.dictionaryMode(dictionary).under("zstd")))
        .flatMap(methods -> methods)
        .toList();
  }

  /** Where zstd's trainer finds nothing to learn from, zstd runs with an empty dictionary. */
  private static byte[] zstdDictionary(List<byte[]> training) {
    try {
      return ZstdWithDictionary.train(training, ZSTD_LEVEL);
    } catch (ZstdException nothingToLearn) {
      return new byte[0];
    }
  }
}
