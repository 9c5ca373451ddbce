package io.github.kafkalzw.analysis;

import static io.github.kafkalzw.analysis.Comparison.BATCH_SIZES;
import static java.util.Objects.requireNonNull;

import io.github.kafkalzw.dictionary.TrainingOptions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Weighs the best of our methods against Kafka's own compression, and says what to do. */
final class Advisor {
  /** A dictionary trained on less is clearly poorer than one that a topic would come to have. */
  private static final int SMALL_TRAINING_BYTES = 256 * 1024;

  private static final int DEEPEST = BATCH_SIZES.size() - 1;

  /** A method with its cell for each of the batch sizes. */
  record Candidate(Trial trial, List<Comparison.Cell> cells) {
    long bytes(int column) {
      return cells.get(column).bytes();
    }

    double saving(int column) {
      return 1 - 1 / cells.get(column).ratio();
    }

    Choice choice() {
      return trial.method().choice();
    }
  }

  private final List<Candidate> ours;
  private final List<Candidate> kafka;
  private final TrainingOptions options;
  private final long trainingBytes;
  private final @Nullable Integer kafkaBetterFrom;

  Advisor(List<Candidate> candidates, TrainingOptions options, long trainingBytes) {
    this.ours = ofKind(candidates, Method.Kind.OURS);
    this.kafka = ofKind(candidates, Method.Kind.KAFKA);
    this.options = options;
    this.trainingBytes = trainingBytes;
    this.kafkaBetterFrom = sizeFromWhich(kafka, ours);
  }

  /** For batches of unknown size. */
  Advice advise() {
    double meanGain = columns().mapToDouble(this::gainOverKafka).average().orElseThrow();
    return gainOverKafka(0) >= Choice.CLEAR_GAIN || meanGain >= Choice.LEAST_GAIN
        ? adviseUs()
        : adviseKafka();
  }

  /** For a topic whose own batches have been weighed. */
  Advice advise(Assessment assessment) {
    List<String> text = new ArrayList<>(List.of(assessment.reason()));
    Double without = assessment.bytesPerRecordWithoutLzw();
    if (without != null) {
      double saving = 1 - requireNonNull(assessment.bytesPerRecordNow()) / without;
      return advice(saving >= Choice.LEAST_GAIN, Math.max(0, saving), text, List.of());
    }
    if (assessment.verdict() == Verdict.INTERNAL) {
      return advice(false, 0, text, List.of());
    }
    if (assessment.bytesPerRecordWithLzw() == null) {
      Advice general = advise();
      text.addAll(general.text());
      return new Advice(
          general.pays(), general.saving(), kafkaBetterFrom, text, general.settings());
    }
    double now = requireNonNull(assessment.bytesPerRecordNow());
    double then =
        switch (assessment.verdict()) {
          case PAYS, MARGINAL -> assessment.bytesPerRecordWithLzw();
          case KAFKA -> requireNonNull(assessment.bytesPerRecordWithKafkaAlone());
          default -> now;
        };
    return advice(assessment.verdict().pays(), 1 - then / now, text, assessment.settings());
  }

  private Advice adviseUs() {
    List<String> text = new ArrayList<>();
    String where =
        kafkaBetterFrom == null
            ? "at every batch size measured"
            : words("in batches of fewer than %,d records", kafkaBetterFrom);
    text.add(
        words(
            "kafka-lzw pays on this data %s. With one record a batch, expect %s to save %.0f%% of the bytes sent and stored, where the best of Kafka's own compression saves %.0f%%.",
            where,
            smallest(ours, 0).choice().words(),
            100 * smallest(ours, 0).saving(0),
            100 * smallest(kafka, 0).saving(0)));
    if (kafkaBetterFrom != null) {
      text.add(
          words(
              "From %,d records a batch, Kafka's own compression does better and kafka-lzw does not pay: set %s instead.",
              kafkaBetterFrom, smallest(kafka, DEEPEST).choice().words()));
    }
    text.add(
        gains()
            + " A longer linger.ms makes batches deeper. On a topic, --topic measures the batches"
            + " that you have, and those that you could have.");

    // The best over all the sizes at which we win.
    Candidate best =
        smallest(
            ours,
            each ->
                columns()
                    .filter(column -> gainOverKafka(column) >= 0)
                    .mapToDouble(column -> Math.log((double) each.bytes(column)))
                    .sum());
    List<String> settings = best.choice().settings(options);
    Integer bestFrom = sizeFromWhich(List.of(best), List.of(smallest(ours, 0)));
    if (bestFrom != null) {
      settings.add(
          settings.size() - 1,
          words("# In batches of fewer than %,d records, set this to none.", bestFrom));
    }
    return advice(true, smallest(ours, 0).saving(0), text, settings);
  }

  private Advice adviseKafka() {
    Candidate best = smallest(kafka, DEEPEST);
    String verdict =
        words(
            "kafka-lzw does not pay on this data. Even with one record a batch it saves %.0f%%, where the best of Kafka's own compression saves %.0f%%. ",
            Math.max(0, 100 * smallest(ours, 0).saving(0)), 100 * smallest(kafka, 0).saving(0));
    if (best.saving(DEEPEST) < Choice.LEAST_GAIN_BY_KAFKA) {
      String leave = "Deep batches do not help Kafka either, so leave your clients as they are.";
      return advice(false, 0, List.of(verdict + leave), List.of());
    }
    String instead =
        words(
            "Use Kafka's own: with %,d records a batch, %s saves %.0f%%.",
            batchSize(DEEPEST), best.choice().words(), 100 * best.saving(DEEPEST));
    return advice(
        false, best.saving(0), List.of(verdict + instead), best.choice().settings(options));
  }

  private Advice advice(boolean pays, double saving, List<String> text, List<String> settings) {
    List<String> whole = new ArrayList<>(text);
    if (trainingBytes < SMALL_TRAINING_BYTES) {
      whole.add("The sample is small. A few megabytes of records would train a better dictionary.");
    }
    return new Advice(pays, saving, kafkaBetterFrom, whole, settings);
  }

  private String gains() {
    return columns()
        .filter(column -> column == 0 || batchSize(column) > batchSize(column - 1))
        .mapToObj(
            column ->
                words(
                    "%.0f%% %s in batches of %,d",
                    100 * Math.abs(gainOverKafka(column)),
                    gainOverKafka(column) < 0 ? "larger" : "smaller",
                    batchSize(column)))
        .collect(Collectors.joining(", ", "Beside Kafka's best, kafka-lzw's best is ", "."));
  }

  /** The share of the bytes of Kafka's best that we save; negative where Kafka does better. */
  private double gainOverKafka(int column) {
    return 1
        - (double) smallest(ours, column).bytes(column) / smallest(kafka, column).bytes(column);
  }

  /**
   * The batch size from which one of {@code these} is smaller than all of {@code those}, or null.
   * It bisects between the first column in which that is so and the one before it.
   */
  private static @Nullable Integer sizeFromWhich(List<Candidate> these, List<Candidate> those) {
    for (int column = 0; column <= DEEPEST; column++) {
      int at = column;
      long toBeat = smallest(those, at).bytes(at);
      List<Candidate> winners = these.stream().filter(each -> each.bytes(at) < toBeat).toList();
      if (!winners.isEmpty()) {
        int lose = at == 0 ? 0 : BATCH_SIZES.get(at - 1);
        int win = Math.min(BATCH_SIZES.get(at), these.get(0).trial().records().size());
        while (win - lose > 1) {
          int size = (lose + win) / 2;
          if (leastBytes(winners, size) < leastBytes(those, size)) {
            win = size;
          } else {
            lose = size;
          }
        }
        return win;
      }
    }
    return null;
  }

  private static long leastBytes(List<Candidate> candidates, int batchSize) {
    return candidates.stream()
        .mapToLong(each -> each.trial().bytesInBatchesOf(batchSize))
        .min()
        .orElseThrow();
  }

  /** The records in a column's batches, which a small sample cannot fill. */
  private int batchSize(int column) {
    return Math.min(BATCH_SIZES.get(column), ours.get(0).trial().records().size());
  }

  private static IntStream columns() {
    return IntStream.rangeClosed(0, DEEPEST);
  }

  private static List<Candidate> ofKind(List<Candidate> candidates, Method.Kind kind) {
    return candidates.stream().filter(each -> each.trial().method().kind() == kind).toList();
  }

  private static Candidate smallest(List<Candidate> candidates, int column) {
    return smallest(candidates, each -> (double) each.bytes(column));
  }

  private static Candidate smallest(List<Candidate> candidates, ToDoubleFunction<Candidate> size) {
    return candidates.stream().min(Comparator.comparingDouble(size)).orElseThrow();
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  static String words(String format, Object... figures) {
    return String.format(Locale.ROOT, format, figures);
  }
}
