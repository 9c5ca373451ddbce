package io.github.kafkalzw.cli.analysis;

import static java.util.Locale.ROOT;

import io.github.kafkalzw.analysis.Sweep;
import io.github.kafkalzw.analysis.Sweep.Point;
import io.github.kafkalzw.cli.analysis.Report.Chart;
import io.github.kafkalzw.cli.analysis.Report.Line;
import io.github.kafkalzw.cli.analysis.Report.Table;
import io.github.kafkalzw.cli.shared.ByteSize;
import io.github.kafkalzw.settings.LzwConfig;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Lays out sweeps: the K to choose, and then charts and a table for each file. */
final class SweepReport {
  /** A smaller dictionary is worth this much of the ratio. */
  private static final double NEARLY_BEST = 0.99;

  private final boolean ofRecords;

  /** What the first ratio is of. A topic's log also holds keys and Kafka's own bytes. */
  private final String stored;

  private SweepReport(boolean ofRecords) {
    this.ofRecords = ofRecords;
    this.stored = ofRecords ? "as frames" : "on disk";
  }

  static Report of(List<Sweep> sweeps, boolean ofRecords) {
    return new SweepReport(ofRecords).report(sweeps);
  }

  private Report report(List<Sweep> sweeps) {
    List<Report.Part> parts = new ArrayList<>(List.of(opening(sweeps)));
    for (Sweep sweep : sweeps) {
      String size = ByteSize.format(sweep.originalBytes()) + (ofRecords ? " held out" : "");
      parts.add(new Report.Heading(sweep.file() + " (" + size + ")"));
      parts.add(charts(sweep.results()));
      Table table = new Table(headings(), sweep.results().stream().map(this::row).toList());
      parts.add(new Report.Fold("The figures for each K", List.of(table)));
    }
    parts.add(
        new Report.Paragraph(
            ofRecords
                ? "Each dictionary is trained on the first half of the records, and measured on the second. The three ratios divide the records' bytes by those of their frames, by codes x K / 8, and by codes x 2. Memory is the heap of both directions' tables."
                : "The three ratios divide the original bytes by those on disk, by codes x K / 8, and by codes x 2."));
    return new Report(
        ofRecords ? "Dictionary mode at each K" : "Classic LZW on whole files at each K", parts);
  }

  private List<String> headings() {
    return columns(
        "K",
        ofRecords ? "As frames" : "On disk",
        "At K bits",
        "At 2 bytes",
        "Compress ms",
        "Decompress ms",
        "Entries",
        "Memory",
        "Froze at byte");
  }

  /** The last column is for whole files only. */
  private List<String> columns(String... cells) {
    return List.of(cells).subList(0, cells.length - (ofRecords ? 1 : 0));
  }

  private List<String> row(Point point) {
    return columns(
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

  /** Of several files, the one that needs the largest K decides. */
  private Report.Opening opening(List<Sweep> sweeps) {
    Sweep deciding =
        sweeps.stream().max(Comparator.comparingInt(each -> enough(each).bits())).orElseThrow();
    Point enough = enough(deciding);
    String verdict =
        deciding.results().size() == 1
            ? String.format(
                ROOT, "K=%d gives a ratio of %.2f %s", enough.bits(), enough.ratio(), stored)
            : String.format(
                ROOT,
                "K=%d is the smallest that comes within 1%% of the best ratio %s, %.2f",
                enough.bits(),
                stored,
                best(deciding).ratio());
    if (sweeps.size() > 1) {
      verdict += ", for " + deciding.file() + ". No other file needs a larger K";
    }
    String comment =
        ofRecords
            ? "# Producers, and the app."
            : "# For compress, --bits " + enough.bits() + ". For records, ask sweep --records.";
    return new Report.Opening(
        List.of(new Report.Paragraph(verdict + ".")),
        List.of(new Report.Listing(List.of(comment, LzwConfig.BITS + "=" + enough.bits()))));
  }

  private static Point best(Sweep sweep) {
    return sweep.results().stream().max(Comparator.comparingDouble(Point::ratio)).orElseThrow();
  }

  private static Point enough(Sweep sweep) {
    double least = NEARLY_BEST * best(sweep).ratio();
    return sweep.results().stream().filter(each -> each.ratio() >= least).findFirst().orElseThrow();
  }

  private Report.Charts charts(List<Point> points) {
    List<Integer> bits = points.stream().map(Point::bits).toList();
    List<Line> ratios =
        List.of(
            Line.of(stored, points, Point::ratio, false),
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
