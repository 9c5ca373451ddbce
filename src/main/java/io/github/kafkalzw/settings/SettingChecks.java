package io.github.kafkalzw.settings;

import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Validator;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The checks on settings that {@link ConfigDef} lacks. */
public final class SettingChecks {
  static final String PREFIX = "lzw.";
  private static final Pattern TOPIC = Pattern.compile("(?!\\.\\.?$)[a-zA-Z0-9._-]{1,249}");
  private static final Pattern DICTIONARY_ID = Pattern.compile("\\p{XDigit}{8}");
  private static final Pattern NO_PLAIN_KEY = Pattern.compile("([\"'\\[]|\\$\\.).*|.*\"");

  private SettingChecks() {}

  /** Refuses an unknown name with our prefix: a misspelt setting would silently do nothing. */
  static void names(Map<?, ?> settings, ConfigDef shared, ConfigDef own) {
    SortedSet<String> known = new TreeSet<>(shared.names());
    known.addAll(own.names());
    for (Object key : settings.keySet()) {
      if (key instanceof String name
          && name.regionMatches(true, 0, PREFIX, 0, PREFIX.length())
          && !known.contains(name)
          && !name.startsWith(ClientOverrides.PREFIX)) {
        String nearest =
            Stream.concat(known.stream(), asOverride(name))
                .min(Comparator.comparingInt(k -> remoteness(name.toLowerCase(Locale.ROOT), k)))
                .orElseThrow();
        throw new ConfigException("Unknown setting " + name + ". Did you mean " + nearest + "?");
      }
    }
  }

  /** What {@code lzw.clients.linger.ms} may have been meant as. */
  private static Stream<String> asOverride(String name) {
    String[] words = name.split("\\.", 3);
    return words.length == 3 && editDistance(words[1].toLowerCase(Locale.ROOT), "client") <= 2
        ? Stream.of(ClientOverrides.PREFIX + words[2])
        : Stream.empty();
  }

  static Validator unsetOr(Validator validator) {
    return (name, value) -> {
      if (isSet(value)) {
        validator.ensureValid(name, value);
      }
    };
  }

  static Validator eachOf(String... choices) {
    Validator choice = ConfigDef.ValidString.in(choices);
    return unsetOr((name, list) -> ((List<?>) list).forEach(v -> choice.ensureValid(name, v)));
  }

  public static boolean isTopic(String name) {
    return TOPIC.matcher(name).matches();
  }

  public static void topic(String name, @Nullable Object value) {
    if (isSet(value) && !isTopic(String.valueOf(value))) {
      throw new ConfigException(
          name, value, "A topic name has 1 to 249 letters, digits, dots, dashes or underscores");
    }
  }

  static void topicList(String name, @Nullable Object value) {
    if (!(value instanceof List<?> topics) || topics.isEmpty() || topics.contains("")) {
      throw new ConfigException(name, value, "Name one topic, or several with commas between");
    }
    topics.forEach(topic -> topic(name, topic));
  }

  static void dictionaryId(String name, @Nullable Object value) {
    if (isSet(value) && !DICTIONARY_ID.matcher(String.valueOf(value)).matches()) {
      throw new ConfigException(
          name, value, "A dictionary id is 8 hex digits; 'kafka-lzw dictionary list' prints them");
    }
  }

  /** Refuses the usual ways to write a list that would silently match no key. */
  static void jsonKeys(String name, @Nullable Object value) {
    if (value instanceof List<?> keys
        && keys.stream().anyMatch(key -> NO_PLAIN_KEY.matcher(String.valueOf(key)).matches())) {
      throw new ConfigException(
          name,
          value,
          "Name each key alone, without quotes, brackets or a path, as in name,street. A key is"
              + " found at any depth");
    }
  }

  static void exclusionPattern(String name, @Nullable Object value) {
    try {
      new Exclusion(Set.of(), value == null ? "" : value.toString());
    } catch (PatternSyntaxException e) {
      throw new ConfigException(
          name,
          value,
          "It is no regular expression: %s. In a properties file, write each backslash twice"
              .formatted(e.getDescription()));
    }
  }

  private static boolean isSet(@Nullable Object value) {
    return value != null && !value.equals("");
  }

  /** The edit distance, but short where the last word is right, as in {@code lzw.learn}. */
  private static int remoteness(String wrong, String right) {
    int distance = editDistance(wrong, right);
    return right.endsWith(wrong.substring(wrong.lastIndexOf('.'))) && distance > 2
        ? 3 + distance / 8
        : distance;
  }

  /** The letters to insert, delete or replace to get from one word to the other. */
  public static int editDistance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
