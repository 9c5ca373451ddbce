package io.github.kafkalzw.serde;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.jspecify.annotations.Nullable;

/**
 * Decompresses a value and hands it to another deserializer. It reads every mode, and a value that
 * was never compressed as it is. It finds dictionaries with its own client's settings, and waits
 * for one at most {@code lzw.dictionary.wait.ms}. Null stays null.
 *
 * <p>It throws {@link MalformedFrameException} for a value that can never be read, {@link
 * DictionaryUnavailableException} for one whose dictionary cannot be had, and a plain {@link
 * org.apache.kafka.common.errors.SerializationException} for one over {@code lzw.max.record.bytes}
 * or of a later format.
 *
 * <p>Thread-safe if the wrapped deserializer is.
 */
public final class LzwDeserializer<T> implements Deserializer<T> {
  private final @Nullable Deserializer<T> given;
  private final Setup fromCode;
  private volatile State<T> state;

  private record State<T>(
      Deserializer<T> wrapped, Runnable closeWrapped, Decompressor decompressor) {}

  /** Wraps the serde that {@code lzw.value.serde} or {@code lzw.key.serde} names, or String's. */
  public LzwDeserializer() {
    this(null, Setup.DEFAULT);
  }

  /** Wraps {@code deserializer}, and passes {@code configure} and {@code close} on to it. */
  public LzwDeserializer(Deserializer<T> deserializer) {
    this(Objects.requireNonNull(deserializer, "deserializer"), Setup.DEFAULT);
  }

  LzwDeserializer(@Nullable Deserializer<T> given, Setup fromCode) {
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
    old.decompressor().close();
    if (given == null) {
      old.closeWrapped().run();
    }
  }

  @Override
  public @Nullable T deserialize(@Nullable String topic, byte @Nullable [] data) {
    if (data == null) {
      return null;
    }
    State<T> now = state;
    return now.wrapped()
        .deserialize(topic, now.decompressor().decompress(topic, data, 0, data.length));
  }

  @Override
  public @Nullable T deserialize(@Nullable String topic, Headers headers, byte @Nullable [] data) {
    if (data == null) {
      return null;
    }
    State<T> now = state;
    return now.wrapped()
        .deserialize(topic, headers, now.decompressor().decompress(topic, data, 0, data.length));
  }

  /** Leaves the buffer as it was. */
  @Override
  public @Nullable T deserialize(
      @Nullable String topic, Headers headers, @Nullable ByteBuffer data) {
    if (data == null) {
      return null;
    }
    State<T> now = state;
    return now.wrapped().deserialize(topic, headers, now.decompressor().decompress(topic, data));
  }

  /** Closes the wrapped deserializer, and the shared connection if no other serde uses it. */
  @Override
  public synchronized void close() {
    state.decompressor().close();
    state.closeWrapped().run();
  }

  private static <T> State<T> newState(@Nullable Deserializer<T> given, Setup setup) {
    var decompressor = new Decompressor(setup);
    if (given != null) {
      return new State<>(given, given::close, decompressor);
    }
    Serde<T> serde = setup.createSerde();
    return new State<>(serde.deserializer(), serde::close, decompressor);
  }
}
