package io.github.kafkalzw.analysis;

import java.time.Duration;

/** Times work by its best run, which is the one least disturbed by the JIT and other programs. */
record Stopwatch(Duration budget) {
  /** Work that may fail with a checked exception. */
  interface Work<E extends Exception> {
    void run() throws E;
  }

  /** Runs the work once, and again until the budget is spent. */
  <E extends Exception> long bestNanos(Work<E> work) throws E {
    long first = System.nanoTime();
    long best = Long.MAX_VALUE;
    do {
      long start = System.nanoTime();
      work.run();
      best = Math.min(best, System.nanoTime() - start);
    } while (System.nanoTime() - first < budget.toNanos());
    return Math.max(1, best);
  }
}
