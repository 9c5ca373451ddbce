package io.github.kafkalzw.reading;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.frame.FrameReader;
import io.github.kafkalzw.host.OnDemand;
import io.github.kafkalzw.reading.DictionaryCache.Slot;
import io.github.kafkalzw.settings.ClientVersion;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.store.StoreException.Reason;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns stored values back into records, with dictionaries from files or from the topic. It is
 * cheap to make, and connects only when a frame needs it to. Thread-safe.
 *
 * <p>A {@link io.github.kafkalzw.codec.CodecException} is about the value, and a {@link
 * StoreException} about its dictionary.
 */
public final class ValueReader implements AutoCloseable {
  private static final int RECENT_SLOTS = 256;

  private final LzwConfig config;
  private final FrameReader frames;
  private final DictionaryFiles files;
  private final OnDemand<DictionaryFetcher> fetcher;
  private final IntFunction<Dictionary> dictionaries = this::dictionary;

  /** By the id's low bits. Threads race on it freely: a stale element only costs a look-up. */
  private final @Nullable Slot[] recent = new Slot[RECENT_SLOTS];

  public ValueReader(LzwConfig config) {
    this.config = config;
    this.frames = new FrameReader(config.maxRecordBytes());
    this.files = new DictionaryFiles(config);
    this.fetcher =
        new OnDemand<>(
            config.client().host(),
            () -> DictionaryFetcher.acquire(config),
            DictionaryFetcher::release);
  }

  /** A value that is no frame may come back as the same array. */
  public byte[] read(byte[] value) {
    return read(value, 0, value.length);
  }

  public byte[] read(byte[] value, int offset, int length) {
    return frames.read(value, offset, length, dictionaries);
  }

  /** Waits for at most {@code lzw.dictionary.wait.ms}. */
  public Dictionary dictionary(int id) {
    int place = id & (RECENT_SLOTS - 1);
    Slot slot = recent[place];
    Dictionary dictionary = slot == null ? null : slot.dictionary(id);
    while (dictionary == null) {
      slot = find(id);
      recent[place] = slot;
      dictionary = slot.dictionary(id);
    }
    return dictionary;
  }

  /** Lets go of the connection. A later read opens it again. */
  @Override
  public void close() {
    fetcher.close();
  }

  private Slot find(int id) {
    return files.find(id).orElseGet(() -> findOnTopic(id));
  }

  private Slot findOnTopic(int id) {
    if (config.client().hasBootstrapServers()) {
      ClientVersion.require(tooOld -> new StoreException(Reason.REFUSED, tooOld));
      return fetcher.get().find(id);
    }
    throw new StoreException(
        Reason.REFUSED,
        "The record needs dictionary "
            + Dictionary.formatId(id)
            + config.dictionaryPath().map(path -> ", which is not in " + path).orElse("")
            + ". Set bootstrap.servers, or set "
            + LzwConfig.DICTIONARY_PATH
            + " to its file. A serde that is made in code gets its settings from"
            + " LzwSerde.forValues(serde, settings) or configure().");
  }
}
