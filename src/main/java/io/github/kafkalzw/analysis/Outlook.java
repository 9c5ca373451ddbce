package io.github.kafkalzw.analysis;

import static io.github.kafkalzw.analysis.Advisor.words;
import static io.github.kafkalzw.analysis.Assessment.Draft.rounded;

import io.github.kafkalzw.batches.Batch;
import io.github.kafkalzw.batches.BatchSample;
import io.github.kafkalzw.batches.Forecast;
import io.github.kafkalzw.batches.Lingering;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.settings.LzwConfig.Mode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a sample of plain records would take under each {@link Choice}. Not thread-safe. */
final class Outlook {
  private static final List<Integer> LINGERS_MS = List.of(100, 1_000);

  record Outcome(Choice choice, double bytesPerRecord) {}

  private final Forecast plain;
  private final TrainingOptions options;
  private final Dictionary dictionary;
  private final Forecast framed;
  private final List<Outcome> ofKafka;
  private final Outcome kafka;

  Outlook(BatchSample sample, TrainingOptions options) {
    this.plain = Forecast.of(sample);
    this.options = options;
    this.dictionary = plain.train(options);
    this.framed = plain.inDictionaryMode(dictionary, false);
    this.ofKafka = ofKafka(plain).toList();
    this.kafka = best(ofKafka.stream());
  }

  static Outcome bestOfKafka(Forecast plain) {
    return best(ofKafka(plain));
  }

  /** With plain values, of which these shares lie under each {@code compression.type}. */
  double withKafkaAlone(Map<String, Double> shares) {
    return ofKafka.stream()
        .mapToDouble(
            each ->
                each.bytesPerRecord() * shares.getOrDefault(each.choice().compressionType(), 0.0))
        .sum();
  }

  Forecast plain() {
    return plain;
  }

  /** With a dictionary from the sample's older half. */
  Forecast framed() {
    return framed;
  }

  Outcome kafka() {
    return kafka;
  }

  Outcome ours() {
    return best(
        Stream.of(
            outcome(Mode.DICTIONARY, framed, "none"),
            outcome(Mode.DICTIONARY, framed, "zstd"),
            outcome(Mode.RECORD, plain.inRecordMode(options.bits(), false), "none")));
  }

  /** Under the best of these values of {@code compression.type}; NaN if there is no version 2. */
  double withVersion2(String... compressionTypes) {
    return Version2.beside(dictionary, options, plain::train).stream()
        .map(second -> plain.inDictionaryMode(second, false))
        .flatMapToDouble(next -> Stream.of(compressionTypes).mapToDouble(next::bytesPerRecord))
        .min()
        .orElse(Double.NaN);
  }

  /** Gives the draft its figures for longer waits, or else the cause why there are none. */
  void addLinger(Assessment.Draft draft) {
    Lingering alone = plain.lingering();
    Optional<String> doubt = alone.doubt();
    if (doubt.isPresent()) {
      draft.say("There is no figure for another linger.ms, since " + doubt.get() + ".");
      return;
    }
    Lingering withLzw = framed.lingering();
    List<Assessment.Linger> figures = new ArrayList<>();
    for (int ms : LINGERS_MS) {
      // In deeper batches zstd is the best or close to it.
      double kafkaAlone = least(alone, ms, kafka.choice().compressionType(), "zstd");
      figures.add(new Assessment.Linger(ms, kafkaAlone, least(withLzw, ms, "none", "zstd")));
    }
    draft.linger = List.copyOf(figures);
    draft.say(
        words(
            "With linger.ms=%d a record would take %,.1f bytes under Kafka's compression alone and %,.1f with kafka-lzw; with linger.ms=%d, %,.1f and %,.1f.",
            figures.stream()
                .flatMap(
                    each ->
                        Stream.<Object>of(
                            each.ms(),
                            each.bytesPerRecordWithKafkaAlone(),
                            each.bytesPerRecordWithLzw()))
                .toArray()));
  }

  private static double least(Lingering forecast, int ms, String... compressionTypes) {
    return rounded(
        Stream.of(compressionTypes)
            .distinct()
            .mapToDouble(type -> forecast.bytesPerRecord(ms, type))
            .min()
            .orElseThrow());
  }

  private static Stream<Outcome> ofKafka(Forecast plain) {
    return Batch.COMPRESSION_TYPES.stream().map(type -> outcome(null, plain, type));
  }

  private static Outcome outcome(@Nullable Mode mode, Forecast forecast, String compressionType) {
    return new Outcome(new Choice(mode, compressionType), forecast.bytesPerRecord(compressionType));
  }

  private static Outcome best(Stream<Outcome> outcomes) {
    return outcomes.min(Comparator.comparingDouble(Outcome::bytesPerRecord)).orElseThrow();
  }
}
