package io.github.kafkalzw.cli.demo;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Holds the JVM back after Ctrl-C or SIGTERM until {@link #close}, so that the demo's own thread
 * can stop everything in order and delete its files. An interrupt would not do: it closes the
 * broker's files under it.
 */
final class Shutdown implements AutoCloseable {
  private static final Duration GRACE = Duration.ofMinutes(1);

  private final CountDownLatch asked = new CountDownLatch(1);
  private final CountDownLatch closed = new CountDownLatch(1);

  Shutdown() {
    Runtime.getRuntime().addShutdownHook(new Thread(this::holdBack, "lzw-demo-shutdown"));
  }

  /**
   * Lets the time pass.
   *
   * @throws CancellationException as soon as the JVM has been asked to end
   */
  void pause(Duration time) throws InterruptedException {
    if (asked.await(time.toNanos(), TimeUnit.NANOSECONDS)) {
      throw new CancellationException("Stopped by a signal");
    }
  }

  @Override
  public void close() {
    closed.countDown();
  }

  private void holdBack() {
    asked.countDown();
    try {
      closed.await(GRACE.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
