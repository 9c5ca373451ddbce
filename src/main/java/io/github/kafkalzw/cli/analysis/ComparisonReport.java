package io.github.kafkalzw.cli.analysis;

import static io.github.kafkalzw.analysis.Comparison.BATCH_SIZES;
import static java.util.Locale.ROOT;

import io.github.kafkalzw.analysis.Assessment;
import io.github.kafkalzw.analysis.Comparison;
import io.github.kafkalzw.cli.shared.ByteSize;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Lays out a comparison: the verdict first, then ratios and speeds. */
final class ComparisonReport {
  private final Comparison comparison;
  private final List<Report.Part> parts = new ArrayList<>();

  private ComparisonReport(Comparison comparison) {
    this.comparison = comparison;
  }

  static Report of(Comparison comparison) {
    ComparisonReport report = new ComparisonReport(comparison);
    report.addAdvice();
    report.addRatios();
    report.addTopic();
    report.addSpeeds();
    report.addSample();
    return new Report("Will it pay on " + comparison.source() + "?", report.parts);
  }

  static Report withoutMethods(Assessment assessment) {
    return new Report(
        "Will it pay on topic " + assessment.topic() + "?",
        List.of(
            new Report.Opening(List.of(new Report.Paragraph(assessment.reason())), List.of()),
            new Report.Paragraph(
                "No method was compared, since that takes the right to read the dictionaries.")));
  }

  private void addTopic() {
    Assessment assessment = comparison.assessment();
    if (assessment != null) {
      parts.addAll(TopicTables.details(List.of(assessment)));
    }
  }

  private void addSample() {
    String text =
        String.format(
            ROOT,
            "Trained on %,d records (%s), and measured on %,d later ones (%s, %,d bytes each). At K=%d the dictionary has %,d entries and takes %s, which is stored once and not counted.",
            comparison.trainingRecords(),
            ByteSize.format(comparison.trainingBytes()),
            comparison.measuredRecords(),
            ByteSize.format(comparison.originalBytes()),
            comparison.originalBytes() / comparison.measuredRecords(),
            comparison.bits(),
            comparison.dictionaryEntries(),
            ByteSize.format(comparison.dictionaryBytes()));
    parts.add(new Report.Fold("Sample", List.of(new Report.Paragraph(text))));
  }

  private void addRatios() {
    List<List<String>> rows = new ArrayList<>();
    List<Report.Line> lines = new ArrayList<>();
    for (Comparison.Row method : oursFirst()) {
      Double valueRatio = method.valueRatio();
      List<String> row = new ArrayList<>(List.of(method.name(), Report.Table.ratio(valueRatio)));
      method.batches().forEach(cell -> row.add(Report.Table.ratio(cell.ratio())));
      rows.add(row);
      lines.add(
          Report.Line.of(
              method.name(), method.batches(), Comparison.Cell::ratio, valueRatio == null));
    }
    parts.add(
        new Report.Charts(
            List.of(
                new Report.Chart(
                    "Ratio (higher is better; Kafka's own methods are dashed)",
                    "Records a batch",
                    BATCH_SIZES,
                    lines))));
    String note =
        "Each batch column divides the bytes of uncompressed record batches by those of the method's, with Kafka's overhead on both sides. Keys and headers are left out.";
    if (comparison.measuredRecords() < BATCH_SIZES.get(BATCH_SIZES.size() - 1)) {
      note += " * One batch of all " + comparison.measuredRecords() + " measured records.";
    }
    Report.Table table = new Report.Table(headings("Method", "Values alone"), rows);
    parts.add(new Report.Fold("The ratios in figures", List.of(table, new Report.Paragraph(note))));
  }

  private void addSpeeds() {
    List<List<String>> rows = new ArrayList<>();
    for (Comparison.Row method : oursFirst()) {
      List<String> row = new ArrayList<>(List.of(method.name()));
      for (Comparison.Cell cell : method.batches()) {
        row.add(speed(cell.compressMBPerSecond()) + " / " + speed(cell.decompressMBPerSecond()));
      }
      rows.add(row);
    }
    parts.add(
        new Report.Fold(
            "Speed (MB/s to compress / decompress, batching included; rough)",
            List.of(new Report.Table(headings("Method"), rows))));
  }

  private void addAdvice() {
    List<Report.Part> text = new ArrayList<>();
    comparison.advice().text().forEach(paragraph -> text.add(new Report.Paragraph(paragraph)));
    Assessment assessment = comparison.assessment();
    List<Report.Part> verdict = new ArrayList<>(text.subList(0, 1));
    if (assessment != null && SurveyHeadline.isMeasured(assessment)) {
      verdict = SurveyHeadline.ofOne(assessment);
    } else {
      text.remove(0);
    }
    List<String> settings = comparison.advice().settings();
    parts.add(
        new Report.Opening(
            verdict, settings.isEmpty() ? List.of() : List.of(new Report.Listing(settings))));
    parts.addAll(text);
  }

  private List<Comparison.Row> oursFirst() {
    return comparison.methods().stream()
        .sorted(Comparator.comparing(method -> !method.name().startsWith("lzw ")))
        .toList();
  }

  private List<String> headings(String... first) {
    List<String> headings = new ArrayList<>(List.of(first));
    for (int size : BATCH_SIZES) {
      String unfilled = size > comparison.measuredRecords() ? "*" : "";
      headings.add(String.format(ROOT, "Batch of %,d%s", size, unfilled));
    }
    return headings;
  }

  private static String speed(double megabytesPerSecond) {
    return String.format(ROOT, megabytesPerSecond < 10 ? "%.1f" : "%.0f", megabytesPerSecond);
  }
}
