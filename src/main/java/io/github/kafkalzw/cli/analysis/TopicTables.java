package io.github.kafkalzw.cli.analysis;

import static java.util.Locale.ROOT;
import static java.util.Objects.requireNonNullElse;

import io.github.kafkalzw.analysis.Assessment;
import io.github.kafkalzw.batches.BatchSampler;
import io.github.kafkalzw.cli.shared.ByteSize;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The tables with a row for each measured topic. One that would have no row is left out. */
final class TopicTables {
  /** A rate that was taken over less time may well be a burst's. */
  private static final Duration SHORT_RATE = Duration.ofHours(1);

  private TopicTables() {}

  /** {@code settings} gives the letter of a topic's settings. */
  static List<Report.Part> savings(List<Assessment> topics, Function<Assessment, String> settings) {
    List<List<String>> rows = new ArrayList<>();
    for (Assessment topic : topics) {
      if (topic.bytesPerRecordWithLzw() != null) {
        rows.add(
            List.of(
                topic.topic(),
                topic.verdict().word(),
                settings.apply(topic),
                aDay(topic, topic.savedBytesPerDay()),
                size(topic.savedBytesPerDayByKafka()),
                size(topic.savedBytesPerDayByLzw()),
                size(topic.savedBytesPerDayByLinger())));
      }
    }
    List<String> headings =
        List.of(
            "Topic", "Verdict", "Settings", "Saved a day", "By Kafka", "By LZW", "More by waiting");
    return explained(
        new Report.Table(headings, rows, 3),
        "In one replica. Waiting is linger.ms=1000, on top of the settings." + star(topics));
  }

  static List<Report.Part> frames(List<Assessment> topics) {
    List<List<String>> rows = new ArrayList<>();
    for (Assessment topic : topics) {
      if (topic.bytesPerRecordWithoutLzw() != null) {
        rows.add(
            List.of(
                topic.topic(),
                topic.verdict().word(),
                aDay(topic, topic.alreadySavedBytesPerDay()),
                figure(topic.bytesPerRecordNow()),
                figure(topic.bytesPerRecordWithoutLzw()),
                figure(topic.bytesPerRecordWithFreshDictionary())));
      }
    }
    List<String> headings =
        List.of("Topic", "Verdict", "Saves a day", "Now", "Without LZW", "Fresh dictionary");
    return explained(
        new Report.Table(headings, rows, 2),
        "These use kafka-lzw already. The last three are the bytes that a record takes in one replica: now, with the frames decoded and under the best compression.type, and with a dictionary from the latest records."
            + star(topics));
  }

  /** What lies behind the savings, folded away. */
  static List<Report.Part> details(List<Assessment> topics) {
    List<Report.Part> parts = new ArrayList<>(sizes(topics));
    parts.addAll(lingers(topics));
    return parts.isEmpty() ? parts : List.of(new Report.Fold("Bytes for a record", parts));
  }

  private static List<Report.Part> sizes(List<Assessment> topics) {
    List<List<String>> rows = new ArrayList<>();
    for (Assessment topic : topics) {
      Double without = topic.bytesPerRecordWithoutLzw();
      if (SurveyHeadline.isMeasured(topic)) {
        rows.add(
            List.of(
                topic.topic(),
                requireNonNullElse(topic.compressionType(), "-"),
                figure(topic.recordsPerBatch()),
                figure(topic.bytesPerRecordNow()),
                figure(without == null ? topic.bytesPerRecordWithKafkaAlone() : without),
                figure(without == null ? topic.bytesPerRecordWithLzw() : topic.bytesPerRecordNow()),
                figure(topic.bytesPerRecordWithVersion2())));
      }
    }
    List<String> headings =
        List.of("Topic", "Codec", "Batch", "Now", "Kafka alone", "With LZW", "Version 2");
    return explained(
        new Report.Table(headings, rows, 2),
        "Codec and Batch are the compression and the records a batch as they are in the log. The others are the bytes that a record takes in one replica, with its key and headers: now, with the best compression.type, with kafka-lzw, and with lzw.dictionary.version=2 where that was tried and the trainer took it. In a topic with frames, batches without any count as they are. The figures come from each topic's latest %s at most."
            .formatted(ByteSize.format(BatchSampler.MAX_BYTES)));
  }

  private static List<Report.Part> lingers(List<Assessment> topics) {
    List<String> headings = new ArrayList<>(List.of("Topic"));
    List<List<String>> rows = new ArrayList<>();
    for (Assessment topic : topics) {
      List<String> row = new ArrayList<>(List.of(topic.topic()));
      for (Assessment.Linger linger : topic.linger()) {
        if (rows.isEmpty()) {
          headings.add(String.format(ROOT, "Kafka, %,d ms", linger.ms()));
          headings.add(String.format(ROOT, "LZW, %,d ms", linger.ms()));
        }
        row.add(figure(linger.bytesPerRecordWithKafkaAlone()));
        row.add(figure(linger.bytesPerRecordWithLzw()));
      }
      if (row.size() > 1) {
        rows.add(row);
      }
    }
    return explained(
        new Report.Table(headings, rows),
        "The same under that linger.ms: the records are batched again by their timestamps.");
  }

  static boolean hasShortRate(Assessment topic) {
    Long seconds = topic.rateSeconds();
    return SurveyHeadline.isMeasured(topic) && seconds != null && seconds < SHORT_RATE.toSeconds();
  }

  static long orZero(@Nullable Long bytes) {
    return requireNonNullElse(bytes, 0L);
  }

  private static List<Report.Part> explained(Report.Table table, String legend) {
    return table.rows().isEmpty() ? List.of() : List.of(table, new Report.Paragraph(legend));
  }

  private static String star(List<Assessment> topics) {
    return topics.stream().anyMatch(TopicTables::hasShortRate)
        ? " * At the rate of less than an hour."
        : "";
  }

  private static String aDay(Assessment topic, @Nullable Long bytes) {
    return (hasShortRate(topic) ? "* " : "") + size(bytes);
  }

  private static String size(@Nullable Long bytes) {
    return bytes == null ? "-" : ByteSize.format(bytes);
  }

  private static String figure(@Nullable Double figure) {
    return figure == null ? "-" : String.format(ROOT, "%,.1f", figure);
  }
}
