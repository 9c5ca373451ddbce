package io.github.kafkalzw.cli.analysis;

import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.cli.shared.TextTable;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a command found, in parts that a terminal and a web page both show. All text is plain. */
record Report(String title, List<Part> parts) {
  /** Up to 100 characters that end before a space, or else one longer word. */
  private static final Pattern WRAPPED_LINE = Pattern.compile("\\S.{0,99}(?= |$)|\\S+");

  sealed interface Part {}

  /** What a page has on its first screen: side by side if it is wide, and else in this order. */
  record Opening(List<Part> verdict, List<Part> settings) implements Part {}

  /** Parts that a page shows on request. A terminal shows them under the title. */
  record Fold(String title, List<Part> parts) implements Part {}

  /** Too much for a terminal. */
  record PageOnly(Part part) implements Part {}

  record Heading(String text) implements Part {}

  record Paragraph(String text) implements Part {}

  /** Lines to be pasted as they are. */
  record Listing(List<String> lines) implements Part {}

  /** The first {@code textColumns} hold words, and the others figures. */
  record Table(List<String> headings, List<List<String>> rows, int textColumns) implements Part {
    Table(List<String> headings, List<List<String>> rows) {
      this(headings, rows, 1);
    }

    static String ratio(@Nullable Double ratio) {
      return ratio == null ? "-" : String.format(Locale.ROOT, "%.2f", ratio);
    }
  }

  /** Bars with a length for each of up to three named segments. A terminal leaves them out. */
  record Bars(List<String> segments, List<Bar> bars) implements Part {}

  record Bar(String name, List<Long> lengths, String label) {}

  /** Charts side by side, which a terminal leaves out. */
  record Charts(List<Chart> charts) implements Part {}

  /** Each line has one value for each of the evenly spaced {@code ticks}. */
  record Chart(String title, String xLabel, List<Integer> ticks, List<Line> lines) {}

  record Line(String name, List<@Nullable Number> values, boolean dashed) {
    static <T> Line of(
        String name, List<T> points, Function<T, @Nullable Number> value, boolean dashed) {
      List<@Nullable Number> values = new ArrayList<>();
      points.forEach(point -> values.add(value.apply(point)));
      return new Line(name, values, dashed);
    }
  }

  void print(PrintWriter out) {
    out.println(Terminal.escape(title));
    linesOf(parts).forEach(out::println);
  }

  /** With an empty line before each. */
  private static List<String> linesOf(List<Part> parts) {
    List<String> all = new ArrayList<>();
    for (Part part : parts) {
      if (part instanceof Opening opening) {
        all.addAll(linesOf(opening.verdict()));
        all.addAll(linesOf(opening.settings()));
      } else if (part instanceof Fold fold) {
        all.addAll(linesOf(List.of(new Heading(fold.title()))));
        all.addAll(linesOf(fold.parts()));
      } else if (!linesOf(part).isEmpty()) {
        all.add("");
        all.addAll(linesOf(part));
      }
    }
    return all;
  }

  private static List<String> linesOf(Part part) {
    if (part instanceof Heading heading) {
      return List.of(Terminal.escape(heading.text()));
    }
    if (part instanceof Paragraph paragraph) {
      return WRAPPED_LINE
          .matcher(Terminal.escape(paragraph.text()))
          .results()
          .map(line -> line.group())
          .toList();
    }
    if (part instanceof Listing listing) {
      return listing.lines().stream().map(line -> "  " + Terminal.escape(line)).toList();
    }
    if (part instanceof Table table) {
      TextTable text = new TextTable(table.headings().toArray(String[]::new));
      text.flushRight(IntStream.range(table.textColumns(), table.headings().size()).toArray());
      table.rows().forEach(row -> text.add(row.toArray(String[]::new)));
      return text.lines();
    }
    return List.of();
  }
}
