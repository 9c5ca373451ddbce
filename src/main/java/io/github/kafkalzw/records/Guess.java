package io.github.kafkalzw.records;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * Chooses the splitter for one plain file: by the format if the user named one, else by its start.
 */
final class Guess {
  /** A dump's first line may be cut, or a warning. */
  private static final int FIRST_RECORDS = 3;

  private static final int FIRST_BYTES = 1024 * 1024;
  private static final int SNIFFED_BYTES = 4096;

  private final Cursor text;
  private final Notes notes;

  private Guess(InputStream file, Notes notes) throws IOException {
    this.text = new Cursor(new SavedText(file, notes));
    this.notes = notes;
  }

  static Splitter splitter(InputStream file, RecordFormat format, Notes notes) throws IOException {
    return switch (format) {
      case AUTO -> new Guess(file, notes).anything();
      case LINES -> new Guess(file, notes).lines();
      case JSON -> new Guess(file, notes).json();
      case CSV -> new Guess(file, notes).csv();
      case LOG -> new Guess(file, notes).log();
      case KCAT -> new Guess(file, notes).kcat();
      case CONSOLE -> new Guess(file, notes).console();
      case WHOLE -> whole(file, notes);
    };
  }

  private static Splitter whole(InputStream file, Notes notes) {
    notes.readAs("whole files");
    return () -> {
      String record = SavedText.asChars(file.readNBytes(Splitter.MAX_RECORD_BYTES + 1));
      if (record.length() > Splitter.MAX_RECORD_BYTES) {
        throw new TextException(
            1,
            "starts a file that is "
                + Splitter.TOO_LONG
                + " for a record. If it holds many, name it alone, or add --format lines.");
      }
      List<String> lines = record.lines().limit(FIRST_RECORDS).toList();
      if (lines.size() == FIRST_RECORDS
          && lines.stream().allMatch(line -> JsonScanner.isDocument(line, 0))) {
        notes.doubt(
            "FILE was taken as one record, but seems to hold one a line. To read the files so, add"
                + " --format lines.");
      }
      return record.isEmpty() ? null : record;
    };
  }

  private Splitter lines() throws IOException {
    notes.readAs(Lines.LAYOUT);
    return new Lines(text, notes, true);
  }

  private Splitter json() throws IOException {
    JsonLayout layout = JsonLayout.of(text, true);
    notes.readAs(JsonRecords.describe(layout));
    return new JsonRecords(text, layout, notes);
  }

  private Splitter csv() throws IOException {
    Lines lines = new Lines(text, notes, false);
    notes.readAs(CsvRows.LAYOUT);
    CsvDialect dialect = CsvDialect.of(lines.head()).orElse(CsvDialect.STANDARD);
    return new CsvRows(lines, dialect, notes, CsvRows.LAYOUT);
  }

  private Splitter log() throws IOException {
    Lines lines = new Lines(text, notes, false);
    notes.readAs(LogLayout.LAYOUT);
    return new JoinedLines(lines, LogLayout.of(lines.head())::continues);
  }

  private Splitter kcat() throws IOException {
    JsonLayout layout = JsonLayout.of(text, false);
    notes.readAs(JsonDump.LAYOUT);
    return new JsonDump(
        layout == JsonLayout.LINES
            ? new Lines(text, notes, false)
            : new JsonRecords(text, layout, notes),
        notes);
  }

  private Splitter console() throws IOException {
    Lines lines = new Lines(text, notes, false);
    notes.readAs(ConsoleDump.LAYOUT);
    // Without options, the console consumer prints the values alone.
    return ConsoleDump.of(lines.head()).map(dump -> dump.values(lines, notes)).orElse(lines);
  }

  private Splitter anything() throws IOException {
    checkIsText(text.ahead(SNIFFED_BYTES));
    JsonLayout layout = JsonLayout.of(text, false);
    if (layout == JsonLayout.VALUES && JsonRecords.opensArrayOfObjects(text.ahead(SNIFFED_BYTES))) {
      notes.doubt(
          "FILE holds several JSON arrays, and each was taken as one record. To take their"
              + " elements, add --format json.");
    }
    if (layout != JsonLayout.LINES) {
      return valuesIfDump(new JsonRecords(text, layout, notes), JsonRecords.describe(layout));
    }
    Lines lines = new Lines(text, notes, false);
    List<String> head = lines.head();
    Optional<ConsoleDump> dump = ConsoleDump.of(head).filter(columns -> isDump(columns, head));
    if (dump.isPresent()) {
      notes.readAs(ConsoleDump.LAYOUT);
      return dump.get().values(lines, notes);
    }
    if (head.stream()
        .limit(FIRST_RECORDS)
        .anyMatch(line -> JsonScanner.isDocument(line, 0) || opensJson(line))) {
      return valuesIfDump(watchJson(lines), Lines.LAYOUT);
    }
    if (!head.isEmpty() && head.get(0).contains("\r")) {
      notes.doubt(
          "The first line of FILE holds a CR, which was taken as part of a record. If its records"
              + " end in CR, pipe it through tr '\\r' '\\n'.");
    }
    // A table is lines to the user until a quoted line break makes the difference.
    notes.readAs(Lines.LAYOUT);
    Optional<CsvDialect> table = CsvDialect.of(head);
    Splitter rows = table.isEmpty() ? lines : CsvDump.valuesIfDump(lines, table.get(), notes);
    return rows instanceof CsvDump ? rows : LogLayout.of(head).watch(rows, lines, notes);
  }

  private void checkIsText(String start) throws TextException {
    if (Packing.startsAsFrame(start.getBytes(ISO_8859_1))) {
      throw new TextException(
          1,
          "starts like a frame that kafka-lzw wrote to a topic. Use --topic, or pipe in the records"
              + " from kafka-lzw cat.");
    }
    // Colours and the like start with ESC, and Hive separates fields with the first three.
    long controls =
        start.chars().filter(c -> c == 0 || (c > 3 && c < 9) || (c > 13 && c < 27)).count();
    if (controls > start.length() / 50) {
      notes.doubt(
          "FILE does not look like text, so its line breaks may fall inside records. For binary"
              + " records, use --topic, kcat -J, or a folder of one record a file.");
    }
  }

  private boolean isDump(ConsoleDump columns, List<String> head) {
    if (columns.isEvidentIn(head)) {
      return true;
    }
    if (!columns.hasKeysBeforeJson(head)) {
      return false;
    }
    boolean tabs = columns.separator().equals("\t");
    notes.doubt(
        tabs
            ? "What comes before the JSON in each line of FILE was taken for a key, and left out."
                + " To keep it, add --format lines."
            : "Each line of FILE seems to be a key and a JSON value, but was taken whole. To take"
                + " the values alone, add --format console.");
    return tabs;
  }

  private static boolean opensJson(String line) {
    return line.strip().equals("{") || line.strip().equals("[");
  }

  /** A line without its closing bracket is cut, or the start of a longer value. */
  private Splitter watchJson(Lines lines) {
    return () -> {
      String line = lines.next();
      if (line != null && opensJson(line)) {
        notes.doubt(
            lines.number(),
            "starts JSON that takes several lines, but each line was taken as a record. To read"
                + " whole values, add --format json.");
      }
      return line;
    };
  }

  private Splitter valuesIfDump(Splitter records, String layout) throws IOException {
    Deque<String> first = new ArrayDeque<>();
    int bytes = 0;
    for (String record;
        first.size() < FIRST_RECORDS
            && bytes < FIRST_BYTES
            && (record = records.next()) != null; ) {
      first.add(record);
      bytes += record.length();
    }
    Splitter all = () -> first.isEmpty() ? records.next() : first.remove();
    if (first.stream().anyMatch(record -> JsonDump.envelopeOf(record).isKnown())) {
      notes.readAs(JsonDump.LAYOUT);
      return new JsonDump(all, notes);
    }
    if (first.stream().anyMatch(JsonDump::looksLikeDump)) {
      boolean hasValue = JsonDump.envelopeOf(first.element()).valueName() != null;
      notes.doubt(
          "The records of FILE look like a dump of a topic, but were taken whole, which makes"
              + " ratios too high. To take the values alone, "
              + (hasValue ? "add --format kcat." : "pick them out with jq, or use --topic."));
    }
    notes.readAs(layout);
    return all;
  }
}
