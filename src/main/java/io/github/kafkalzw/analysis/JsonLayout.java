package io.github.kafkalzw.analysis;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.async.ByteArrayFeeder;
import java.io.IOException;
import java.util.List;

/** Tells JSON that is not one record a line from a file's first lines. */
enum JsonLayout {
  /** One value a line, or no JSON at all. */
  LINES,
  /** One array that holds all the records. */
  ARRAY,
  /** Objects that each take several lines. */
  PRETTY_PRINTED;

  /** Enough lines that a first record which is merely cut short does not pass for a long value. */
  static final int LINES_NEEDED = 3;

  private static final byte[] NEWLINE = {'\n'};

  /** The layout of a file that starts with these lines: {@link #LINES_NEEDED}, or all it has. */
  static JsonLayout of(List<byte[]> lines) throws IOException {
    try (JsonParser parser = new JsonFactory().createNonBlockingByteArrayParser()) {
      JsonToken first = feed(parser, lines.get(0));
      boolean goesOn = !parser.getParsingContext().inRoot();
      for (byte[] line : lines.subList(1, lines.size())) {
        feed(parser, NEWLINE);
        feed(parser, line);
      }
      if (first == JsonToken.START_ARRAY && (goesOn || lines.size() == 1)) {
        return ARRAY;
      }
      return first == JsonToken.START_OBJECT && goesOn ? PRETTY_PRINTED : LINES;
    } catch (JsonProcessingException notJson) {
      return LINES;
    }
  }

  /** Parses all of the bytes and returns their first token. */
  private static JsonToken feed(JsonParser parser, byte[] bytes) throws IOException {
    ((ByteArrayFeeder) parser.getNonBlockingInputFeeder()).feedInput(bytes, 0, bytes.length);
    JsonToken first = parser.nextToken();
    for (JsonToken token = first; token != JsonToken.NOT_AVAILABLE; ) {
      token = parser.nextToken();
    }
    return first;
  }
}
