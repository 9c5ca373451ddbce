package io.github.kafkalzw.records;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** JSON values, or the elements of JSON arrays, each as one record without white space. */
final class JsonRecords implements Splitter {
  static final String MEMBER_ADVICE =
      "If one of its members holds the records, pipe them in: jq .MEMBER | kafka-lzw ... -";

  /** Holds a wrapper's start, up to its array. */
  private static final int OPENING_BYTES = 1024;

  private final Cursor text;
  private final JsonScanner json;
  private final boolean ofArrays;
  private final Notes notes;
  private boolean inArray;
  private boolean wrapped;

  JsonRecords(Cursor text, JsonLayout layout, Notes notes) {
    this.text = text;
    this.json = new JsonScanner(text);
    this.ofArrays = layout == JsonLayout.ARRAYS;
    this.notes = notes;
  }

  /** What the user is told of a layout. */
  static String describe(JsonLayout layout) {
    return layout == JsonLayout.ARRAYS ? "the elements of a JSON array" : "JSON values";
  }

  /** Whether the text starts with an array, or with an object whose first member is one. */
  static boolean opensArray(String start) throws IOException {
    JsonScanner json = new JsonScanner(start);
    try {
      if (json.take('{')) {
        json.skipName();
      }
      return json.peek() == '[';
    } catch (TextException noName) {
      return false;
    }
  }

  static boolean opensArrayOfObjects(String start) throws IOException {
    JsonScanner json = new JsonScanner(start);
    return json.take('[') && json.peek() == '{';
  }

  @Override
  public @Nullable String next() throws IOException {
    if (inArray) {
      // A comma before the closing bracket is let pass.
      if (json.take(',') && json.peek() != ']') {
        return json.value();
      }
      closeArray();
    }
    while (json.peek() != Cursor.END) {
      if (!ofArrays || !opensArray(text.ahead(OPENING_BYTES))) {
        String value = json.value();
        json.take(',');
        return value;
      }
      openArray();
      if (json.peek() != ']') {
        return json.value();
      }
      closeArray();
    }
    return null;
  }

  private void openArray() throws IOException {
    wrapped = json.take('{');
    if (wrapped) {
      json.skipName();
    }
    json.expect('[');
    inArray = true;
  }

  private void closeArray() throws IOException {
    json.expect(']');
    inArray = false;
    if (wrapped) {
      while (json.take(',')) {
        notes.doubt(json.line(), "has another member beside the array of records. It is left out.");
        json.skipName();
        json.skipValue();
      }
      json.expect('}');
    }
    json.take(',');
  }
}
