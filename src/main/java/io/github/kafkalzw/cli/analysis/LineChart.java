package io.github.kafkalzw.cli.analysis;

import static io.github.kafkalzw.cli.analysis.HtmlPage.element;
import static io.github.kafkalzw.cli.analysis.HtmlPage.escape;
import static java.util.Locale.ROOT;

import java.text.NumberFormat;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;

/**
 * A chart as SVG, with each line's name at its end, so that it can be read in print, on a phone and
 * without colours. Across it measures in percent and down in pixels: it fits any width, and its
 * text keeps its size.
 */
final class LineChart {
  private static final int LEAST_HEIGHT = 220;
  private static final int LABEL_HEIGHT = 15;
  private static final int COLOURS = 6;
  private static final int MOST_GRID_LINES = 6;
  private static final int MOST_TICKS = 6;

  /** Between a line's end and its name, for the stroke that joins them. */
  private static final int LEADER_WIDTH = 22;

  /** Where a line ends. */
  private record End(int line, double x, double y) {}

  private final Report.Chart chart;
  private final StringBuilder svg = new StringBuilder();
  private final int height;
  private final double step;
  private final double top;

  private LineChart(Report.Chart chart) {
    this.chart = chart;
    this.height = Math.max(LEAST_HEIGHT, 2 * LABEL_HEIGHT * chart.lines().size());
    double largest =
        chart.lines().stream()
            .flatMap(line -> line.values().stream())
            .filter(Objects::nonNull)
            .mapToDouble(Number::doubleValue)
            .filter(value -> value > 0 && Double.isFinite(value))
            .max()
            .orElse(1);
    double power = Math.pow(10, Math.floor(Math.log10(largest / MOST_GRID_LINES)));
    this.step =
        DoubleStream.of(1, 2, 5)
            .map(digit -> digit * power)
            .filter(each -> each * MOST_GRID_LINES >= largest)
            .findFirst()
            .orElse(10 * power);
    this.top = step * Math.ceil(largest / step);
  }

  static String html(Report.Chart chart) {
    LineChart drawing = new LineChart(chart);
    drawing.addAxes();
    List<End> ends = new ArrayList<>();
    for (int line = 0; line < chart.lines().size(); line++) {
      drawing.addLine(line, ends);
    }
    drawing.addNames(ends);
    int longestName = chart.lines().stream().mapToInt(l -> l.name().length()).max().orElse(0);
    return String.format(
        ROOT,
        "<figure>%s<div style=\"margin-right: calc(%dpx + %.1fch)\"><svg height=\"%d\">%s</svg></div></figure>",
        element("figcaption", chart.title()),
        LEADER_WIDTH,
        0.9 * longestName,
        drawing.height,
        drawing.svg);
  }

  private void addAxes() {
    NumberFormat figures = NumberFormat.getNumberInstance(ROOT);
    for (int i = 0; i * step <= top + step / 2; i++) {
      double y = y(i * step);
      add("<line class=\"grid\" x2=\"100%%\" y1=\"%.1f\" y2=\"%1$.1f\"/>", y);
      String label =
          step >= 1_000 ? figures.format(i * step / 1_000) + "k" : figures.format(i * step);
      add("<text x=\"-6\" y=\"%.1f\" text-anchor=\"end\">%s</text>", y, i == 0 ? "0" : label);
    }
    String centred = "<text x=\"%.2f%%\" y=\"%d\" text-anchor=\"middle\">%s</text>";
    int every = (chart.ticks().size() - 1) / MOST_TICKS + 1;
    for (int i = 0; i < chart.ticks().size(); i += every) {
      add(centred, x(i), height + LABEL_HEIGHT, figures.format(chart.ticks().get(i)));
    }
    add(centred, 50.0, height + 2 * LABEL_HEIGHT, escape(chart.xLabel()));
  }

  private void addLine(int index, List<End> ends) {
    Report.Line line = chart.lines().get(index);
    add("<g class=\"colour%d%s\">", index % COLOURS, line.dashed() ? " dashed" : "");
    End last = null;
    for (int i = 0; i < line.values().size(); i++) {
      Number value = line.values().get(i);
      if (value != null) {
        End next = new End(index, x(i), y(value.doubleValue()));
        if (last != null) {
          add(
              "<line x1=\"%.2f%%\" y1=\"%.1f\" x2=\"%.2f%%\" y2=\"%.1f\"/>",
              last.x, last.y, next.x, next.y);
        }
        add("<circle cx=\"%.2f%%\" cy=\"%.1f\" r=\"2.5\"/>", next.x, next.y);
        last = next;
      }
    }
    add("</g>");
    if (last != null) {
      ends.add(last);
    }
  }

  /** Names keep the order of their lines' ends, and are moved apart where those are close. */
  private void addNames(List<End> ends) {
    ends.sort(Comparator.comparingDouble(End::y));
    double above = -LABEL_HEIGHT;
    for (int i = 0; i < ends.size(); i++) {
      End end = ends.get(i);
      double lowest = height - LABEL_HEIGHT * (ends.size() - 1.0 - i);
      above = Math.min(lowest, Math.max(end.y, above + LABEL_HEIGHT));
      add("<g class=\"name colour%d\">", end.line % COLOURS);
      add("<line x1=\"%.2f%%\" x2=\"100%%\" y1=\"%.1f\" y2=\"%2$.1f\"/>", end.x, end.y);
      add("<svg x=\"100%%\"><path d=\"M0 %.1f L%d %.1f\"/>", end.y, LEADER_WIDTH - 3, above);
      add(
          "<text x=\"%d\" y=\"%.1f\">%s</text></svg></g>",
          LEADER_WIDTH, above, escape(chart.lines().get(end.line).name()));
    }
  }

  private double x(int tick) {
    return chart.ticks().size() == 1 ? 50 : 100.0 * tick / (chart.ticks().size() - 1);
  }

  private double y(double value) {
    return height * (1 - value / top);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private void add(String format, Object... values) {
    svg.append(String.format(ROOT, format, values));
  }
}
