package io.github.kafkalzw.learning;

import io.github.kafkalzw.store.Deadline;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** A share of the heap that holders reserve from. Thread-safe, and never blocks. */
public final class MemoryBudget {
  /** The samples of all writers in the JVM. */
  public static final MemoryBudget SAMPLES =
      new MemoryBudget(Runtime.getRuntime().maxMemory() / 10);

  /** The dictionaries that all writers in the JVM have in use. */
  public static final MemoryBudget WRITING = new MemoryBudget(Runtime.getRuntime().maxMemory() / 5);

  private static final Duration SHORTAGE = Duration.ofSeconds(30);

  private volatile long limit;
  private final AtomicLong reserved = new AtomicLong();
  private volatile Deadline shortUntil = Deadline.now();

  /** The samples that have a reservation, which a much busier topic may take from them. */
  final Set<Reservoir> samples = ConcurrentHashMap.newKeySet();

  MemoryBudget(long limit) {
    this.limit = limit;
  }

  /** For a JVM that only writes, where the fifth of the heap that readers may cache lies idle. */
  public static void giveWritersTheReadersShare() {
    WRITING.limit = Runtime.getRuntime().maxMemory() / 5 * 2;
  }

  /** Changes a reservation. A lone holder may pass the limit, so that a small heap still works. */
  public boolean tryResize(long held, long wanted) {
    while (true) {
      long before = reserved.get();
      if (!fits(before, held, wanted)) {
        noteShortage();
        return false;
      }
      if (reserved.compareAndSet(before, before - held + wanted)) {
        return true;
      }
    }
  }

  /** Whether {@link #tryResize} would succeed now. */
  public boolean couldResize(long held, long wanted) {
    return fits(reserved.get(), held, wanted);
  }

  /** Tells the holders that someone goes without, so that they give up what they can spare. */
  public void noteShortage() {
    shortUntil = Deadline.after(SHORTAGE);
  }

  public void release(long held) {
    reserved.addAndGet(-held);
  }

  /** Whether a holder was turned away a short while ago. */
  public boolean isShort() {
    return !shortUntil.hasPassed();
  }

  /** Whether a holder may take these bytes before it needs them. */
  boolean canSpare(long bytes) {
    return reserved.get() + bytes <= limit / 2 && !isShort();
  }

  private boolean fits(long total, long held, long wanted) {
    return wanted <= held || total == held || total - held + wanted <= limit;
  }
}
