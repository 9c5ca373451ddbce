package io.github.kafkalzw.records;

import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A table's rows. A line break inside quotes stays in its row, as LF. */
final class CsvRows implements Splitter {
  static final String LAYOUT = "CSV rows";

  private static final Pattern LINE = Pattern.compile("[^\n]+");

  private final Lines lines;
  private final CsvDialect dialect;
  private final Notes notes;
  private final String layout;

  /** The lines that a stray quote seemed to join. */
  private Iterator<String> loose = Collections.emptyIterator();

  /** {@code layout} is what the user is told once a row has taken several lines. */
  CsvRows(Lines lines, CsvDialect dialect, Notes notes, String layout) {
    this.lines = lines;
    this.dialect = dialect;
    this.notes = notes;
    this.layout = layout;
  }

  @Override
  public @Nullable String next() throws IOException {
    if (loose.hasNext()) {
      return loose.next();
    }
    String first = lines.next();
    if (first == null) {
      return null;
    }
    CsvDialect.Row row = dialect.newRow();
    row.add(first);
    return row.isOpen() ? restOf(row, first) : first;
  }

  private String restOf(CsvDialect.Row row, String first) throws IOException {
    long start = lines.number();
    StringBuilder text = new StringBuilder(first);
    for (String line; (line = lines.nextOrBlank()) != null; ) {
      row.add(line);
      if (row.isBroken() || text.length() + 1 + line.length() > MAX_RECORD_BYTES) {
        // The quote that broke this row may well open a field of its own.
        lines.unread(line);
        break;
      }
      text.append('\n').append(line);
      if (!row.isOpen()) {
        notes.readAs(layout, Lines.LAYOUT);
        return text.toString();
      }
    }
    notes.doubt(
        start,
        "opens a quote that is not closed at the end of a field within 16 MiB. Its lines were taken"
            + " as a record each.");
    // Of any text but a String, each match would take a copy.
    loose =
        LINE.matcher(text.toString())
            .results()
            .map(line -> line.group())
            .filter(line -> !Lines.isBlank(line))
            .iterator();
    return loose.next();
  }
}
