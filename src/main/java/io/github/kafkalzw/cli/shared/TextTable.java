package io.github.kafkalzw.cli.shared;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Rows of text in aligned columns, escaped for a terminal. Not thread-safe. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();
  private final boolean[] flushRight;
  private final int[] widths;

  /** Columns are flush left until {@link #flushRight} says otherwise. */
  public TextTable(String... headings) {
    flushRight = new boolean[headings.length];
    widths = new int[headings.length];
    add(headings);
  }

  /** Sets the columns with these numbers, counted from 0, flush right. */
  public TextTable flushRight(int... columns) {
    Arrays.stream(columns).forEach(column -> flushRight[column] = true);
    return this;
  }

  /** Adds a row, which has one cell for each heading. */
  public void add(String... cells) {
    List<String> row = Stream.of(cells).map(Terminal::escape).toList();
    for (int column = 0; column < widths.length; column++) {
      widths[column] = Math.max(widths[column], row.get(column).length());
    }
    rows.add(row);
  }

  /** Returns the headings' line, and then a line for each row. */
  public List<String> lines() {
    return rows.stream().map(this::line).toList();
  }

  private String line(List<String> row) {
    var line = new StringJoiner("  ");
    for (int column = 0; column < widths.length; column++) {
      String cell = row.get(column);
      String padding = " ".repeat(widths[column] - cell.length());
      line.add(flushRight[column] ? padding + cell : cell + padding);
    }
    return line.toString().stripTrailing();
  }
}
