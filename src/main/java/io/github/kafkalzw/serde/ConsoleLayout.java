package io.github.kafkalzw.serde;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * The columns of the console consumer's output. Kafka's own formatter is not public, so this one
 * takes the same properties and prints the same bytes, except that no deserializer sees a null.
 */
final class ConsoleLayout {
  private final Map<String, ?> properties;

  /** Those that the properties name, by part: key, value or headers. */
  private final Map<String, Deserializer<?>> deserializers = new HashMap<>();

  ConsoleLayout(Map<String, ?> properties) {
    this.properties = new HashMap<>(properties);
    for (String part : List.of("key", "value", "headers")) {
      if (properties.containsKey(part + ".deserializer")) {
        deserializers.put(part, newDeserializer(part));
      }
    }
  }

  /** Returns the record's line. The key and the value are asked for only if they are printed. */
  byte[] line(
      ConsumerRecord<?, ?> record,
      Supplier<byte @Nullable []> key,
      Supplier<byte @Nullable []> value) {
    List<byte[]> columns = new ArrayList<>();
    positionColumns(record).forEach(text -> columns.add(text.getBytes(UTF_8)));
    if (prints("headers")) {
      columns.add(headers(record));
    }
    if (prints("key")) {
      columns.add(shown("key", record, key.get()));
    }
    if (prints("value")) {
      columns.add(shown("value", record, value.get()));
    }
    return columns.isEmpty()
        ? new byte[0]
        : join(columns, property("key.separator", "\t"), property("line.separator", "\n"));
  }

  private List<String> positionColumns(ConsumerRecord<?, ?> record) {
    List<String> columns = new ArrayList<>();
    if (prints("timestamp")) {
      columns.add(
          record.timestampType() == TimestampType.NO_TIMESTAMP_TYPE
              ? "NO_TIMESTAMP"
              : record.timestampType() + ":" + record.timestamp());
    }
    if (prints("partition")) {
      columns.add("Partition:" + record.partition());
    }
    if (prints("offset")) {
      columns.add("Offset:" + record.offset());
    }
    if (prints("delivery")) {
      columns.add("Delivery:" + orNotPresent(record.deliveryCount()));
    }
    if (prints("epoch")) {
      columns.add("Epoch:" + orNotPresent(record.leaderEpoch()));
    }
    return columns;
  }

  private byte[] headers(ConsumerRecord<?, ?> record) {
    List<byte[]> headers = new ArrayList<>();
    for (Header header : record.headers()) {
      byte[] value = shown("headers", record, header.value());
      headers.add(join(List.of(header.key().getBytes(UTF_8), value), ":", ""));
    }
    return headers.isEmpty()
        ? "NO_HEADERS".getBytes(UTF_8)
        : join(headers, property("headers.separator", ","), "");
  }

  private byte[] shown(String part, ConsumerRecord<?, ?> record, byte @Nullable [] bytes) {
    Deserializer<?> deserializer = deserializers.get(part);
    if (bytes != null && deserializer == null) {
      return bytes;
    }
    Object value =
        bytes == null || deserializer == null
            ? null
            : deserializer.deserialize(record.topic(), record.headers(), bytes);
    return Objects.toString(value, property("null.literal", "null")).getBytes(UTF_8);
  }

  private Deserializer<?> newDeserializer(String part) {
    String name = part + ".deserializer";
    Deserializer<?> deserializer;
    try {
      deserializer =
          Class.forName(property(name, ""))
              .asSubclass(Deserializer.class)
              .getConstructor()
              .newInstance();
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw new ConfigException(name, properties.get(name), "No such Deserializer on CLASSPATH.");
    }
    Map<String, Object> settings = new HashMap<>();
    properties.forEach(
        (key, value) -> {
          if (key.startsWith(name + ".")) {
            settings.put(key.substring(name.length() + 1), value);
          }
        });
    deserializer.configure(settings, part.equals("key"));
    return deserializer;
  }

  private boolean prints(String column) {
    String byDefault = Boolean.toString(column.equals("value"));
    return Boolean.parseBoolean(property("print." + column, byDefault).strip());
  }

  private String property(String name, String byDefault) {
    return Objects.toString(properties.get(name), byDefault);
  }

  private static String orNotPresent(Optional<?> figure) {
    return figure.map(Object::toString).orElse("NOT_PRESENT");
  }

  private static byte[] join(List<byte[]> parts, String separator, String end) {
    var joined = new ByteArrayOutputStream();
    for (int i = 0; i < parts.size(); i++) {
      joined.writeBytes(parts.get(i));
      joined.writeBytes((i < parts.size() - 1 ? separator : end).getBytes(UTF_8));
    }
    return joined.toByteArray();
  }

  void close() {
    deserializers.values().forEach(Deserializer::close);
  }
}
