package io.github.kafkalzw.analysis;

import static io.github.kafkalzw.analysis.Advisor.words;

import io.github.kafkalzw.analysis.Outlook.Outcome;
import io.github.kafkalzw.batches.BatchSample;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import java.util.List;

/** Gives a sampled topic its verdict, for {@code survey} and {@code compare}. */
final class Appraisal {
  private static final String ENOUGH =
      "If records may wait for %,d ms, Kafka's compression alone does about as well as kafka-lzw does without waiting.";

  private final BatchSample sample;
  private final TrainingOptions options;
  private final Assessment.Draft draft;
  private final Outlook outlook;
  private final double now;

  /** What savings start from. The later half may compress better, which is no setting's merit. */
  private final double unchanged;

  private Appraisal(BatchSample sample, TrainingOptions options, Assessment.Draft draft) {
    this.sample = sample;
    this.options = options;
    this.draft = draft;
    this.outlook = new Outlook(sample, options);
    this.now = sample.bytesPerRecord();
    this.unchanged = Math.min(now, outlook.withKafkaAlone(sample.sharesOfCompressionTypes()));
  }

  /** {@code proof} is asked only about a topic that holds frames. */
  static Assessment of(
      String topic, BatchSample found, TrainingOptions options, Proof proof, Version2 version2) {
    if (found.records() == 0) {
      return found.passedOverLarge()
          ? Assessment.without(topic, Verdict.LARGE, Assessment.TOO_LARGE)
          : Assessment.without(topic, Verdict.EMPTY, "No committed record was found in it.");
    }
    BatchSample sample = found.asWrittenNow();
    List<byte[]> values = sample.values();
    if (InternalTopics.isOurs(topic, values)) {
      return Assessment.without(topic, Verdict.INTERNAL, InternalTopics.OURS);
    }
    Assessment.Draft draft = new Assessment.Draft(topic, sample);
    Verdict verdict;
    if (Proof.areFrames(sample.presentValues())) {
      proof.add(sample, options, version2, draft.say("It already holds kafka-lzw's frames."));
      verdict = Verdict.FRAMES;
    } else if (isEnough(values)) {
      verdict = new Appraisal(sample, options, draft).weigh(version2);
    } else {
      String reason = "It has too little to measure: that takes %,d values and %,d bytes.";
      return draft
          .say(words(reason, Comparison.MIN_RECORDS, Comparison.MIN_BYTES))
          .as(Verdict.SMALL);
    }
    if (sample.hasChanged()) {
      draft.say("Its producers have changed how they write, and only what came since counts.");
    }
    sample.activity().doubt().ifPresent(draft::say);
    return draft.as(verdict);
  }

  /** To train on one half, and measure on the other. */
  static boolean isEnough(List<byte[]> values) {
    long bytes = Sample.bytesOf(values);
    return (values.size() >= Comparison.MIN_RECORDS && bytes >= Comparison.MIN_BYTES)
        || bytes >= DictionaryTrainer.MAX_SAMPLE_BYTES;
  }

  private Verdict weigh(Version2 version2) {
    Outcome kafka = outlook.kafka();
    Outcome ours = outlook.ours();
    draft.withKafkaAlone = kafka.bytesPerRecord();
    draft.withLzw = ours.bytesPerRecord();
    double byKafka = Math.max(0, unchanged - kafka.bytesPerRecord());
    double gain = 1 - ours.bytesPerRecord() / Math.min(now, kafka.bytesPerRecord());
    Verdict verdict;
    if (gain >= Choice.LEAST_GAIN) {
      verdict = gain >= Choice.CLEAR_GAIN ? Verdict.PAYS : Verdict.MARGINAL;
      draft.savedByKafka = byKafka;
      adviseUs(verdict, ours, kafka);
    } else {
      verdict = byKafka >= Choice.LEAST_GAIN_BY_KAFKA * unchanged ? Verdict.KAFKA : Verdict.KEEP;
      adviseKafka(verdict, ours, kafka);
      draft.savedByKafka = draft.saved;
    }
    if (version2.isWorthTrying(sample, options, verdict.pays())) {
      draft.withVersion2 = outlook.withVersion2("none", "zstd");
      double toBeat = (1 - Choice.LEAST_GAIN) * Math.min(now, kafka.bytesPerRecord());
      if (verdict.pays() || draft.withVersion2 <= toBeat) {
        String what = "the bytes with kafka-lzw";
        draft.say(Version2.describe(options, draft.withLzw, draft.withVersion2, what, ""));
      }
    }
    outlook.addLinger(draft);
    if (!draft.linger.isEmpty()) {
      Assessment.Linger longest = draft.linger.get(draft.linger.size() - 1);
      double then =
          verdict.pays() ? longest.bytesPerRecordWithLzw() : longest.bytesPerRecordWithKafkaAlone();
      draft.savedByLinger = Math.max(0, unchanged - draft.saved - then);
      draft.linger.stream()
          .filter(each -> verdict.pays() && each.rivals(ours.bytesPerRecord()))
          .findFirst()
          .map(each -> words(ENOUGH, each.ms()))
          .ifPresent(draft::say);
    }
    return verdict;
  }

  private void adviseUs(Verdict verdict, Outcome ours, Outcome kafka) {
    draft.say(
        words(
            "kafka-lzw pays%s: in %s, %s. The best of Kafka's own compression (%s) takes %,.1f.",
            verdict == Verdict.PAYS ? "" : " a little",
            ours.choice().words(),
            change(ours),
            kafka.choice().compressionType(),
            kafka.bytesPerRecord()));
    advise(ours);
    if (2 * draft.savedByKafka > draft.saved) {
      draft.say(
          words(
              "So %.0f%% of the saving takes only %s: set that first.",
              100 * draft.savedByKafka / draft.saved, kafka.choice().words()));
    }
  }

  private void adviseKafka(Verdict verdict, Outcome ours, Outcome kafka) {
    draft.say(
        words(
            "kafka-lzw does not pay: with it a record takes %,.1f bytes.", ours.bytesPerRecord()));
    if (verdict == Verdict.KAFKA) {
      draft.say(words("With %s alone, %s.", kafka.choice().words(), change(kafka)));
      advise(kafka);
    } else {
      draft.say(words("It takes %,.1f now, so leave your clients' compression as it is.", now));
      draft.saved = 0;
    }
  }

  private void advise(Outcome outcome) {
    draft.saved = unchanged - outcome.bytesPerRecord();
    draft.settings = outcome.choice().settings(options);
  }

  private String change(Outcome outcome) {
    return words(
        "a record takes %,.1f bytes in place of %,.1f, which saves %.0f%%",
        outcome.bytesPerRecord(), now, 100 * (1 - outcome.bytesPerRecord() / now));
  }
}
