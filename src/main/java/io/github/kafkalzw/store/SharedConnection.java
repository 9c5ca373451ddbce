package io.github.kafkalzw.store;

import io.github.kafkalzw.host.SharedByKey;
import io.github.kafkalzw.settings.ClientSettings;
import io.github.kafkalzw.settings.LzwConfig;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What all readers and writers in a JVM share for one cluster, login and list of dictionary topics:
 * a store, and one daemon thread. Kafka Streams makes many serdes and closes few, so a connection
 * that is left idle also disconnects by itself. Thread-safe.
 */
public final class SharedConnection {
  private static final Logger LOG = LoggerFactory.getLogger(SharedConnection.class);
  private static final Duration PUBLISH_WAIT = Duration.ofSeconds(30);
  private static final Duration IDLE = Duration.ofMinutes(1);
  private static final Duration IDLE_CHECK = Duration.ofSeconds(2);
  private static final SharedByKey<Key, SharedConnection> OPEN =
      new SharedByKey<>(SharedConnection::close);

  /** Serdes with equal keys share a connection. */
  public record Key(ClientSettings cluster, List<String> topics, Duration dictionaryWait) {
    public static Key of(LzwConfig config) {
      return new Key(config.client(), config.dictionaryTopics(), config.dictionaryWait());
    }
  }

  private final Key key;
  private final DictionaryStore store;
  private final ScheduledThreadPoolExecutor thread;
  private volatile Deadline idleFrom = Deadline.now();

  private SharedConnection(LzwConfig config) {
    key = Key.of(config);
    store = new DictionaryStore(config, PUBLISH_WAIT);
    thread =
        new ScheduledThreadPoolExecutor(
            1,
            key.cluster().host().daemons("dictionaries"),
            new ThreadPoolExecutor.DiscardPolicy());
    runAfter(IDLE_CHECK, this::disconnectIfIdle);
  }

  /** Does no I/O. Each call needs one {@link #release}. */
  public static SharedConnection acquire(LzwConfig config) {
    return OPEN.acquire(Key.of(config), () -> new SharedConnection(config));
  }

  public void release() {
    OPEN.release(key);
  }

  public Key key() {
    return key;
  }

  /** The store, which stays connected for a while after this call. */
  public DictionaryStore use() {
    idleFrom = Deadline.after(key.dictionaryWait().plus(IDLE));
    return store;
  }

  /** Runs the work on the connection's thread, unless the connection has been closed by then. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged here.
  public void runAfter(Duration delay, Runnable work) {
    thread.schedule(
        () -> {
          try {
            work.run();
          } catch (RuntimeException | Error e) {
            LOG.error("Background work on the dictionaries failed", e);
          }
        },
        delay.toNanos(),
        TimeUnit.NANOSECONDS);
  }

  private void disconnectIfIdle() {
    runAfter(IDLE_CHECK, this::disconnectIfIdle);
    if (idleFrom.hasPassed()) {
      store.disconnect();
    }
  }

  private void close() {
    thread.shutdownNow();
    store.close();
  }
}
