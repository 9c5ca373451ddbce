package io.github.kafkalzw.serde;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.testing.CapturedLog;
import java.lang.reflect.ParameterizedType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.Configurable;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.IntegerDeserializer;
import org.apache.kafka.common.serialization.IntegerSerializer;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The classes that frameworks and settings name. */
class NamedClassesTest {
  private static final String TEXT = "to be or not to be, ".repeat(20);

  /** Writes what it was told. */
  public static final class Telltale implements Serializer<String>, Configurable {
    private final List<String> calls = new ArrayList<>();

    @Override
    public void configure(Map<String, ?> configs) {
      calls.add("all " + configs.get("own.setting"));
    }

    @Override
    public void configure(Map<String, ?> configs, boolean isKey) {
      calls.add((isKey ? "key " : "value ") + configs.get("own.setting"));
    }

    @Override
    public byte[] serialize(String topic, String data) {
      return calls.toString().getBytes(UTF_8);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSerializerAndADeserializerAreWrappedWithoutASerde(boolean isKey) {
    var serde = new LzwSerde<Number>();
    serde.configure(
        Map.of(
            "lzw.key.serializer",
            LongSerializer.class.getName(),
            "lzw.key.deserializer",
            LongDeserializer.class.getName(),
            "lzw.value.serializer",
            IntegerSerializer.class,
            "lzw.value.deserializer",
            IntegerDeserializer.class),
        isKey);
    Number number = isKey ? (Number) 7L : (Number) 7;

    assertThat(serde.deserializer().deserialize("t", serde.serializer().serialize("t", number)))
        .isEqualTo(number);
  }

  @Test
  void aSerializerWinsOverTheSerdeWhichStillReads() {
    var serde = new LzwSerde<String>();
    serde.configure(
        Map.of(
            "lzw.value.serde",
            Serdes.StringSerde.class,
            "lzw.value.serializer",
            Telltale.class,
            "lzw.value.deserializer",
            "",
            "own.setting",
            "x"),
        false);

    assertThat(serde.deserializer().deserialize("t", serde.serializer().serialize("t", TEXT)))
        .isEqualTo("[all x, value x]");
  }

  @Test
  void onlyAClassThatIsUsedNeedsToBeThere() {
    Map<String, String> shared =
        Map.of("lzw.value.deserializer", "no.such.Reader", "lzw.key.serde", "no.such.Serde");

    new LzwSerializer<>().configure(shared, false);
    assertThatThrownBy(() -> new LzwDeserializer<>().configure(shared, false))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll("lzw.value.deserializer", "no.such.Reader");
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        StringDeserializer.class,
        LzwSerializer.class,
        LzwStringSerializer.class,
        Serializer.class
      })
  void aClassThatIsNoSerializerToWrapIsRefusedByName(Class<?> type) {
    assertThatThrownBy(
            () -> new LzwSerializer<>().configure(Map.of("lzw.value.serializer", type), false))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll("lzw.value.serializer", type.getName());
  }

  @Test
  void theTypedClassesWriteWhatTheGenericOneDoesWhateverIsNamed() {
    Map<String, Object> settings =
        Map.of(
            "lzw.mode",
            "record",
            "lzw.value.serializer",
            Telltale.class,
            "lzw.value.deserializer",
            LongDeserializer.class);
    Serde<String> text = Serdes.serdeFrom(new LzwStringSerializer(), new LzwStringDeserializer());
    Serde<byte[]> bytes =
        Serdes.serdeFrom(new LzwByteArraySerializer(), new LzwByteArrayDeserializer());
    text.configure(settings, false);
    bytes.configure(settings, false);
    byte[] frame = new LzwSerializer<String>().serialize("t", TEXT);

    assertThat(text.serializer().serialize("t", TEXT)).isEqualTo(frame);
    assertThat(bytes.serializer().serialize("t", TEXT.getBytes(UTF_8))).isEqualTo(frame);
    assertThat(text.deserializer().deserialize("t", frame)).isEqualTo(TEXT);
    assertThat(bytes.deserializer().deserialize("t", frame)).asString(UTF_8).isEqualTo(TEXT);
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        LzwStringSerializer.class,
        LzwStringDeserializer.class,
        LzwByteArraySerializer.class,
        LzwByteArrayDeserializer.class
      })
  void aTypedClassNamesItsTypeInItsOwnInterfaceWhereFlinkLooks(Class<?> type) {
    assertThat(((ParameterizedType) type.getGenericInterfaces()[0]).getActualTypeArguments())
        .containsExactly(type.getSimpleName().contains("String") ? String.class : byte[].class);
  }

  @Test
  void aSerializerInRecordModeByChoiceLogsNoWarning() {
    try (var log = new CapturedLog()) {
      new LzwStringSerializer().configure(Map.of(), true);
      new LzwStringSerializer().configure(Map.of("lzw.mode", "record"), false);
      new LzwStringSerializer().configure(Map.of("bootstrap.servers", "127.0.0.1:1"), false);
      new LzwStringSerializer().configure(Map.of("lzw.bits", "12"), false);
      new LzwStringSerializer().configure(Map.of(), false);

      assertThat(log.linesWith("LzwSerializer")).isEmpty();
    }
  }
}
