package io.github.kafkalzw.cli.analysis;

import static io.github.kafkalzw.cli.analysis.TopicTables.orZero;
import static java.util.Locale.ROOT;
import static java.util.Objects.requireNonNullElse;

import io.github.kafkalzw.analysis.Assessment;
import io.github.kafkalzw.analysis.Verdict;
import io.github.kafkalzw.cli.shared.ByteSize;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What some topics would save together, and whose merit each part of it is. */
final class SurveyHeadline {
  private final List<Assessment> topics;
  private final List<String> sentences = new ArrayList<>();

  private SurveyHeadline(List<Assessment> assessments) {
    this.topics = assessments.stream().filter(SurveyHeadline::isMeasured).toList();
  }

  static List<Report.Part> of(List<Assessment> assessments) {
    SurveyHeadline headline = new SurveyHeadline(assessments);
    headline.addVerdict();
    long unknown =
        assessments.stream().filter(t -> t.verdict() == Verdict.FRAMES && !isMeasured(t)).count();
    if (unknown > 0) {
      headline.sentences.add("The frames of " + count(unknown) + " could not be decoded.");
    }
    return headline.parts();
  }

  static List<Report.Part> ofOne(Assessment topic) {
    SurveyHeadline headline = new SurveyHeadline(List.of(topic));
    double now = requireNonNullElse(topic.bytesPerRecordNow(), 0.0);
    Double without = topic.bytesPerRecordWithoutLzw();
    headline.sentences.add(
        without != null
            ? String.format(
                ROOT,
                "kafka-lzw is in use: a record takes %,.0f bytes, and would take %,.0f without it.",
                now,
                without)
            : String.format(
                ROOT,
                "kafka-lzw %s: a record takes %,.0f bytes now, %,.0f under Kafka's best compression, and %,.0f with kafka-lzw.",
                topic.verdict() == Verdict.MARGINAL
                    ? "pays a little"
                    : topic.verdict().pays() ? "pays" : "does not pay",
                now,
                topic.bytesPerRecordWithKafkaAlone(),
                topic.bytesPerRecordWithLzw()));
    return headline.parts();
  }

  static boolean isMeasured(Assessment topic) {
    return topic.bytesPerRecordWithLzw() != null || topic.bytesPerRecordWithoutLzw() != null;
  }

  private void addVerdict() {
    long plain = number(each -> each.bytesPerRecordWithLzw() != null);
    long paying = number(each -> each.verdict().pays());
    long added = sum(Assessment::savedBytesPerDayByLzw, false);
    if (plain > 0) {
      sentences.add(
          String.format(
              ROOT,
              "kafka-lzw pays on %,d of %s measured%s.",
              paying,
              count(plain),
              added == 0
                  ? ""
                  : ", and adds "
                      + ByteSize.format(added)
                      + " a day to what compression.type saves alone"));
    }
    if (topics.size() > plain) {
      long saved = sum(Assessment::alreadySavedBytesPerDay, false);
      sentences.add(
          "kafka-lzw is in use on %s, where it %s %s a day beside Kafka's best compression."
              .formatted(
                  count(topics.size() - plain),
                  saved < 0 ? "costs" : "saves",
                  ByteSize.format(Math.abs(saved))));
    }
    if (topics.isEmpty()) {
      sentences.add("No topic could be measured.");
    }
  }

  private List<Report.Part> parts() {
    addDoubts();
    List<Report.Part> parts = new ArrayList<>();
    parts.add(new Report.Paragraph(String.join(" ", sentences)));
    List<List<String>> rows = new ArrayList<>();
    addRow(rows, "By compression.type alone", Assessment::savedBytesPerDayByKafka);
    addRow(rows, "By kafka-lzw on top", Assessment::savedBytesPerDayByLzw);
    addRow(rows, "By both, as advised", Assessment::savedBytesPerDay);
    addRow(rows, "More by linger.ms=1000", Assessment::savedBytesPerDayByLinger);
    addRow(rows, "By kafka-lzw already", Assessment::alreadySavedBytesPerDay);
    if (!rows.isEmpty()) {
      parts.add(new Report.Table(List.of("Saved a day", "A replica", "All replicas"), rows));
    }
    String alternatives = (waiting() + freshDictionaries()).strip();
    if (!alternatives.isEmpty()) {
      parts.add(new Report.Paragraph(alternatives));
    }
    return parts;
  }

  private void addDoubts() {
    List<Assessment> brief = topics.stream().filter(TopicTables::hasShortRate).toList();
    if (!brief.isEmpty()) {
      long seconds = brief.stream().mapToLong(each -> orZero(each.rateSeconds())).max().orElse(0);
      long minutes = Math.max(1, (seconds + 59) / 60);
      sentences.add(
          String.format(
              ROOT,
              "%s on no more than %d %s of data.",
              topics.size() == brief.size()
                  ? "The rate rests"
                  : "For " + count(brief.size()) + " the rate rests",
              minutes,
              minutes == 1 ? "minute" : "minutes"));
    }
    long rateless = number(each -> each.recordsPerDay() == null);
    if (rateless > 0) {
      sentences.add("The timestamps of " + count(rateless) + " give no rate.");
    }
  }

  /** Of the topics on which kafka-lzw pays, those for which a longer wait is an alternative. */
  private String waiting() {
    TreeMap<Integer, Integer> rivalled = new TreeMap<>();
    long told = 0;
    for (Assessment topic : topics) {
      Double ours = topic.bytesPerRecordWithLzw();
      if (topic.verdict().pays() && ours != null && !topic.linger().isEmpty()) {
        told++;
        topic.linger().forEach(l -> rivalled.merge(l.ms(), l.rivals(ours) ? 1 : 0, Integer::sum));
      }
    }
    long untold = number(each -> each.bytesPerRecordWithLzw() != null && each.linger().isEmpty());
    String rest =
        untold == 0 ? "" : " The timestamps of " + count(untold) + " tell nothing of waiting.";
    List<String> cases = new ArrayList<>();
    rivalled.forEach(
        (ms, number) -> {
          if (number > 0 && (topics.size() > 1 || cases.isEmpty())) {
            cases.add(
                (topics.size() > 1 ? "on " + count(number) + " " : "") + "with linger.ms=" + ms);
          }
        });
    if (cases.isEmpty()) {
      return (told == 0 ? "" : "Waiting for up to 1 s would not replace kafka-lzw.") + rest;
    }
    return "If records may wait, Kafka's compression alone does about as well "
        + String.join(", and ", cases)
        + "."
        + rest;
  }

  /** What dictionary version 2 would add on the topics that use kafka-lzw, or should. */
  static List<Report.Part> ofVersion2(List<Assessment> assessments) {
    List<Assessment> gaining = assessments.stream().filter(t -> t.savedByVersion2() > 0).toList();
    double bytes =
        gaining.stream().mapToDouble(t -> t.savedByVersion2() * orZero(t.recordsPerDay())).sum();
    String text =
        "Dictionary version 2 would save %s a day more in each replica, on the topics that it was tried on. Upgrade every reader, and then set lzw.dictionary.version=2."
            .formatted(ByteSize.format(Math.round(bytes)));
    if (gaining.stream().anyMatch(topic -> topic.verdict() == Verdict.FRAMES)) {
      text +=
          " Where a topic has a dictionary, also run train --publish with its writers' settings.";
    }
    return bytes < 1 ? List.of() : List.of(new Report.Paragraph(text));
  }

  private String freshDictionaries() {
    long stale = number(Assessment::wantsFreshDictionary);
    return stale == 0 ? "" : " A fresh dictionary would do clearly better on " + count(stale) + ".";
  }

  private void addRow(
      List<List<String>> rows, String name, Function<Assessment, @Nullable Long> bytes) {
    if (number(each -> bytes.apply(each) != null) > 0) {
      rows.add(
          List.of(name, ByteSize.format(sum(bytes, false)), ByteSize.format(sum(bytes, true))));
    }
  }

  private long sum(Function<Assessment, @Nullable Long> bytes, boolean allReplicas) {
    return topics.stream()
        .mapToLong(
            each ->
                orZero(bytes.apply(each))
                    * (allReplicas ? requireNonNullElse(each.replicas(), 1) : 1))
        .sum();
  }

  private long number(Predicate<Assessment> which) {
    return topics.stream().filter(which).count();
  }

  static String count(long topics) {
    return String.format(ROOT, "%,d %s", topics, topics == 1 ? "topic" : "topics");
  }
}
