package io.github.kafkalzw.records;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes the values out of a table that a console has saved, with a row for each record. */
final class CsvDump implements Splitter {
  private static final String LAYOUT = "the values in a CSV dump of a topic";

  /** A spreadsheet may put a title, or a line that names the separator, above the header. */
  private static final int FIRST_LINES = 5;

  private final Splitter rows;
  private final CsvDialect dialect;
  private final Envelope header;
  private final Notes notes;

  private CsvDump(Splitter rows, CsvDialect dialect, Envelope header, Notes notes) {
    this.rows = rows;
    this.dialect = dialect;
    this.header = header;
    this.notes = notes;
  }

  /** The values if the table has a console's header, and else its rows. */
  static Splitter valuesIfDump(Lines lines, CsvDialect dialect, Notes notes) throws IOException {
    List<Envelope> first =
        lines.head().stream()
            .limit(FIRST_LINES)
            .map(line -> Envelope.of(dialect.fields(line, Envelope.MAX_NAMES)))
            .toList();
    if (first.stream().anyMatch(Envelope::isKnown)) {
      for (Envelope header : first) {
        lines.next();
        if (header.isKnown()) {
          notes.readAs(LAYOUT, Lines.LAYOUT);
          return new CsvDump(new CsvRows(lines, dialect, notes, LAYOUT), dialect, header, notes);
        }
        notes.leaveOut("other line");
      }
    }
    if (first.get(0).looksLikeDump()) {
      notes.doubt(
          "The columns of FILE look like a dump of a topic, but each row was taken whole, which"
              + " makes ratios too high. Give the values alone, or use --topic.");
    }
    return new CsvRows(lines, dialect, notes, CsvRows.LAYOUT);
  }

  @Override
  public @Nullable String next() throws IOException {
    int column = header.names().indexOf(header.valueName());
    for (String row; (row = rows.next()) != null; ) {
      List<String> fields = dialect.fields(row, Envelope.MAX_NAMES);
      if (fields.size() != header.names().size()) {
        notes.leaveOut("other line");
        notes.doubt("FILE has rows without the columns of its header, which are left out.");
      } else if (fields.get(column).isEmpty() || fields.get(column).equals("null")) {
        notes.leaveOut("null or empty value");
      } else {
        return fields.get(column);
      }
    }
    return null;
  }
}
