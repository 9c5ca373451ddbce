package io.github.kafkalzw.serde;

import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Compresses what another serializer writes. Until it is configured, it writes record mode.
 *
 * <p>With {@code lzw.mode=dictionary} it samples each topic's records, trains and publishes a
 * dictionary in the background, and switches to it. {@code serialize} never waits for any of that.
 * As a key serializer it always gives equal bytes for equal keys. Null stays null.
 *
 * <p>Thread-safe if the wrapped serializer is.
 */
public sealed class LzwSerializer<T> implements Serializer<T>
    permits LzwStringSerializer, LzwByteArraySerializer {
  private static final Logger LOG = LoggerFactory.getLogger(LzwSerializer.class);

  private final @Nullable Serializer<T> given;
  private final Setup fromCode;
  private volatile State<T> state;

  // Guarded by this.
  private boolean hadKeys;
  private boolean hadValues;

  /** Whether it was configured twice or closed before, as by a factory with many producers. */
  private boolean isShared;

  private record State<T>(Wrapped<Serializer<T>> wrapped, Compressor compressor) {}

  /**
   * Wraps what {@code lzw.value.serializer} or else {@code lzw.value.serde} names, by default
   * String's. For keys, the settings start with {@code lzw.key}.
   */
  public LzwSerializer() {
    this(null, Setup.none());
  }

  /** Wraps {@code serializer}, and passes {@code configure} and {@code close} on to it. */
  public LzwSerializer(Serializer<T> serializer) {
    this(Objects.requireNonNull(serializer, "serializer"), Setup.none());
  }

  LzwSerializer(@Nullable Serializer<T> given, Setup fromCode) {
    this.given = given;
    this.fromCode = fromCode;
    this.state = new State<>(wrapped(fromCode), new Compressor(fromCode));
  }

  /**
   * Replaces the settings of any earlier call. But once it was configured for keys, it frames
   * everything as it does keys: it cannot tell them from values.
   *
   * @throws org.apache.kafka.common.config.ConfigException for a bad or misspelt {@code lzw.}
   *     setting
   */
  @Override
  public synchronized void configure(Map<String, ?> configs, boolean isKey) {
    State<T> old = state;
    Setup setup = fromCode.over(configs, isKey);
    var compressor = new Compressor(hadKeys ? setup.forKeys() : setup);
    var next = new State<>(wrapped(setup), compressor);
    if (given != null) {
      given.configure(configs, isKey);
    }
    state = next;
    old.compressor().close(true);
    isShared |= hadKeys || hadValues;
    if (given == null) {
      old.wrapped().close();
    }
    noteRole(setup);
  }

  @Override
  public byte @Nullable [] serialize(@Nullable String topic, @Nullable T data) {
    State<T> now = state;
    byte[] record = data == null ? null : now.wrapped().part().serialize(topic, data);
    return now.compressor().compress(topic, record);
  }

  @Override
  public byte @Nullable [] serialize(@Nullable String topic, Headers headers, @Nullable T data) {
    State<T> now = state;
    byte[] record = data == null ? null : now.wrapped().part().serialize(topic, headers, data);
    return now.compressor().compress(topic, record);
  }

  /**
   * Closes the wrapped serializer, and the shared connection if no other serde uses it. A
   * serializer that serves one producer after another keeps the connection for half a minute more,
   * and with it what it has learned.
   */
  @Override
  public synchronized void close() {
    state.compressor().close(isShared);
    isShared = true;
    state.wrapped().close();
  }

  private void noteRole(Setup setup) {
    boolean hadBoth = hadKeys && hadValues;
    hadKeys |= setup.isKey();
    hadValues |= !setup.isKey();
    if (hadKeys && hadValues && !hadBoth) {
      LOG.warn(
          "One serializer is configured for keys and for values. Equal keys must give equal bytes,"
              + " so it uses no dictionary for either. Give each a serializer of its own.");
    } else if (!hadKeys
        && setup.config().isModeUnset()
        && !setup.config().client().hasBootstrapServers()
        && isCalledByFlink()) {
      LOG.warn(
          "This serializer was given no settings for its mode or its cluster, so it writes record"
              + " mode. Flink keeps its producer's properties from it: pass them to"
              + " setKafkaValueSerializer(class, settings). If record mode is meant, set"
              + " lzw.mode=record.");
    }
  }

  /** Anywhere else, whoever gives no settings has chosen the defaults. */
  private static boolean isCalledByFlink() {
    return StackWalker.getInstance()
        .walk(calls -> calls.anyMatch(call -> call.getClassName().startsWith("org.apache.flink.")));
  }

  private Wrapped<Serializer<T>> wrapped(Setup setup) {
    return given == null ? Wrapped.serializer(setup) : new Wrapped<>(given, given::close);
  }
}
