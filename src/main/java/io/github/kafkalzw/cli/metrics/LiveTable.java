package io.github.kafkalzw.cli.metrics;

import io.github.kafkalzw.cli.shared.ByteSize;
import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.cli.shared.TextTable;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.monitor.Job;
import io.github.kafkalzw.monitor.JobSummary;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The table of topics, and the control codes that redraw it in place. */
final class LiveTable {
  private static final int LONGEST_NAME = 32;

  private static final String HOME = "\033[H";
  private static final String CLEAR_LINE = "\033[2K";
  private static final String CLEAR_BELOW = "\033[J";

  private LiveTable() {}

  static List<String> lines(List<JobSummary> rows) {
    var table =
        new TextTable("TOPIC", "REC/S", "IN", "OUT", "RATIO", "SAVED", "DICT", "ERRORS", "BY")
            .flushRight(1, 2, 3, 4, 5, 7);
    for (JobSummary row : rows) {
      Job job = row.job();
      Counts total = row.total();
      double rate = row.recordsPerSecond();
      table.add(
          shorten(job.topic()),
          String.format(Locale.ROOT, rate > 0 && rate < 10 ? "%.1f" : "%.0f", rate),
          ByteSize.format(total.bytesIn(job.operation())),
          ByteSize.format(total.bytesOut(job.operation())),
          String.format(Locale.ROOT, "%.2f", total.ratio()),
          ByteSize.format(total.savedBytes()),
          shorten(Objects.requireNonNullElse(row.dictionaryId(), "none")),
          Long.toString(total.errors()),
          job.writes() ? writers(row) : "reader " + job.reader());
    }
    return table.lines();
  }

  private static String writers(JobSummary row) {
    return row.reasons().isEmpty()
        ? "writers"
        : "writers (" + String.join(", ", row.reasons()) + ")";
  }

  /** Returns what draws the notes and the rows over the last frame, cut to the terminal's size. */
  static String frame(List<String> notes, List<JobSummary> rows, TerminalSize size) {
    List<String> lines = new ArrayList<>(notes.stream().map(Terminal::escape).toList());
    lines.add("");
    // Besides the rows: the headings, the count of rows left out, and the cursor's line.
    int shown = Math.max(1, size.lines() - lines.size() - 3);
    lines.addAll(lines(rows.stream().limit(shown).toList()));
    if (rows.size() > shown) {
      lines.add("and " + (rows.size() - shown) + " more; --exit prints them all");
    }
    var frame = new StringBuilder(HOME);
    for (String line : lines) {
      frame.append(CLEAR_LINE).append(line, 0, Math.min(line.length(), size.columns()));
      frame.append(System.lineSeparator());
    }
    return frame.append(CLEAR_BELOW).toString();
  }

  /** Keeps both ends, since topics' names often differ only in one of them. */
  private static String shorten(String name) {
    int half = LONGEST_NAME / 2 - 1;
    return name.length() <= LONGEST_NAME
        ? name
        : name.substring(0, half) + ".." + name.substring(name.length() - half);
  }
}
