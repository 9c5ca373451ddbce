package io.github.kafkalzw.writing;

import io.github.kafkalzw.host.SharedByKey;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.Deadline;
import io.github.kafkalzw.store.SharedConnection;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the upkeep of all writers on one connection. Thread-safe. */
final class WriterLoop {
  private static final Logger LOG = LoggerFactory.getLogger(WriterLoop.class);
  private static final Duration INTERVAL = Duration.ofSeconds(2);
  private static final Duration WAIT = Duration.ofSeconds(10);
  private static final SharedByKey<SharedConnection.Key, WriterLoop> OPEN =
      new SharedByKey<>(WriterLoop::close);

  private final SharedConnection connection;
  private final Writers writers;
  private final AtomicBoolean woken = new AtomicBoolean();
  private volatile boolean closed;

  private WriterLoop(SharedConnection connection) {
    this.connection = connection;
    writers = new Writers(connection.use(), connection.key().cluster().host(), this::wake);
    connection.runAfter(INTERVAL, this::repeat);
  }

  static WriterLoop acquire(LzwConfig config) {
    return OPEN.acquire(
        SharedConnection.Key.of(config), () -> new WriterLoop(SharedConnection.acquire(config)));
  }

  static void release(LzwConfig config) {
    OPEN.release(SharedConnection.Key.of(config));
  }

  Writers writers() {
    return writers;
  }

  private void close() {
    if (writers.mayHoldLastCopy()) {
      var last = new FutureTask<>(this::upkeep, true);
      connection.runAfter(Duration.ZERO, last);
      try {
        last.get(WAIT.toMillis(), TimeUnit.MILLISECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (ExecutionException | java.util.concurrent.TimeoutException e) {
        LOG.warn(
            "Closing with dictionaries that could not be read back lately. Run 'kafka-lzw dictionary check'.");
      }
    }
    closed = true;
    writers.close();
    connection.release();
  }

  private void wake() {
    if (woken.compareAndSet(false, true)) {
      connection.runAfter(Duration.ZERO, this::upkeep);
    }
  }

  private void repeat() {
    if (!closed) {
      upkeep();
      connection.runAfter(INTERVAL, this::repeat);
    }
  }

  private void upkeep() {
    woken.set(false);
    if (!closed && writers.upkeep(Deadline.after(WAIT))) {
      connection.use();
    }
  }
}
