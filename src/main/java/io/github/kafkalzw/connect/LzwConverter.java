package io.github.kafkalzw.connect;

import io.github.kafkalzw.host.HostLoader;
import io.github.kafkalzw.serde.DictionaryUnavailableException;
import io.github.kafkalzw.serde.LzwDeserializer;
import io.github.kafkalzw.serde.LzwSerializer;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.settings.Placeholders;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.storage.Converter;
import org.apache.kafka.connect.storage.StringConverter;
import org.jspecify.annotations.Nullable;

/**
 * Compresses what another converter writes, and restores it before that converter reads it.
 *
 * <p>{@code lzw.converter} names the wrapped converter's class, by default {@link StringConverter}.
 * It gets every setting that does not start with {@code lzw.}, and runs under the class loader of
 * its own plug-in. Connect gives a converter none of the worker's settings, so {@code
 * bootstrap.servers} and any security settings have to be repeated under the converter's prefix for
 * it to reach the dictionary topic.
 *
 * <p>Once configured, it is as thread-safe as the wrapped converter.
 */
public final class LzwConverter implements Converter, Versioned, Closeable {
  private final LzwSerializer<byte[]> serializer = new LzwSerializer<>(new ByteArraySerializer());
  private final LzwDeserializer<byte[]> deserializer =
      new LzwDeserializer<>(new ByteArrayDeserializer());
  private Converter wrapped = new StringConverter();
  private HostLoader plugIn = HostLoader.of(StringConverter.class);

  /** Creates a converter that Connect then configures. */
  public LzwConverter() {}

  @Override
  public ConfigDef config() {
    return new ConverterSettings(LzwConfig.definition());
  }

  @Override
  public void configure(Map<String, ?> given, boolean isKey) {
    Map<String, ?> configs = Placeholders.resolve(given);
    ConfigDef own = new ConverterSettings(new ConfigDef());
    // Checked here, so that a misspelt lzw.converter is offered its right name.
    var config = new LzwConfig(configs, own);
    var type = (Class<?>) Objects.requireNonNull(own.parse(configs).get(ConverterSettings.WRAPPED));
    plugIn = HostLoader.of(type);
    wrapped = plugIn.call(() -> ConverterSettings.instantiate(type));

    Map<String, Object> settings = new HashMap<>(configs);
    settings.remove(ConverterSettings.WRAPPED);
    // Spelt out, or the serializer of every sink would warn that it was told no mode.
    settings.put(LzwConfig.MODE, config.mode().name().toLowerCase(Locale.ROOT));
    serializer.configure(settings, isKey);
    deserializer.configure(settings, isKey);

    plugIn.run(() -> wrapped.configure(ConverterSettings.forWrapped(configs), isKey));
  }

  @Override
  public byte @Nullable [] fromConnectData(
      String topic, @Nullable Schema schema, @Nullable Object value) {
    return compress(topic, plugIn.call(() -> wrapped.fromConnectData(topic, schema, value)));
  }

  @Override
  public byte @Nullable [] fromConnectData(
      String topic, Headers headers, @Nullable Schema schema, @Nullable Object value) {
    return compress(
        topic, plugIn.call(() -> wrapped.fromConnectData(topic, headers, schema, value)));
  }

  @Override
  public SchemaAndValue toConnectData(String topic, byte @Nullable [] value) {
    byte[] record = restore(topic, value);
    return plugIn.call(() -> wrapped.toConnectData(topic, record));
  }

  @Override
  public SchemaAndValue toConnectData(String topic, Headers headers, byte @Nullable [] value) {
    byte[] record = restore(topic, value);
    return plugIn.call(() -> wrapped.toConnectData(topic, headers, record));
  }

  private byte @Nullable [] compress(String topic, byte @Nullable [] value) {
    try {
      return serializer.serialize(topic, value);
    } catch (SerializationException e) {
      throw new DataException(e.getMessage(), e);
    }
  }

  /**
   * A dictionary that is out of reach is not thrown as retriable: some workers drop a record whose
   * retries have run out, even under {@code errors.tolerance=none}.
   */
  private byte @Nullable [] restore(String topic, byte @Nullable [] value) {
    try {
      return deserializer.deserialize(topic, value);
    } catch (DictionaryUnavailableException e) {
      throw new DataException(
          e.getMessage()
              + " In Connect, each setting needs the converter's prefix, as in value.converter.bootstrap.servers.",
          e);
    } catch (SerializationException e) {
      throw new DataException(e.getMessage(), e);
    }
  }

  @Override
  public String version() {
    return Objects.requireNonNullElse(
        LzwConverter.class.getPackage().getImplementationVersion(), "unknown");
  }

  @Override
  public void close() throws IOException {
    serializer.close();
    deserializer.close();
    try {
      plugIn.run(() -> ConverterSettings.close(wrapped));
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }
}
