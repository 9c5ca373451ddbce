package io.github.kafkalzw.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.serde.DictionaryUnavailableException;
import io.github.kafkalzw.serde.LzwSerializer;
import io.github.kafkalzw.testing.Jars;
import io.github.kafkalzw.testing.SampleRecords;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.ConfigValue;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.storage.StringConverter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LzwConverterTest {
  private static final String TEXT = "again and ".repeat(30);

  private final LzwConverter converter = new LzwConverter();

  @AfterEach
  void close() throws IOException {
    converter.close();
  }

  @Test
  void wrapsTheStringConverterByDefault() {
    converter.configure(Map.of(), false);

    byte[] value = converter.fromConnectData("t", Schema.STRING_SCHEMA, TEXT);

    assertThat(value).hasSizeLessThan(TEXT.length() / 2);
    assertThat(converter.toConnectData("t", value).value()).isEqualTo(TEXT);
    assertThat(converter.fromConnectData("t", null, null)).isNull();
    assertThat(converter.toConnectData("t", null).value()).isNull();
  }

  @Test
  void theWrappedConverterGetsItsSettings() {
    converter.configure(
        Map.of("lzw.converter", JsonConverter.class.getName(), "schemas.enable", "false"), false);

    assertThat(converter.fromConnectData("t", Schema.INT32_SCHEMA, 7)).asString().isEqualTo("7");
  }

  @Test
  void connectsCheckOfTheSettingsIncludesTheWrappedConvertersOwn() {
    String json = JsonConverter.class.getName();

    assertThat(refused("lzw.converter", json, "decimal.format", "NUMBER"))
        .containsExactly("decimal.format");
    assertThat(refused("lzw.converter", json, "decimal.format", "NUMERIC")).isEmpty();
    assertThat(refused("lzw.converter", json, "decimal.format", "${env:FORMAT}")).isEmpty();
    assertThat(refused("lzw.converter", json, "lzw.bits", "99")).containsExactly("lzw.bits");
    assertThat(refused("lzw.converter", "java.lang.String", "a", "b"))
        .containsExactly("lzw.converter");
    assertThat(refused("lzw.converter", "no.Such", "a", "b")).containsExactly("lzw.converter");
    assertThat(refused("converter.encoding", "UTF-8", "a", "b")).isEmpty();
  }

  private List<String> refused(String name, String value, String other, String otherValue) {
    return converter
        .config()
        .validate(Map.of(name, value, other, otherValue, "converter.type", "value"))
        .stream()
        .filter(result -> !result.errorMessages().isEmpty())
        .map(ConfigValue::name)
        .toList();
  }

  @Test
  void theWrappedConverterGetsTheHeaders() {
    converter.configure(Map.of("lzw.converter", HeaderConverter.class), false);
    Headers headers = new RecordHeaders();

    byte[] value = converter.fromConnectData("t", headers, Schema.STRING_SCHEMA, TEXT);

    assertThat(converter.toConnectData("t", headers, value).value()).isEqualTo(TEXT);
  }

  @Test
  void keysGetTheBytesOfTheKeySerializerWhateverTheSettings() {
    converter.configure(Map.of("lzw.checksum", "true", "lzw.bits", "9"), true);
    try (var serializer = new LzwSerializer<String>()) {
      serializer.configure(Map.of(), true);

      assertThat(converter.fromConnectData("t", Schema.STRING_SCHEMA, TEXT))
          .isEqualTo(serializer.serialize("t", TEXT));
    }
  }

  @Test
  void aDictionaryOutOfReachFailsTheRecordAndSaysWhatToSet() {
    converter.configure(Map.of(), false);
    List<byte[]> orders = SampleRecords.orders(200, 1);
    byte[] frame =
        new FrameWriter(16, false, 1000).write(orders.get(0), DictionaryTrainer.train(orders, 12));

    assertThatExceptionOfType(DataException.class)
        .isThrownBy(() -> converter.toConnectData("t", frame))
        .withCauseInstanceOf(DictionaryUnavailableException.class)
        .withMessageContaining("value.converter.bootstrap.servers");
  }

  @Test
  void aMisspeltSettingAndAClassThatIsNoConverterAreRefused() {
    assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(() -> converter.configure(Map.of("lzw.convertor", "x"), false))
        .withMessageContaining("lzw.converter");
    assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(() -> converter.configure(Map.of("lzw.converter", "java.lang.String"), false))
        .withMessageContaining("Name a Connect converter");
  }

  @Test
  void theWrappedConverterIsMadeConfiguredCalledAndClosedUnderItsOwnLoader() throws Exception {
    ClassLoader worker = Thread.currentThread().getContextClassLoader();
    String name = LoaderBoundConverter.class.getName();
    try (var plugIn =
        new URLClassLoader(new URL[] {Jars.locationOf(getClass()).toUri().toURL()}, worker) {
          @Override
          public Class<?> loadClass(String wanted) throws ClassNotFoundException {
            return wanted.equals(name) ? findClass(wanted) : super.loadClass(wanted);
          }
        }) {
      converter.configure(Map.of("lzw.converter", plugIn.loadClass(name)), false);
      byte[] value = converter.fromConnectData("t", new RecordHeaders(), null, TEXT);

      assertThat(converter.fromConnectData("t", null, TEXT)).isEqualTo(value);
      assertThat(converter.toConnectData("t", value).value()).isEqualTo(TEXT);
      assertThat(converter.toConnectData("t", new RecordHeaders(), value).value()).isEqualTo(TEXT);
      assertThat(Thread.currentThread().getContextClassLoader()).isSameAs(worker);
    }
  }

  /** Fails wherever a class that it loaded by name would not be found. */
  public static final class LoaderBoundConverter extends StringConverter {
    public LoaderBoundConverter() {
      requireOwnLoader();
    }

    @Override
    public void configure(Map<String, ?> configs, boolean isKey) {
      requireOwnLoader();
    }

    @Override
    public byte[] fromConnectData(String topic, Schema schema, Object value) {
      requireOwnLoader();
      return super.fromConnectData(topic, schema, value);
    }

    @Override
    public SchemaAndValue toConnectData(String topic, byte[] value) {
      requireOwnLoader();
      return super.toConnectData(topic, value);
    }

    @Override
    public void close() {
      requireOwnLoader();
    }

    private void requireOwnLoader() {
      assertThat(Thread.currentThread().getContextClassLoader())
          .isSameAs(getClass().getClassLoader());
    }
  }

  /** Keeps the value in a header. */
  public static final class HeaderConverter extends StringConverter {
    @Override
    public byte[] fromConnectData(String topic, Headers headers, Schema schema, Object value) {
      headers.add("value", fromConnectData(topic, schema, value));
      return new byte[0];
    }

    @Override
    public SchemaAndValue toConnectData(String topic, Headers headers, byte[] value) {
      return toConnectData(topic, headers.lastHeader("value").value());
    }
  }
}
