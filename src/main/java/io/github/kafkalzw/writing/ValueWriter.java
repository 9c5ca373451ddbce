package io.github.kafkalzw.writing;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.host.OnDemand;
import io.github.kafkalzw.host.RecordMethodCache;
import io.github.kafkalzw.reading.DictionaryFiles;
import io.github.kafkalzw.settings.ClientVersion;
import io.github.kafkalzw.settings.LzwConfig;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns records into the values that are stored, each topic's with its own dictionary. It is cheap
 * to make, since writers with equal settings share what they learn. Only {@link #prepare} ever
 * waits. Thread-safe.
 */
public final class ValueWriter implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ValueWriter.class);

  /** Stored keys depend on this for their partition. It can never change. */
  private static final int KEY_BITS = 16;

  private final FrameWriter frames;
  private final boolean off;
  private final @Nullable Dictionary fromFile;
  private final @Nullable OnDemand<WriterLoop.Topics> topics;

  public ValueWriter(LzwConfig config) {
    var fast = new FrameWriter(config.bits(), config.checksum(), config.maxRecordBytes());
    frames = config.effort() == LzwConfig.Effort.BEST ? fast.withBestEffort() : fast;
    off = config.mode() == LzwConfig.Mode.OFF;
    boolean usesDictionary = config.mode() == LzwConfig.Mode.DICTIONARY;
    fromFile = usesDictionary ? fromFile(config) : null;
    topics = usesDictionary && fromFile == null ? fromTopic(config) : null;
  }

  private ValueWriter(FrameWriter frames) {
    this.frames = frames;
    this.off = false;
    this.fromFile = null;
    this.topics = null;
  }

  /** Gives equal bytes for equal records for ever, whatever the settings. */
  public static ValueWriter forKeys(LzwConfig config) {
    return new ValueWriter(new FrameWriter(KEY_BITS, false, config.maxRecordBytes()));
  }

  /**
   * The value to store, which may be the same array.
   *
   * @throws io.github.kafkalzw.codec.CodecException for a record over the limit
   */
  public byte[] write(@Nullable String topic, byte[] record) {
    return write(record, offer(topic, record));
  }

  /** The first half of a write: samples the record, and gives the dictionary that is in use. */
  public @Nullable Dictionary offer(@Nullable String topic, byte[] record) {
    return topics == null || topic == null ? fromFile : topics.get().get(topic).offer(record);
  }

  /** The second half of a write, with the dictionary that {@link #offer} has just given. */
  public byte[] write(byte[] record, @Nullable Dictionary dictionary) {
    if (dictionary != null) {
      return frames.write(record, dictionary);
    }
    return off ? frames.writePlain(record) : frames.write(record);
  }

  /** As {@link #offer} gives it, but this opens no connection and does not count as a record. */
  public @Nullable Dictionary inUse(@Nullable String topic) {
    TopicWriter writer = find(topic);
    return writer == null ? fromFile : writer.inUse();
  }

  /** Why the topic has no dictionary; null while it has one. It is as cheap as {@link #inUse}. */
  public @Nullable Fallback fallback(@Nullable String topic) {
    if (topics == null || topic == null) {
      return fromFile == null ? Fallback.CONFIGURED : null;
    }
    TopicWriter writer = find(topic);
    return writer == null ? Fallback.LEARNING : writer.fallback();
  }

  /**
   * Waits until the topic has the best dictionary to be had now: creates or checks the dictionary
   * topic, takes up the pinned or current dictionary, and trains on the backlog if there is still
   * something to learn.
   *
   * @return the dictionary in use, or null for record mode
   * @throws StoreException if the dictionary topic cannot be used
   */
  public @Nullable Dictionary prepare(String topic, Supplier<List<byte[]>> backlog) {
    return topics == null ? fromFile : topics.get().prepare(topic, backlog);
  }

  /** Lets go of the connection. A later write opens it again. */
  @Override
  public void close() {
    if (topics != null) {
      topics.close();
    }
    RecordMethodCache.clear();
  }

  /** As {@link #close}, where another writer may follow that should find what this one learned. */
  public void closeSoon() {
    if (topics != null) {
      topics.closeSoon();
    }
  }

  private @Nullable TopicWriter find(@Nullable String topic) {
    WriterLoop.Topics open = topics == null ? null : topics.ifOpen();
    return open == null || topic == null ? null : open.find(topic);
  }

  private static @Nullable Dictionary fromFile(LzwConfig config) {
    Dictionary dictionary = new DictionaryFiles(config).forWriting(config.dictionaryId());
    if (dictionary != null) {
      dictionary.prepareEncoder();
    }
    return dictionary;
  }

  private static @Nullable OnDemand<WriterLoop.Topics> fromTopic(LzwConfig config) {
    if (config.client().hasBootstrapServers()) {
      ClientVersion.require(ConfigException::new);
      return new OnDemand<>(
          config.client().host(), () -> WriterLoop.acquire(config), WriterLoop.Topics::release);
    }
    String advice = "Set bootstrap.servers, or set " + LzwConfig.DICTIONARY_PATH + " to its file";
    if (config.dictionaryId().isPresent()) {
      throw new ConfigException(
          LzwConfig.DICTIONARY_ID,
          Dictionary.formatId(config.dictionaryId().getAsInt()),
          "The dictionary is not at hand. " + advice);
    }
    LOG.warn("Writing in record mode, for want of a dictionary. {}.", advice);
    return null;
  }
}
