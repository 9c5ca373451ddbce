package io.github.kafkalzw.analysis;

import static io.github.kafkalzw.analysis.Advisor.words;

import io.github.kafkalzw.analysis.Outlook.Outcome;
import io.github.kafkalzw.batches.BatchSample;
import io.github.kafkalzw.batches.Forecast;
import io.github.kafkalzw.codec.CodecException;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.reading.ValueReader;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decodes the samples of topics that hold frames, to show what kafka-lzw saves on them. It reads
 * the dictionary topic only once a frame needs it. Not thread-safe.
 */
final class Proof implements AutoCloseable {
  /** Frames are looked for among so many of the latest values. */
  private static final int LATEST_VALUES = 1_000;

  /** Random bytes start like a frame in about one value of a hundred. */
  private static final double SHARE_OF_FRAMES = 0.10;

  private static final double NEARLY_ALL = 0.95;

  private static final String PARTLY =
      "Only %.0f%% of its records lie in batches with frames. The others count as they are, and there is no figure for another linger.ms.";

  /** A dictionary does not tell what was kept out of it. */
  private static final String FRESH =
      "A fresh dictionary would do clearly better, with %,.1f: run kafka-lzw train --publish with this --topic%s. If its writers have lzw.dictionary.exclude settings, give those to survey and train in --command-config, or the gain comes from learning that text.";

  private final ValueReader reader;

  /** Once no dictionary can be had, the other topics do not each wait to find that out. */
  private @Nullable StoreException barred;

  private int undecoded;

  Proof(LzwConfig config) {
    this.reader = new ValueReader(config);
  }

  /** By their first bytes alone, so that no right on the dictionary topic is needed. */
  static boolean areFrames(List<byte[]> values) {
    List<byte[]> latest = latest(values);
    return latest.stream().filter(value -> headerOf(value).isPresent()).count()
        > SHARE_OF_FRAMES * latest.size();
  }

  /** Gives the draft its figures for a topic of frames, or else the cause why there are none. */
  void add(BatchSample sample, TrainingOptions options, Version2 version2, Assessment.Draft draft) {
    try {
      if (barred != null && latestWithDictionary(sample.presentValues()).isPresent()) {
        throw barred;
      }
      undecoded = 0;
      BatchSample frames = sample.inBatchesWith(value -> headerOf(value).isPresent());
      BatchSample decoded = frames.decoded(this::decode);
      if (2 * undecoded > decoded.records()) {
        draft.say("What they save is not known, since most of them cannot be decoded.");
      } else {
        weigh(sample, frames, decoded, options, version2, draft);
      }
    } catch (StoreException e) {
      barred = e.reason() == StoreException.Reason.MISSING ? barred : e;
      draft.say("What they save is not known, since their dictionary cannot be read.");
      draft.say(String.valueOf(e.getMessage()));
    }
  }

  /** {@code decoded} stands for {@code frames}. The topic's other batches count as they are. */
  private void weigh(
      BatchSample sample,
      BatchSample frames,
      BatchSample decoded,
      TrainingOptions options,
      Version2 version2,
      Assessment.Draft draft) {
    double now = sample.bytesPerRecord();
    double share = frames.recordsHeld() / sample.recordsHeld();
    double inFrames = share * frames.bytesPerRecord();
    double inOthers = now - inFrames;
    // Decoded, only the latest part of the sample may fit, and its records may be of other lengths.
    double scale = inFrames / decoded.bytesPerRecord();
    if (share < NEARLY_ALL) {
      draft.say(words(PARTLY, 100 * share));
    }
    if (!Appraisal.isEnough(decoded.values())) {
      addSaving(now, Outlook.bestOfKafka(Forecast.of(decoded)), scale, inOthers, draft);
      return;
    }
    Optional<Dictionary> dictionary =
        latestWithDictionary(sample.presentValues())
            .map(each -> reader.dictionary(each.dictionaryId()));
    boolean hasVersion2 = dictionary.filter(each -> each.version() == 2).isPresent();
    Outlook outlook = new Outlook(decoded, hasVersion2 ? options.withVersion(2) : options);
    addSaving(now, outlook.kafka(), scale, inOthers, draft);
    String type = decoded.compressionType();
    // Both dictionaries meet the same records, without the writers' checksums or extra effort.
    double present =
        dictionary
            .map(each -> outlook.plain().inDictionaryMode(each, false).bytesPerRecord(type))
            .orElse(decoded.bytesPerRecord());
    double fresh = inOthers + inFrames * outlook.framed().bytesPerRecord(type) / present;
    draft.withFreshDictionary = fresh;
    draft.say(
        fresh <= (1 - Choice.CLEAR_GAIN) * now
            ? words(FRESH, fresh, needs(dictionary))
            : "A fresh dictionary would not do clearly better.");
    if (!hasVersion2 && version2.isWorthTrying(frames, options, true)) {
      draft.withVersion2 = inOthers + inFrames * outlook.withVersion2(type) / present;
      String step = ". Then run train --publish with its writers' settings";
      draft.say(
          Version2.describe(options, Math.min(now, fresh), draft.withVersion2, "its bytes", step));
    }
    if (share >= NEARLY_ALL) {
      outlook.addLinger(draft);
    }
  }

  /** Record mode is also what a writer falls back on when its dictionary no longer fits. */
  private static String needs(Optional<Dictionary> inUse) {
    return inUse
        .map(each -> each.version() == 2 ? " and " + LzwConfig.DICTIONARY_VERSION + "=2" : "")
        .orElse(", and see that its writers have lzw.mode=dictionary");
  }

  private static void addSaving(
      double now, Outcome kafka, double scale, double inOthers, Assessment.Draft draft) {
    draft.withoutLzw = inOthers + scale * kafka.bytesPerRecord();
    draft.say(
        words(
            "A record takes %,.1f bytes, and without kafka-lzw would take %,.1f under the best of Kafka's own compression (%s), so kafka-lzw %s %.0f%%.",
            now,
            draft.withoutLzw,
            kafka.choice().compressionType(),
            now <= draft.withoutLzw ? "saves" : "costs",
            100 * Math.abs(1 - now / draft.withoutLzw)));
  }

  private byte[] decode(byte[] value) {
    try {
      return reader.read(value);
    } catch (CodecException notAFrame) {
      // A binary record may start like a frame by chance.
      undecoded++;
      return value;
    }
  }

  private static Optional<FrameHeader> latestWithDictionary(List<byte[]> values) {
    return latest(values).stream()
        .flatMap(value -> headerOf(value).stream())
        .filter(header -> header.mode() == FrameHeader.Mode.DICTIONARY)
        .reduce((earlier, later) -> later);
  }

  private static List<byte[]> latest(List<byte[]> values) {
    return values.subList(Math.max(0, values.size() - LATEST_VALUES), values.size());
  }

  private static Optional<FrameHeader> headerOf(byte[] value) {
    try {
      return Optional.of(FrameHeader.of(value, 0, value.length))
          .filter(
              header ->
                  header.checksummed()
                      || header.mode() == FrameHeader.Mode.DICTIONARY
                      || header.mode() == FrameHeader.Mode.RECORD);
    } catch (CodecException notAFrame) {
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    reader.close();
  }
}
