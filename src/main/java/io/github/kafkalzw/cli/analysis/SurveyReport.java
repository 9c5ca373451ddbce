package io.github.kafkalzw.cli.analysis;

import static io.github.kafkalzw.cli.analysis.SurveyHeadline.count;
import static io.github.kafkalzw.cli.analysis.TopicTables.orZero;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.github.kafkalzw.analysis.Assessment;
import io.github.kafkalzw.cli.shared.ByteSize;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Lays out a survey: the sum and the settings first, then the ranking, and the rest folded. */
final class SurveyReport {
  private static final int MAX_BARS = 10;

  /** Longer lists of names would push the settings off the first screen. */
  private static final int MAX_LETTERS_OF_NAMES = 60;

  private final List<Assessment> assessments;

  /** The distinct settings that are advised, those of the largest saving first. */
  private final List<List<String>> settings;

  private final List<Report.Part> parts = new ArrayList<>();

  private SurveyReport(List<Assessment> assessments) {
    this.assessments = assessments;
    this.settings =
        assessments.stream()
            .map(Assessment::settings)
            .filter(s -> !s.isEmpty())
            .distinct()
            .toList();
  }

  /** The assessments come ranked. */
  static Report of(String cluster, List<Assessment> assessments) {
    SurveyReport report = new SurveyReport(assessments);
    report.parts.add(new Report.Opening(SurveyHeadline.of(assessments), report.settings(0)));
    report.addBars();
    report.parts.addAll(TopicTables.savings(assessments, report::letterOfSettings));
    report.parts.addAll(TopicTables.frames(assessments));
    report.parts.addAll(SurveyHeadline.ofVersion2(assessments));
    report.addOtherSettings();
    report.parts.addAll(TopicTables.details(assessments));
    report.addReasons();
    return new Report("Which topics on " + cluster + " would gain?", report.parts);
  }

  private void addBars() {
    List<Report.Bar> bars =
        those(each -> orZero(each.savedBytesPerDay()) > 0).stream()
            .limit(MAX_BARS)
            .map(
                each ->
                    new Report.Bar(
                        each.topic(),
                        List.of(
                            orZero(each.savedBytesPerDayByKafka()),
                            orZero(each.savedBytesPerDayByLzw()),
                            orZero(each.savedBytesPerDayByLinger())),
                        ByteSize.format(orZero(each.savedBytesPerDay())) + " a day"))
            .toList();
    if (!bars.isEmpty()) {
      List<String> segments =
          List.of("compression.type alone", "kafka-lzw on top", "more by waiting 1 s");
      parts.add(new Report.Bars(segments, bars));
    }
  }

  private List<Report.Part> settings(int index) {
    if (index >= settings.size()) {
      return List.of();
    }
    List<Assessment> topics = those(each -> each.settings().equals(settings.get(index)));
    String names = names(topics);
    long saved = topics.stream().mapToLong(each -> orZero(each.savedBytesPerDay())).sum();
    long byKafka = topics.stream().mapToLong(each -> orZero(each.savedBytesPerDayByKafka())).sum();
    String text =
        "Settings %s, for %s."
            .formatted(
                letterOfSettings(topics.get(0)),
                names.length() > MAX_LETTERS_OF_NAMES ? count(topics.size()) : names);
    if (2 * byKafka > saved && byKafka < saved) {
      text += " Most of their saving takes only a compression.type, so try that first.";
    }
    return List.of(new Report.Paragraph(text), new Report.Listing(settings.get(index)));
  }

  private String letterOfSettings(Assessment topic) {
    int index = settings.indexOf(topic.settings());
    return index < 0 ? "-" : Character.toString('A' + index);
  }

  private void addOtherSettings() {
    if (settings.isEmpty()) {
      return;
    }
    List<Report.Part> others = new ArrayList<>();
    for (int index = 1; index < settings.size(); index++) {
      others.addAll(settings(index));
    }
    others.add(
        new Report.Paragraph(
            "A topic's own compression.type, unless it is 'producer', overrides the producer's."));
    parts.add(new Report.Fold(settings.size() > 1 ? "Other settings" : "On the settings", others));
  }

  private void addReasons() {
    Predicate<Assessment> measured = SurveyHeadline::isMeasured;
    Predicate<Assessment> odd = each -> each.wantsFreshDictionary() || each.recordsPerDay() == null;
    reasons("To look into", measured.and(odd)).ifPresent(parts::add);
    reasons("Topic by topic", measured.and(odd.negate()))
        .map(Report.PageOnly::new)
        .ifPresent(parts::add);
    reasons("Not measured", measured.negate()).ifPresent(parts::add);
  }

  private Optional<Report.Fold> reasons(String title, Predicate<Assessment> which) {
    List<Assessment> some = those(which);
    Map<String, List<Assessment>> byReason =
        some.stream().collect(groupingBy(Assessment::reason, LinkedHashMap::new, toList()));
    List<Report.Part> reasons = new ArrayList<>();
    byReason.forEach(
        (reason, topics) -> reasons.add(new Report.Paragraph(names(topics) + ": " + reason)));
    return some.isEmpty()
        ? Optional.empty()
        : Optional.of(new Report.Fold(title + " (" + count(some.size()) + ")", reasons));
  }

  private List<Assessment> those(Predicate<Assessment> which) {
    return assessments.stream().filter(which).toList();
  }

  private static String names(List<Assessment> topics) {
    return topics.stream().map(Assessment::topic).collect(joining(", "));
  }
}
