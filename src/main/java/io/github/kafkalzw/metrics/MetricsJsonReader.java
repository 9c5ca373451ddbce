package io.github.kafkalzw.metrics;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the JSON form of a {@link MetricsRecord}. */
final class MetricsJsonReader {
  private static final int MAX_VALUE_BYTES = 16 * 1024;

  /** The end of the year 9999, past which dates do not print. */
  private static final long MAX_EPOCH_MILLIS = 253_402_300_799_999L;

  /** Keeps no table of field names for foreign records to fill. */
  private static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();

  private MetricsJsonReader() {}

  static Optional<MetricsRecord> read(byte[] value) {
    if (value.length > MAX_VALUE_BYTES) {
      return Optional.empty();
    }
    try (JsonParser parser = JSON.createParser(new String(value, StandardCharsets.UTF_8))) {
      return Optional.of(toRecord(Fields.read(parser)));
    } catch (IOException foreign) {
      return Optional.empty();
    }
  }

  /** Leaves out {@code mode} and {@code ratio}, which follow from the other fields. */
  private static MetricsRecord toRecord(Fields fields) throws IOException {
    if (fields.number("version", Long.MAX_VALUE) != MetricsJsonWriter.VERSION) {
      throw new IOException("Unknown version");
    }
    long windowEnd = fields.number("windowEnd", MAX_EPOCH_MILLIS);
    return new MetricsRecord(
        new Origin(
            fields.choice("source", Origin.Source.values()),
            fields.text("applicationId"),
            fields.text("instance"),
            fields.choice("operation", Operation.values())),
        fields.text("topic"),
        fields.optionalInt("partition"),
        fields.number("windowStart", windowEnd),
        windowEnd,
        new Coding(
            fields.optionalInt("bits"),
            fields.optionalText("dictionaryId"),
            fields.has("dictionaryEntries")
                ? (int) fields.number("dictionaryEntries", Integer.MAX_VALUE)
                : 0,
            fields.optionalText("reason")),
        new Counts(
            fields.number("records", Long.MAX_VALUE),
            fields.number("errors", Long.MAX_VALUE),
            fields.number("originalBytes", Long.MAX_VALUE),
            fields.number("compressedBytes", Long.MAX_VALUE),
            fields.number("codecNanos", Long.MAX_VALUE)),
        fields.has("errorCause") ? toError(fields) : null);
  }

  private static LastError toError(Fields fields) throws IOException {
    return new LastError(
        fields.text("errorCause"),
        fields.has("errorOffset") ? fields.number("errorOffset", Long.MAX_VALUE) : null,
        fields.optionalText("deadLetterTopic"),
        fields.values().get("stopped") == JsonToken.VALUE_TRUE);
  }

  /** The fields of one object that are not null: a String, a number, or else the value's token. */
  private record Fields(Map<String, Object> values) {

    static Fields read(JsonParser parser) throws IOException {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new IOException("Not an object");
      }
      Map<String, Object> values = new HashMap<>();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        JsonToken token = parser.nextToken();
        switch (token) {
          case VALUE_NULL -> values.remove(name);
          case VALUE_STRING -> values.put(name, parser.getText());
          case VALUE_NUMBER_INT -> values.put(name, parser.getNumberValue());
          default -> values.put(name, token);
        }
        parser.skipChildren();
      }
      if (parser.nextToken() != null) {
        throw new IOException("Text after the object");
      }
      return new Fields(values);
    }

    boolean has(String name) {
      return values.containsKey(name);
    }

    String text(String name) throws IOException {
      if (values.get(name) instanceof String text) {
        return MetricsJsonWriter.cut(text);
      }
      throw new IOException(name + " is not a string");
    }

    @Nullable String optionalText(String name) throws IOException {
      return has(name) ? text(name) : null;
    }

    long number(String name, long max) throws IOException {
      Object value = values.get(name);
      if (value instanceof Integer || value instanceof Long) {
        long number = ((Number) value).longValue();
        if (number >= 0 && number <= max) {
          return number;
        }
      }
      throw new IOException(name + " is not a whole number from 0 to " + max);
    }

    @Nullable Integer optionalInt(String name) throws IOException {
      return has(name) ? (int) number(name, Integer.MAX_VALUE) : null;
    }

    <E extends Enum<E>> E choice(String name, E[] choices) throws IOException {
      String text = text(name);
      for (E choice : choices) {
        if (choice.name().equalsIgnoreCase(text)) {
          return choice;
        }
      }
      throw new IOException("Unknown " + name);
    }
  }
}
