package io.github.kafkalzw.kafbat;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.serde.LzwDeserializer;
import io.github.kafkalzw.settings.LzwConfig;
import io.kafbat.ui.serde.api.DeserializeResult;
import io.kafbat.ui.serde.api.PropertyResolver;
import io.kafbat.ui.serde.api.RecordHeaders;
import io.kafbat.ui.serde.api.SchemaDescription;
import io.kafbat.ui.serde.api.Serde;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serdes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shows compressed keys and values in kafbat's Kafka UI: as text, or as base64 where they are not
 * UTF-8. It finds dictionaries with the address and login that the console has for the cluster, and
 * takes {@code lzw.} settings from its own properties. It only reads.
 *
 * <p>Thread-safe, if any deserializer that the settings name is.
 */
public final class LzwUiSerde implements Serde {
  private static final Logger LOG = LoggerFactory.getLogger(LzwUiSerde.class);

  private final LzwDeserializer<Object> keys = new LzwDeserializer<>();
  private final LzwDeserializer<Object> values = new LzwDeserializer<>();
  private final AtomicReference<@Nullable String> lastProblem = new AtomicReference<>();

  /** Creates a serde that the console then configures. */
  public LzwUiSerde() {}

  @Override
  public void configure(PropertyResolver serde, PropertyResolver cluster, PropertyResolver global) {
    Map<String, Object> settings = ConsoleSettings.of(serde, cluster);
    settings.putIfAbsent(LzwConfig.KEY_SERDE, Serdes.ByteArraySerde.class);
    settings.putIfAbsent(LzwConfig.VALUE_SERDE, Serdes.ByteArraySerde.class);
    keys.configure(settings, true);
    values.configure(settings, false);
  }

  @Override
  public Optional<String> getDescription() {
    return Optional.of("Decompresses what kafka-lzw wrote, and shows any other record as it is.");
  }

  @Override
  public Optional<SchemaDescription> getSchema(String topic, Target type) {
    return Optional.empty();
  }

  @Override
  public boolean canDeserialize(String topic, Target type) {
    return true;
  }

  @Override
  public boolean canSerialize(String topic, Target type) {
    return false;
  }

  @Override
  public Serializer serializer(String topic, Target type) {
    throw new UnsupportedOperationException(
        "This serde only reads. Write with the String serde: readers take plain values as they are.");
  }

  @Override
  public Deserializer deserializer(String topic, Target type) {
    LzwDeserializer<Object> reader = type == Target.KEY ? keys : values;
    return (headers, data) -> {
      try {
        return shown(reader.deserialize(topic, forKafka(headers), data));
      } catch (RuntimeException e) {
        report(e);
        throw e;
      }
    };
  }

  @Override
  public void close() {
    keys.close();
    values.close();
  }

  /** The console falls back to the stored bytes, and logs the cause only at trace level. */
  private void report(RuntimeException failure) {
    String problem = failure.toString();
    if (!Objects.equals(lastProblem.getAndSet(problem), problem)) {
      LOG.warn("The console will show a record as it is stored. {}", problem);
    }
  }

  private static Headers forKafka(RecordHeaders headers) {
    // Kafka's API has no other way to make headers.
    Headers copy = new ProducerRecord<byte[], byte[]>("", null).headers();
    headers.forEach(header -> copy.add(header.key(), header.value()));
    return copy;
  }

  private static DeserializeResult shown(@Nullable Object record) {
    if (!(record instanceof byte[] bytes)) {
      return text(record == null ? null : record.toString(), Map.of());
    }
    try {
      return text(UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString(), Map.of());
    } catch (CharacterCodingException notText) {
      return text(Base64.getEncoder().encodeToString(bytes), Map.of("encoding", "base64"));
    }
  }

  private static DeserializeResult text(@Nullable String text, Map<String, Object> notes) {
    return new DeserializeResult(text, DeserializeResult.Type.STRING, notes);
  }
}
