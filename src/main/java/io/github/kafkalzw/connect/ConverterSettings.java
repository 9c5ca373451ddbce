package io.github.kafkalzw.connect;

import io.github.kafkalzw.host.HostLoader;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.ConfigValue;
import org.apache.kafka.connect.storage.Converter;
import org.apache.kafka.connect.storage.StringConverter;

/**
 * The converter's settings, which Connect checks before it accepts a connector. Which further ones
 * there are depends on the wrapped class, so they are checked by its own definition.
 */
final class ConverterSettings extends ConfigDef {
  static final String WRAPPED = "lzw.converter";

  ConverterSettings(ConfigDef others) {
    super(others);
    define(
        WRAPPED,
        Type.CLASS,
        StringConverter.class,
        Importance.HIGH,
        "The class of the converter that is wrapped.");
  }

  @Override
  public List<ConfigValue> validate(Map<String, String> settings) {
    List<ConfigValue> values = new ArrayList<>(super.validate(settings));
    ConfigValue wrapped =
        values.stream().filter(value -> value.name().equals(WRAPPED)).findFirst().orElseThrow();
    if (wrapped.errorMessages().isEmpty() && wrapped.value() instanceof Class<?> type) {
      try {
        values.addAll(HostLoader.of(type).call(() -> refusedBy(type, forWrapped(settings))));
      } catch (ConfigException notAConverter) {
        wrapped.addErrorMessage(notAConverter.getMessage());
      }
    }
    return values;
  }

  /** All that does not start with {@code lzw.}. */
  static <V> Map<String, V> forWrapped(Map<String, V> settings) {
    Map<String, V> foreign = new HashMap<>(settings);
    foreign.keySet().removeIf(name -> name.startsWith("lzw."));
    return foreign;
  }

  static Converter instantiate(Class<?> type) {
    try {
      return type.asSubclass(Converter.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException | ClassCastException e) {
      var refusal =
          new ConfigException(
              WRAPPED,
              type.getName(),
              "Name a Connect converter, such as org.apache.kafka.connect.json.JsonConverter.");
      refusal.initCause(e);
      throw refusal;
    }
  }

  /** In a worker of Kafka 3.9, Converter does not extend Closeable. */
  static void close(Object converter) {
    try {
      if (converter instanceof Closeable closeable) {
        closeable.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A placeholder for a provider of the converter's own is filled in only when it is set up. */
  private static List<ConfigValue> refusedBy(Class<?> type, Map<String, String> settings) {
    Converter converter = instantiate(type);
    try {
      ConfigDef definition = converter.config();
      return definition == null
          ? List.of()
          : definition.validate(settings).stream()
              .filter(value -> !value.errorMessages().isEmpty())
              .filter(value -> !String.valueOf(settings.get(value.name())).contains("${"))
              .toList();
    } finally {
      close(converter);
    }
  }
}
