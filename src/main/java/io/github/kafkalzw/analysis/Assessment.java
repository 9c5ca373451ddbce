package io.github.kafkalzw.analysis;

import io.github.kafkalzw.batches.BatchSample;
import io.github.kafkalzw.batches.BatchSampler;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a survey says of one topic. The components' names are the fields of {@code survey --json}.
 * Bytes are those in one replica's log, and a figure that was not measured is null.
 *
 * @param reason the verdict in plain words
 * @param compressionType that of most of the records, as they are
 * @param bytesPerRecordWithKafkaAlone under the best {@code compression.type}
 * @param bytesPerRecordWithLzw under the best settings that use kafka-lzw, advised or not
 * @param rateSeconds the time over which {@code recordsPerDay} was taken
 * @param savedBytesPerDay by {@code settings}
 * @param savedBytesInLog by {@code settings}, on as many records as the topic holds
 * @param settings lines for the clients' properties; none where nothing is worth changing
 * @param savedBytesPerDayByKafka the part of {@code savedBytesPerDay} that takes no kafka-lzw
 * @param savedBytesPerDayByLzw the rest of it
 * @param savedBytesPerDayByLinger what the longest of {@code linger} would save on top of it
 * @param linger empty where the timestamps cannot tell
 * @param bytesPerRecordWithVersion2 as {@code bytesPerRecordWithLzw}, or for frames as with a fresh
 *     dictionary, under dictionary version 2; null where the trainer would keep version 1, and on a
 *     survey's lesser topics
 * @param bytesPerRecordWithoutLzw for frames: their records under the best {@code compression.type}
 * @param bytesPerRecordWithFreshDictionary for frames: with one that is trained on the sample
 * @param alreadySavedBytesPerDay for frames; negative where Kafka alone would do better
 */
public record Assessment(
    String topic,
    Verdict verdict,
    String reason,
    int sampledRecords,
    @Nullable Double recordsPerBatch,
    @Nullable String compressionType,
    @Nullable Double bytesPerRecordNow,
    @Nullable Double bytesPerRecordWithKafkaAlone,
    @Nullable Double bytesPerRecordWithLzw,
    @Nullable Long recordsPerDay,
    @Nullable Long rateSeconds,
    @Nullable Long savedBytesPerDay,
    @Nullable Long savedBytesInLog,
    List<String> settings,
    @Nullable Integer replicas,
    @Nullable Long savedBytesPerDayByKafka,
    @Nullable Long savedBytesPerDayByLzw,
    @Nullable Long savedBytesPerDayByLinger,
    List<Linger> linger,
    @Nullable Double bytesPerRecordWithVersion2,
    @Nullable Double bytesPerRecordWithoutLzw,
    @Nullable Double bytesPerRecordWithFreshDictionary,
    @Nullable Long alreadySavedBytesPerDay) {

  /** The two figures of those names, if the producers' {@code linger.ms} were {@code ms}. */
  public record Linger(int ms, double bytesPerRecordWithKafkaAlone, double bytesPerRecordWithLzw) {
    /** Whether Kafka alone then does so well that those bytes for a record are no clear gain. */
    public boolean rivals(double bytesPerRecord) {
      return bytesPerRecord > (1 - Choice.CLEAR_GAIN) * bytesPerRecordWithKafkaAlone;
    }
  }

  /** The largest saving first. Idle topics are ranked by what they hold. */
  public static final Comparator<Assessment> RANKING =
      Comparator.<Assessment>comparingLong(each -> -orZero(each.savedBytesPerDay))
          .thenComparingLong(each -> -orZero(each.savedBytesInLog))
          .thenComparing(Assessment::verdict)
          .thenComparingLong(each -> -orZero(each.alreadySavedBytesPerDay))
          .thenComparing(Assessment::topic);

  static final String TOO_LARGE =
      "Its records are over "
          + BatchSampler.MAX_BYTES / 1_000_000
          + " MB each, too large to sample. For such records, use compression.type=zstd.";

  /** Of a topic that gave no sample. */
  static Assessment without(String topic, Verdict verdict, String reason) {
    return new Draft(topic, null).say(reason).as(verdict);
  }

  /** Whether a fresh dictionary would do clearly better than the one that its frames have. */
  public boolean wantsFreshDictionary() {
    return bytesPerRecordWithFreshDictionary != null
        && bytesPerRecordNow != null
        && bytesPerRecordWithFreshDictionary <= (1 - Choice.CLEAR_GAIN) * bytesPerRecordNow;
  }

  /**
   * What dictionary version 2 would save on a record besides, where kafka-lzw is advised or in use.
   * It is 0 unless that is worth having.
   */
  public double savedByVersion2() {
    Double first = verdict.pays() ? bytesPerRecordWithLzw : bytesPerRecordWithFreshDictionary;
    if (first == null || bytesPerRecordNow == null || bytesPerRecordWithVersion2 == null) {
      return 0;
    }
    double toBeat = Math.min(first, bytesPerRecordNow);
    double saved = toBeat - bytesPerRecordWithVersion2;
    return saved >= Choice.LEAST_GAIN * toBeat ? saved : 0;
  }

  private static long orZero(@Nullable Long bytes) {
    return Objects.requireNonNullElse(bytes, 0L);
  }

  /** Gathers the figures, each in bytes for a record and NaN until it is measured. */
  static final class Draft {
    private final String topic;
    private final @Nullable BatchSample sample;
    private final List<String> sentences = new ArrayList<>();
    double withKafkaAlone = Double.NaN;
    double withLzw = Double.NaN;
    double withVersion2 = Double.NaN;
    double withoutLzw = Double.NaN;
    double withFreshDictionary = Double.NaN;
    double saved = Double.NaN;
    double savedByKafka = Double.NaN;
    double savedByLinger = Double.NaN;
    List<Linger> linger = List.of();
    List<String> settings = List.of();

    Draft(String topic, @Nullable BatchSample sample) {
      this.topic = topic;
      this.sample = sample;
    }

    /** Adds to the reason. */
    Draft say(String sentence) {
      sentences.add(sentence);
      return this;
    }

    Assessment as(Verdict verdict) {
      double now = sample == null ? Double.NaN : sample.bytesPerRecord();
      double rate = sample == null ? Double.NaN : sample.recordsPerDay();
      Long savedADay = whole(saved * rate);
      Long byKafka = whole(savedByKafka * rate);
      return new Assessment(
          topic,
          verdict,
          String.join(" ", sentences),
          sample == null ? 0 : sample.records(),
          sample == null ? null : figure(sample.recordsPerBatch()),
          sample == null ? null : sample.compressionType(),
          figure(now),
          figure(withKafkaAlone),
          figure(withLzw),
          whole(rate),
          sample == null || Double.isNaN(rate) ? null : sample.activity().period().toSeconds(),
          savedADay,
          sample == null ? null : whole(saved * sample.recordsHeld()),
          settings,
          sample == null ? null : sample.replicas(),
          byKafka,
          savedADay == null || byKafka == null ? null : savedADay - byKafka,
          whole(savedByLinger * rate),
          linger,
          figure(withVersion2),
          figure(withoutLzw),
          figure(withFreshDictionary),
          whole((withoutLzw - now) * rate));
    }

    static double rounded(double figure) {
      return Math.round(100 * figure) / 100.0;
    }

    private static @Nullable Double figure(double figure) {
      return Double.isNaN(figure) ? null : rounded(figure);
    }

    private static @Nullable Long whole(double figure) {
      return Double.isNaN(figure) ? null : Math.round(figure);
    }
  }
}
