package io.github.kafkalzw.analysis;

import java.time.Duration;

/**
 * Times one piece of work by its best run, which is the one least disturbed by the JIT, the
 * collector and other programs. Not thread-safe.
 */
final class Stopwatch {
  /** Work that may fail with a checked exception. */
  interface Work<E extends Exception> {
    void run() throws E;
  }

  private long bestNanos = Long.MAX_VALUE;

  long bestNanos() {
    return Math.max(1, bestNanos);
  }

  /** Runs the work once, and again until the budget is spent. */
  static <E extends Exception> void repeatFor(Duration budget, Work<E> work) throws E {
    long start = System.nanoTime();
    do {
      work.run();
    } while (System.nanoTime() - start < budget.toNanos());
  }

  <E extends Exception> void time(Work<E> work) throws E {
    long start = System.nanoTime();
    work.run();
    bestNanos = Math.min(bestNanos, System.nanoTime() - start);
  }
}
