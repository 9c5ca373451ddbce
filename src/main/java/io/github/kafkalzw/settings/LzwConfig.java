package io.github.kafkalzw.settings;

import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;

/** Every {@code lzw.} setting, checked and typed. Immutable and thread-safe. */
public final class LzwConfig {
  public static final String MODE = "lzw.mode";
  public static final String BITS = "lzw.bits";
  public static final String EFFORT = "lzw.effort";
  public static final String VALUE_SERDE = "lzw.value.serde";
  public static final String VALUE_SERIALIZER = "lzw.value.serializer";
  public static final String VALUE_DESERIALIZER = "lzw.value.deserializer";
  public static final String KEY_SERDE = "lzw.key.serde";
  public static final String KEY_SERIALIZER = "lzw.key.serializer";
  public static final String KEY_DESERIALIZER = "lzw.key.deserializer";
  public static final String DICTIONARY_PATH = "lzw.dictionary.path";
  public static final String DICTIONARY_TOPIC = "lzw.dictionary.topic";
  public static final String DICTIONARY_LEARN = "lzw.dictionary.learn";
  public static final String LEARN_INTERVAL_MS = "lzw.dictionary.learn.interval.ms";
  public static final String EXCLUDE_FIELDS = "lzw.dictionary.exclude.fields";
  public static final String EXCLUDE_PATTERN = "lzw.dictionary.exclude.pattern";
  public static final String DICTIONARY_VERSION = "lzw.dictionary.version";
  public static final String DICTIONARY_ID = "lzw.dictionary.id";
  public static final String DICTIONARY_WAIT_MS = "lzw.dictionary.wait.ms";
  public static final String MAX_RECORD_BYTES = "lzw.max.record.bytes";
  public static final String CHECKSUM = "lzw.checksum";
  public static final String METRICS_TOPIC = "lzw.metrics.topic";
  public static final String METRICS_INTERVAL_MS = "lzw.metrics.interval.ms";
  public static final String DEAD_LETTER_CAUSES = "lzw.dead.letter.causes";

  /** How a writer compresses. */
  public enum Mode {
    RECORD,
    DICTIONARY,
    OFF
  }

  /** How hard a writer looks for the smallest dictionary frame. */
  public enum Effort {
    FAST,
    BEST
  }

  /** When a writer trains dictionaries. */
  public enum Learn {
    OFF,
    ONCE,
    CONTINUOUS
  }

  private final Map<String, Object> values;

  /** Not loaded until asked for: a shared file may name classes that this process lacks. */
  private final Map<String, Object> wrappedClasses = new HashMap<>();

  private final ClientSettings client;

  /**
   * Reads a Kafka client's whole configuration, and fills in what its config providers hold.
   *
   * @throws ConfigException for a bad value, or for an unknown name that starts with {@code lzw.}
   */
  public LzwConfig(Map<String, ?> settings) {
    this(settings, new ConfigDef());
  }

  /** Also accepts the names in {@code own}, whose values are the caller's to parse. */
  public LzwConfig(Map<String, ?> settings, ConfigDef own) {
    SettingChecks.names(settings, Definitions.ALL, own);
    Map<String, ?> resolved = Placeholders.resolve(settings);
    Map<String, Object> others = new HashMap<>();
    for (ConfigDef.ConfigKey key : Definitions.ALL.configKeys().values()) {
      if (resolved.containsKey(key.name)) {
        // Read with get(), which tells a Kafka client that the setting is in use.
        Object value = resolved.get(key.name);
        (key.type == ConfigDef.Type.CLASS ? wrappedClasses : others).put(key.name, value);
      }
    }
    values = Definitions.ALL.parse(others);
    client = ClientSettings.ofResolved(resolved);
  }

  /** A copy of the definition of all settings. */
  public static ConfigDef definition() {
    return new ConfigDef(Definitions.ALL);
  }

  public Mode mode() {
    boolean namesDictionary = dictionaryPath().isPresent() || dictionaryId().isPresent();
    return text(MODE)
        .map(name -> Mode.valueOf(name.toUpperCase(Locale.ROOT)))
        .orElse(namesDictionary ? Mode.DICTIONARY : Mode.RECORD);
  }

  /** Whether nothing was said of the mode, so that {@link #mode} is only the default. */
  public boolean isModeUnset() {
    return text(MODE).isEmpty() && mode() == Mode.RECORD;
  }

  public int bits() {
    return get(BITS, Integer.class);
  }

  /** What every training, and every forecast of a ratio, is to be given. */
  public TrainingOptions training() {
    List<?> listed = (List<?>) values.get(EXCLUDE_FIELDS);
    Set<String> fields = listed == null ? Set.of() : Set.copyOf(texts(listed));
    return new TrainingOptions(
        bits(),
        new Exclusion(fields, text(EXCLUDE_PATTERN).orElse("")),
        get(DICTIONARY_VERSION, Integer.class));
  }

  public Effort effort() {
    return Effort.valueOf(get(EFFORT, String.class).toUpperCase(Locale.ROOT));
  }

  /**
   * The class that a setting such as {@link #VALUE_SERIALIZER} names, or else its default.
   *
   * @throws ConfigException if there is no such class
   */
  public Optional<Class<?>> wrappedClass(String setting) {
    Object named = wrappedClasses.get(setting);
    if (named == null || named.toString().isBlank()) {
      return Optional.ofNullable((Class<?>) values.get(setting));
    }
    return Optional.of(
        (Class<?>)
            client.underLoader(() -> ConfigDef.parseType(setting, named, ConfigDef.Type.CLASS)));
  }

  public Optional<String> dictionaryPath() {
    return text(DICTIONARY_PATH);
  }

  /** Never empty. The first is the one that is written. */
  public List<String> dictionaryTopics() {
    return texts(get(DICTIONARY_TOPIC, List.class));
  }

  public Learn learn() {
    return Learn.valueOf(get(DICTIONARY_LEARN, String.class).toUpperCase(Locale.ROOT));
  }

  public Duration learnInterval() {
    return Duration.ofMillis(get(LEARN_INTERVAL_MS, Long.class));
  }

  public OptionalInt dictionaryId() {
    return text(DICTIONARY_ID).stream().mapToInt(HexFormat::fromHexDigits).findAny();
  }

  public Duration dictionaryWait() {
    return Duration.ofMillis(get(DICTIONARY_WAIT_MS, Integer.class));
  }

  public int maxRecordBytes() {
    return get(MAX_RECORD_BYTES, Integer.class);
  }

  public boolean checksum() {
    return get(CHECKSUM, Boolean.class);
  }

  public Optional<String> metricsTopic() {
    return text(METRICS_TOPIC);
  }

  public Duration metricsInterval() {
    return Duration.ofMillis(get(METRICS_INTERVAL_MS, Long.class));
  }

  /** Absent where the setting is unset, which differs from an empty list. */
  public Optional<List<String>> deadLetterCauses() {
    return Optional.ofNullable((List<?>) values.get(DEAD_LETTER_CAUSES)).map(LzwConfig::texts);
  }

  /** How to reach the cluster of the client that these settings belong to. */
  public ClientSettings client() {
    return client;
  }

  private <T> T get(String name, Class<T> type) {
    return type.cast(Objects.requireNonNull(values.get(name), name));
  }

  /** An empty value counts as unset, since that is how templates and the environment unset one. */
  private Optional<String> text(String name) {
    return Optional.ofNullable((String) values.get(name)).filter(value -> !value.isEmpty());
  }

  private static List<String> texts(List<?> list) {
    return list.stream().map(Object::toString).distinct().toList();
  }
}
