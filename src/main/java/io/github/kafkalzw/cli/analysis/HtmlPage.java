package io.github.kafkalzw.cli.analysis;

import static java.util.Locale.ROOT;
import static java.util.stream.Collectors.joining;

import io.github.kafkalzw.monitor.PageFiles;
import java.io.IOException;
import java.util.List;

/** A report as one HTML file that loads nothing else and runs no script. */
final class HtmlPage {
  /** On a narrow screen, each row of a table with more columns becomes a block of its own. */
  private static final int NARROW_COLUMNS = 3;

  private HtmlPage() {}

  static String of(Report report) throws IOException {
    return """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; style-src 'unsafe-inline'">
        %s
        <style>%s</style>
        </head>
        <body>
        <main>%s
        %s</main>
        </body>
        </html>
        """
        .formatted(
            element("title", report.title()),
            PageFiles.beside(HtmlPage.class, "report.css"),
            element("h1", report.title()),
            html(report.parts()));
  }

  private static String html(List<Report.Part> parts) {
    return parts.stream().map(HtmlPage::html).collect(joining("\n"));
  }

  private static String html(Report.Part part) {
    if (part instanceof Report.Opening opening) {
      return "<section class=\"opening\"><div class=\"verdict\">%s</div><div>%s</div></section>"
          .formatted(html(opening.verdict()), html(opening.settings()));
    }
    if (part instanceof Report.Fold fold) {
      return "<details>" + element("summary", fold.title()) + html(fold.parts()) + "</details>";
    }
    if (part instanceof Report.PageOnly only) {
      return html(only.part());
    }
    if (part instanceof Report.Heading heading) {
      return element("h2", heading.text());
    }
    if (part instanceof Report.Paragraph paragraph) {
      return element("p", paragraph.text());
    }
    if (part instanceof Report.Listing listing) {
      return element("pre", String.join("\n", listing.lines()));
    }
    if (part instanceof Report.Table table) {
      return "<table class=\"%s\">\n<thead>%s</thead>%s</table>"
          .formatted(
              table.headings().size() > NARROW_COLUMNS ? "wide" : "narrow",
              row("th", table.headings(), table),
              table.rows().stream().map(cells -> row("td", cells, table)).collect(joining()));
    }
    if (part instanceof Report.Bars bars) {
      return bars(bars);
    }
    return ((Report.Charts) part)
        .charts().stream()
            .map(LineChart::html)
            .collect(joining("\n", "<div class=\"charts\">", "</div>"));
  }

  private static String row(String tag, List<String> cells, Report.Table table) {
    StringBuilder row = new StringBuilder("<tr>");
    for (int column = 0; column < cells.size(); column++) {
      row.append(
          "<%s class=\"%s\" data-heading=\"%s\">%s</%1$s>"
              .formatted(
                  tag,
                  column < table.textColumns() ? "text" : "figure",
                  escape(table.headings().get(column)),
                  escape(cells.get(column))));
    }
    return row.append("</tr>\n").toString();
  }

  private static String bars(Report.Bars bars) {
    StringBuilder html = new StringBuilder("<p class=\"legend\">");
    for (int i = 0; i < bars.segments().size(); i++) {
      html.append("<span><i class=\"segment" + i + "\"></i>")
          .append(escape(bars.segments().get(i)))
          .append("</span> ");
    }
    html.append("</p><div class=\"bars\">\n");
    long longest =
        bars.bars().stream()
            .mapToLong(bar -> bar.lengths().stream().mapToLong(Long::longValue).sum())
            .reduce(1, Math::max);
    for (Report.Bar bar : bars.bars()) {
      html.append(element("span", bar.name())).append("<div class=\"bar\">");
      for (int i = 0; i < bar.lengths().size(); i++) {
        double percent = 100.0 * bar.lengths().get(i) / longest;
        html.append(
            String.format(ROOT, "<i class=\"segment%d\" style=\"width: %.1f%%\"></i>", i, percent));
      }
      html.append("</div>").append(element("span", bar.label())).append('\n');
    }
    return html.append("</div>").toString();
  }

  static String element(String tag, String text) {
    return "<" + tag + ">" + escape(text) + "</" + tag + ">";
  }

  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
