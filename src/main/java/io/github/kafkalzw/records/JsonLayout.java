package io.github.kafkalzw.records;

import java.io.IOException;

/** How the JSON at the start of a text is laid out. */
enum JsonLayout {
  /** No JSON, or one value a line. */
  LINES,
  /** Values that take several lines each, or share one. */
  VALUES,
  /** An array of records, perhaps the only member of an object. */
  ARRAYS;

  private static final int FIRST_VIEW = 64 * 1024;

  /** Holds the longest record, and the start of the next. */
  private static final int WIDEST_VIEW = Splitter.MAX_RECORD_BYTES + 1024;

  /** A line that is merely cut short swallows the next one, and the scan fails on the third. */
  private static final int LINES_OF_A_LONG_VALUE = 4;

  /** So many values in a row are no log line that starts like "[7][main]". */
  private static final int CONVINCING_VALUES = 20;

  /** Passes nothing of the text. If it is known to be JSON, the result is never {@link #LINES}. */
  static JsonLayout of(Cursor text, boolean isJson) throws IOException {
    String head = text.ahead(FIRST_VIEW);
    int view = FIRST_VIEW;
    while (head.length() == view && view < WIDEST_VIEW && endsBeforeSecondValue(head)) {
      view = Math.min(16 * view, WIDEST_VIEW);
      head = text.ahead(view);
    }
    if (!isJson && isLines(head, head.length() < view)) {
      return LINES;
    }
    // Several arrays are taken apart only at the user's word, since each may be a record.
    return holdsRecords(head) || (isJson && JsonRecords.opensArrayOfObjects(head))
        ? ARRAYS
        : VALUES;
  }

  private static boolean endsBeforeSecondValue(String head) throws IOException {
    Cursor text = new Cursor(head, 0);
    JsonScanner json = new JsonScanner(text);
    try {
      if (json.atDocument()) {
        json.skipValue();
      }
      return json.peek() == Cursor.END;
    } catch (TextException broken) {
      return text.peek() == Cursor.END;
    }
  }

  private static boolean isLines(String head, boolean isAll) throws IOException {
    Cursor text = new Cursor(head, 0);
    JsonScanner json = new JsonScanner(text);
    int values = 0;
    int joined = 0;
    long start = 0;
    try {
      for (; json.atDocument(); values++) {
        start = json.line();
        json.skipValue();
        if (json.line() > start) {
          return false;
        }
        joined += json.take(',') || (json.atDocument() && json.line() == start) ? 1 : 0;
      }
    } catch (TextException broken) {
      boolean cut = text.peek() == Cursor.END;
      if (values == 0) {
        return !cut && json.line() - start + 1 < LINES_OF_A_LONG_VALUE && !opensLongValue(head);
      }
      if (cut && !isAll && json.line() - start + 1 >= LINES_OF_A_LONG_VALUE) {
        return false;
      }
    }
    boolean reachedEnd = text.peek() == Cursor.END;
    if (values == 1 && reachedEnd && isAll && holdsRecords(head) && endsBeforeSecondValue(head)) {
      return false;
    }
    return 2 * joined < values || (!reachedEnd && values < CONVINCING_VALUES) || values == 0;
  }

  /** A bracket alone on its line, or JSON's own start in a text of one line. */
  private static boolean opensLongValue(String head) {
    String start = head.stripLeading();
    String line = start.lines().findFirst().orElse("").strip();
    return line.length() == 1
        || (start.stripTrailing().length() == line.length()
            && (line.startsWith("[{") || line.startsWith("{\"")));
  }

  /** Whether the only value is an array, bare or as an object's only member. */
  private static boolean holdsRecords(String head) throws IOException {
    if (!JsonRecords.opensArray(head)) {
      return false;
    }
    JsonScanner json = new JsonScanner(head);
    try {
      boolean wrapped = json.take('{');
      if (wrapped) {
        json.skipName();
      }
      json.expect('[');
      while (!json.take(']')) {
        json.skipValue();
        json.take(',');
      }
      if (wrapped && !json.take('}')) {
        return false;
      }
      json.take(',');
      return json.peek() == Cursor.END;
    } catch (TextException tooLongOrBroken) {
      return true;
    }
  }
}
