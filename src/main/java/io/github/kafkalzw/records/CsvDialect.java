package io.github.kafkalzw.records;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How a table's fields are separated and quoted. Only the ends of rows are looked for, so that each
 * row keeps its bytes.
 *
 * @param backslashes whether a backslash escapes a quote; doubling one always does
 */
record CsvDialect(char delimiter, char quote, boolean backslashes) {
  static final CsvDialect STANDARD = new CsvDialect(',', '"', false);

  /** How well a dialect explains some lines. */
  private record Fit(CsvDialect dialect, double share, int columns) {}

  /** The dialect in which these lines are a table, if there is one. */
  static Optional<CsvDialect> of(List<String> head) {
    Fit best = new Fit(STANDARD, 0, 0);
    for (char quote : new char[] {'"', '\''}) {
      for (char delimiter : new char[] {',', ';', '\t', '|'}) {
        for (boolean backslashes : new boolean[] {false, true}) {
          Fit fit = new CsvDialect(delimiter, quote, backslashes).fit(head);
          if (fit.share > best.share || (fit.share == best.share && fit.columns > best.columns)) {
            best = fit;
          }
        }
      }
    }
    return best.share > 0.5 ? Optional.of(best.dialect) : Optional.empty();
  }

  /** The share of lines in sound rows that have the commonest width, or quoted line breaks. */
  private Fit fit(List<String> head) {
    Map<Integer, Integer> linesByWidth = new HashMap<>();
    int joined = 0;
    int quoted = 0;
    int lines = 0;
    Row row = new Row();
    for (String line : head) {
      row.add(line);
      lines++;
      if (row.isOpen()) {
        continue;
      }
      if (!row.broken && (row.fields > 1 || row.quoted)) {
        quoted += row.quoted ? 1 : 0;
        if (lines > 1) {
          joined += lines;
        } else {
          linesByWidth.merge(row.fields, 1, Integer::sum);
        }
      }
      row = new Row();
      lines = 0;
    }
    var widest =
        linesByWidth.entrySet().stream().max(Map.Entry.comparingByValue()).orElse(Map.entry(1, 0));
    // The head may end inside a row. An apostrophe is taken for a quote only on evidence.
    int judged = Math.max(1, head.size() - lines);
    double share = quote != '"' && quoted == 0 ? 0 : (double) (joined + widest.getValue()) / judged;
    return new Fit(this, share, widest.getKey());
  }

  /** A row's fields without their quotes. Of more than {@code most}, it gives one more. */
  List<String> fields(String row, int most) {
    List<String> fields = new ArrayList<>();
    StringBuilder field = new StringBuilder();
    boolean inQuotes = false;
    for (int at = 0; at < row.length() && fields.size() < most; at++) {
      char next = row.charAt(at);
      boolean escapes =
          inQuotes
              && at + 1 < row.length()
              && (next == quote ? row.charAt(at + 1) == quote : next == '\\' && backslashes);
      if (escapes) {
        field.append(row.charAt(++at));
      } else if (next == quote && (inQuotes || field.isEmpty())) {
        inQuotes = !inQuotes;
      } else if (next == delimiter && !inQuotes) {
        fields.add(field.toString());
        field.setLength(0);
      } else {
        field.append(next);
      }
    }
    fields.add(field.toString());
    return fields;
  }

  Row newRow() {
    return new Row();
  }

  /** Follows the quotes of one row through its lines. */
  final class Row {
    private int fields = 1;
    private boolean inQuotes;
    private boolean quoted;
    private boolean broken;

    /** Whether the next line belongs to it. */
    boolean isOpen() {
      return inQuotes && !broken;
    }

    /** Whether text follows a closing quote, so that the opening one was probably a stray. */
    boolean isBroken() {
      return broken;
    }

    void add(String line) {
      boolean fieldStart = !inQuotes;
      boolean closed = false;
      for (int at = 0; at < line.length(); at++) {
        char next = line.charAt(at);
        if (inQuotes) {
          if (next == '\\' && backslashes) {
            at++;
          } else if (next == quote) {
            inQuotes = false;
            closed = true;
          }
        } else if (next == delimiter) {
          fields++;
          fieldStart = true;
          closed = false;
        } else if (next == quote && (fieldStart || (closed && line.charAt(at - 1) == quote))) {
          inQuotes = true;
          quoted = true;
          fieldStart = false;
        } else if (next != ' ') {
          broken |= closed;
          fieldStart = false;
        }
      }
    }
  }
}
