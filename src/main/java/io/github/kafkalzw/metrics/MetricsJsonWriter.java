package io.github.kafkalzw.metrics;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.HexFormat;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Writes a {@link MetricsRecord} as one line of JSON, all in ASCII. It uses no JSON library, since
 * it runs in users' applications, and on the module path ours would not be resolved.
 */
final class MetricsJsonWriter {
  static final int VERSION = 1;

  /** Names are cut to this length, so that a record stays below the size that readers accept. */
  private static final int MAX_NAME_CHARS = 255;

  private final StringJoiner fields = new StringJoiner(",", "{", "}");

  private MetricsJsonWriter() {}

  static byte[] write(MetricsRecord record) {
    Origin origin = record.origin();
    Coding coding = record.coding();
    Counts counts = record.counts();
    var json = new MetricsJsonWriter();
    json.number("version", VERSION);
    json.text("source", origin.source().label());
    json.text("applicationId", origin.applicationId());
    json.text("instance", origin.instance());
    json.text("operation", origin.operation().label());
    json.text("topic", record.topic());
    json.number("partition", record.partition());
    json.number("windowStart", record.windowStart());
    json.number("windowEnd", record.windowEnd());
    json.text("mode", coding.mode());
    json.number("bits", coding.bits());
    json.text("dictionaryId", coding.dictionaryId());
    json.number("dictionaryEntries", coding.dictionaryEntries());
    json.number("records", counts.records());
    json.number("errors", counts.errors());
    json.number("originalBytes", counts.originalBytes());
    json.number("compressedBytes", counts.compressedBytes());
    json.number("ratio", counts.ratio());
    json.number("codecNanos", counts.codecNanos());
    json.text("reason", coding.reason());
    LastError error = record.lastError();
    if (error != null) {
      json.text("errorCause", error.cause());
      json.number("errorOffset", error.offset());
      json.text("deadLetterTopic", error.deadLetterTopic());
      json.fields.add(quote("stopped") + ":" + error.stopped());
    }
    return json.fields.toString().getBytes(US_ASCII);
  }

  static String cut(String name) {
    return name.length() <= MAX_NAME_CHARS ? name : name.substring(0, MAX_NAME_CHARS);
  }

  private void number(String name, @Nullable Number value) {
    fields.add(quote(name) + ":" + value);
  }

  private void text(String name, @Nullable String value) {
    fields.add(quote(name) + ":" + (value == null ? "null" : quote(cut(value))));
  }

  private static String quote(String text) {
    var quoted = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"' || c == '\\') {
        quoted.append('\\').append(c);
      } else if (c < ' ' || c > '~') {
        quoted.append("\\u").append(HexFormat.of().withUpperCase().toHexDigits(c));
      } else {
        quoted.append(c);
      }
    }
    return quoted.append('"').toString();
  }
}
