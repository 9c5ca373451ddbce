package io.github.kafkalzw.records;

import java.io.IOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes the values out of JSON {@linkplain Envelope envelopes}. */
final class JsonDump implements Splitter {
  static final String LAYOUT = "the values in a JSON dump of a topic";

  /** What Redpanda Console calls the values that it shows as they are. */
  private static final Set<String> TEXT_ENCODINGS = Set.of("\"text\"", "\"json\"", "\"xml\"");

  private final Splitter envelopes;
  private final Notes notes;

  JsonDump(Splitter envelopes, Notes notes) {
    this.envelopes = envelopes;
    this.notes = notes;
  }

  static Envelope envelopeOf(String record) {
    return Envelope.of(members(record).keySet());
  }

  /** Also where the position lies one level down, as in {@code "kafka": {"offset": 7, ...}}. */
  static boolean looksLikeDump(String record) {
    return envelopeOf(record).looksLikeDump()
        || members(record).values().stream().anyMatch(inner -> envelopeOf(inner).looksLikeDump());
  }

  @Override
  public @Nullable String next() throws IOException {
    for (String envelope; (envelope = envelopes.next()) != null; ) {
      String value = valueOf(members(envelope));
      if (value == null) {
        notes.leaveOut("other line");
        notes.doubt(
            "FILE holds text that is no whole JSON object with a payload, which is left out."
                + " To take each line as it is, add --format lines.");
      } else if (value.isEmpty()) {
        notes.leaveOut("null or empty value");
      } else {
        return value;
      }
    }
    return null;
  }

  /** Empty for a tombstone, and null if this is no envelope. */
  private @Nullable String valueOf(Map<String, String> members) {
    String name = Envelope.of(members.keySet()).valueName();
    if (name == null) {
      return null;
    }
    String json = Objects.requireNonNull(members.get(name));
    // Redpanda Console describes the value in an object of its own.
    Map<String, String> inner = members.containsKey("partitionid") ? members(json) : Map.of();
    String encoding = inner.get("encoding");
    if (encoding == null) {
      boolean hadSchema = !members.getOrDefault("valueschemaid", "null").equals("null");
      return bytesOf(json, name.equals(Envelope.BASE64), hadSchema || !json.startsWith("\""));
    }
    String raw = inner.getOrDefault("rawpayload", "null");
    return raw.startsWith("\"")
        ? bytesOf(raw, true, false)
        : bytesOf(inner.getOrDefault("payload", "null"), false, !TEXT_ENCODINGS.contains(encoding));
  }

  /** {@code converted} says that the tool may have decoded the value in order to show it. */
  private @Nullable String bytesOf(String json, boolean base64, boolean converted) {
    if (json.equals("null")) {
      return "";
    }
    if (converted) {
      notes.doubt(
          "The values in FILE were turned into JSON, so the topic may hold other bytes, such as"
              + " Avro. To measure those, use --topic.");
    }
    if (!json.startsWith("\"")) {
      return json;
    }
    try {
      String text = unescape(json);
      return base64 ? SavedText.asChars(Base64.getDecoder().decode(text)) : text;
    } catch (IllegalArgumentException | IndexOutOfBoundsException brokenEscapeOrBase64) {
      return null;
    }
  }

  /** An object's members as JSON, by plain name. None if the record is anything else. */
  private static Map<String, String> members(String record) {
    Map<String, String> members = new HashMap<>();
    JsonScanner json = new JsonScanner(record);
    try {
      if (!json.take('{')) {
        return Map.of();
      }
      do {
        String name = json.value();
        json.expect(':');
        members.put(Envelope.plain(name), json.value());
      } while (members.size() < Envelope.MAX_NAMES && json.take(','));
      return json.take('}') && json.peek() == Cursor.END ? members : Map.of();
    } catch (IOException notJson) {
      return Map.of();
    }
  }

  /** The bytes that a JSON string stands for. Those that are not escaped need not be UTF-8. */
  private static String unescape(String json) {
    StringBuilder bytes = new StringBuilder(json.length());
    for (int at = 1; at < json.length() - 1; ) {
      if (json.startsWith("\\u", at)) {
        // A run is converted together, since a letter may take two escapes.
        StringBuilder letters = new StringBuilder();
        for (; json.startsWith("\\u", at); at += 6) {
          letters.append((char) HexFormat.fromHexDigits(json, at + 2, at + 6));
        }
        bytes.append(SavedText.asUtf8(letters.toString()));
      } else if (json.charAt(at) == '\\') {
        bytes.append("\b\f\n\r\t\"\\/".charAt("bfnrt\"\\/".indexOf(json.charAt(at + 1))));
        at += 2;
      } else {
        bytes.append(json.charAt(at++));
      }
    }
    return bytes.toString();
  }
}
