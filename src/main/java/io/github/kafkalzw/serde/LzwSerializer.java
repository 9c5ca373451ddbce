package io.github.kafkalzw.serde;

import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Compresses what another serializer writes. Until it is configured, it writes record mode.
 *
 * <p>With {@code lzw.mode=dictionary} it samples each topic's records, trains and publishes a
 * dictionary in the background, and switches to it. {@code serialize} never waits for any of that.
 * As a key serializer it always gives equal bytes for equal keys. Null stays null.
 *
 * <p>Thread-safe if the wrapped serializer is.
 */
public final class LzwSerializer<T> implements Serializer<T> {
  private final @Nullable Serializer<T> given;
  private final Setup fromCode;
  private volatile State<T> state;

  private record State<T>(Serializer<T> wrapped, Runnable closeWrapped, Compressor compressor) {}

  /** Wraps the serde that {@code lzw.value.serde} or {@code lzw.key.serde} names, or String's. */
  public LzwSerializer() {
    this(null, Setup.DEFAULT);
  }

  /** Wraps {@code serializer}, and passes {@code configure} and {@code close} on to it. */
  public LzwSerializer(Serializer<T> serializer) {
    this(Objects.requireNonNull(serializer, "serializer"), Setup.DEFAULT);
  }

  LzwSerializer(@Nullable Serializer<T> given, Setup fromCode) {
    this.given = given;
    this.fromCode = fromCode;
    this.state = newState(given, fromCode);
  }

  /**
   * Replaces the settings of any earlier call.
   *
   * @throws org.apache.kafka.common.config.ConfigException for a bad or misspelt {@code lzw.}
   *     setting
   */
  @Override
  public synchronized void configure(Map<String, ?> configs, boolean isKey) {
    State<T> old = state;
    State<T> next = newState(given, fromCode.over(configs, isKey));
    if (given != null) {
      given.configure(configs, isKey);
    }
    state = next;
    old.compressor().close();
    if (given == null) {
      old.closeWrapped().run();
    }
  }

  @Override
  public byte @Nullable [] serialize(@Nullable String topic, @Nullable T data) {
    State<T> now = state;
    byte[] record = data == null ? null : now.wrapped().serialize(topic, data);
    return now.compressor().compress(topic, record);
  }

  @Override
  public byte @Nullable [] serialize(@Nullable String topic, Headers headers, @Nullable T data) {
    State<T> now = state;
    byte[] record = data == null ? null : now.wrapped().serialize(topic, headers, data);
    return now.compressor().compress(topic, record);
  }

  /** Closes the wrapped serializer, and the shared connection if no other serde uses it. */
  @Override
  public synchronized void close() {
    state.compressor().close();
    state.closeWrapped().run();
  }

  private static <T> State<T> newState(@Nullable Serializer<T> given, Setup setup) {
    var compressor = new Compressor(setup);
    if (given != null) {
      return new State<>(given, given::close, compressor);
    }
    Serde<T> serde = setup.createSerde();
    return new State<>(serde.serializer(), serde::close, compressor);
  }
}
