package io.github.kafkalzw.cli.analysis;

import static java.util.Locale.ROOT;

import io.github.kafkalzw.analysis.Sweep;
import io.github.kafkalzw.analysis.Sweep.Point;
import io.github.kafkalzw.cli.analysis.Report.Chart;
import io.github.kafkalzw.cli.analysis.Report.Line;
import io.github.kafkalzw.cli.analysis.Report.Table;
import io.github.kafkalzw.cli.shared.ByteSize;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Lays out sweeps: charts and a table for each file. */
final class SweepReport {
  private static final List<String> HEADINGS =
      List.of(
          "K",
          "On disk",
          "At K bits",
          "At 2 bytes",
          "Compress ms",
          "Decompress ms",
          "Entries",
          "Memory",
          "Froze at byte");

  /** A smaller dictionary is worth this much of the ratio. */
  private static final double NEARLY_BEST = 0.99;

  private SweepReport() {}

  static Report of(List<Sweep> sweeps, boolean ofRecords) {
    List<Report.Part> parts = new ArrayList<>();
    parts.add(
        new Report.Paragraph(
            "The three ratios divide the original bytes by those on disk, by codes x K / 8, and by codes x 2."
                + (ofRecords
                    ? " Each dictionary is trained on the first half of the records, freezes at the end of that training, and is measured on the second half."
                    : "")));
    for (Sweep sweep : sweeps) {
      String size = ByteSize.format(sweep.originalBytes()) + (ofRecords ? " held out" : "");
      parts.add(new Report.Heading(sweep.file() + " (" + size + ")"));
      parts.add(charts(sweep.results()));
      parts.add(new Table(HEADINGS, sweep.results().stream().map(SweepReport::row).toList()));
      if (sweep.results().size() > 1) {
        parts.add(choice(sweep.results()));
      }
    }
    return new Report(
        ofRecords ? "Dictionary mode at each K" : "Classic LZW on whole files at each K", parts);
  }

  private static List<String> row(Point point) {
    return List.of(
        String.valueOf(point.bits()),
        Table.ratio(point.ratio()),
        Table.ratio(point.ratioAtKBits()),
        Table.ratio(point.ratioAtTwoBytes()),
        String.format(ROOT, "%,.1f", point.compressMillis()),
        String.format(ROOT, "%,.1f", point.decompressMillis()),
        String.format(ROOT, "%,d", point.dictionaryEntries()),
        ByteSize.format(point.dictionaryMemoryBytes()),
        point.frozeAt() == null ? "never" : String.format(ROOT, "%,d", point.frozeAt()));
  }

  private static Report.Paragraph choice(List<Point> points) {
    Point best = points.stream().max(Comparator.comparingDouble(Point::ratio)).orElseThrow();
    Point enough =
        points.stream()
            .filter(point -> point.ratio() >= NEARLY_BEST * best.ratio())
            .findFirst()
            .orElse(best);
    return new Report.Paragraph(
        String.format(
            ROOT,
            "K=%d is the smallest that comes within 1%% of the best ratio on disk, %.2f.",
            enough.bits(),
            best.ratio()));
  }

  private static Report.Charts charts(List<Point> points) {
    List<Integer> bits = points.stream().map(Point::bits).toList();
    List<Line> ratios =
        List.of(
            Line.of("on disk", points, Point::ratio, false),
            Line.of("at K bits", points, Point::ratioAtKBits, true),
            Line.of("at 2 bytes", points, Point::ratioAtTwoBytes, true));
    List<Line> times =
        List.of(
            Line.of("compress", points, Point::compressMillis, false),
            Line.of("decompress", points, Point::decompressMillis, false));
    List<Line> entries = List.of(Line.of("entries", points, Point::dictionaryEntries, false));
    return new Report.Charts(
        List.of(
            new Chart("Ratio", "K", bits, ratios),
            new Chart("Time (ms)", "K", bits, times),
            new Chart("Dictionary size (entries)", "K", bits, entries)));
  }
}
