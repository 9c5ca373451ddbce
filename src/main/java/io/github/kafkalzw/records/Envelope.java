package io.github.kafkalzw.records;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The names of what a tool saves around a record's value, as JSON members or as a table's columns.
 * It knows those of kcat, rpk, Redpanda Console, Kafbat UI, AKHQ, Kafdrop, Confluent's consoles and
 * {@code kafka-lzw cat}.
 *
 * @param names each {@linkplain #plain in plain spelling}
 */
record Envelope(List<String> names) {
  static final String BASE64 = "valuebase64";

  /** No envelope has more names. */
  static final int MAX_NAMES = 64;

  private static final List<String> VALUES =
      List.of(BASE64, "payload", "value", "content", "message");

  private static final Set<String> PARTITIONS = Set.of("partition", "partitionid");

  private static final Pattern OTHERS =
      Pattern.compile(
          "offset|topic(name)?|ts(type)?|timestamp(type)?|broker|leaderepoch|key|dictionaryid"
              + "|compression|istransactional|exceptions|truncated|exceededfields|metadata"
              + "|headers(size|formatted)?|(key|value|payload)(base64|schemaid|subject|error|size"
              + "|serde|format|encoding|json|binhexpreview|deserializeproperties)");

  private static final Pattern SEPARATORS = Pattern.compile("[\"_ .-]");

  static Envelope of(Collection<String> names) {
    return new Envelope(names.stream().map(Envelope::plain).toList());
  }

  /** Tools differ in capitals and in what they put between words. */
  static String plain(String name) {
    return SEPARATORS.matcher(name).replaceAll("").toLowerCase(Locale.ROOT);
  }

  @Nullable String valueName() {
    return VALUES.stream().filter(names::contains).findFirst().orElse(null);
  }

  /** Whether it has a position in a topic, a value, and nothing that the tools do not save. */
  boolean isKnown() {
    return names.contains("offset")
        && names.stream().anyMatch(PARTITIONS::contains)
        && valueName() != null
        && names.stream()
            .allMatch(
                name ->
                    name.isEmpty()
                        || VALUES.contains(name)
                        || PARTITIONS.contains(name)
                        || OTHERS.matcher(name).matches());
  }

  /** Whether it names a position in a topic, or else most of a record's other parts. */
  boolean looksLikeDump() {
    boolean keyAndValue = names.contains("key") && valueName() != null;
    return (mentions("offset") && (mentions("partition") || mentions("topic") || keyAndValue))
        || (keyAndValue && (mentions("partition") || mentions("headers")));
  }

  private boolean mentions(String word) {
    return names.stream().anyMatch(name -> name.endsWith(word) || name.endsWith(word + "id"));
  }
}
