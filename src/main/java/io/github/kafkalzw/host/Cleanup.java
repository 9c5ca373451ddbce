package io.github.kafkalzw.host;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives back a serde's threads and connections. Flink never closes a serde, and Streams closes few,
 * so a cleanup also runs once its owner has been collected or its application undeployed. One
 * thread for each application watches for that, as long as any cleanup is to come. Thread-safe.
 */
final class Cleanup {
  private static final Logger LOG = LoggerFactory.getLogger(Cleanup.class);
  private static final long WATCH_INTERVAL_MS = 1_000;

  /** Guarded by itself. A set is here for as long as its thread runs. */
  private static final Map<HostLoader, Set<Cleanup>> WATCHED = new HashMap<>();

  private final WeakReference<Object> owner;
  private final HostLoader host;
  private final Runnable giveBack;

  /** Where this is false, the loader's being closed says nothing of the owner. */
  private final boolean hostWasOpen;

  private volatile @Nullable Long dueNanos;
  private volatile boolean hasRun;

  private Cleanup(Object owner, HostLoader host, Runnable giveBack) {
    this.owner = new WeakReference<>(owner);
    this.host = host;
    this.giveBack = giveBack;
    this.hostWasOpen = host.isOpen();
  }

  /** {@code giveBack} is run once, and must not refer to the owner. */
  static Cleanup register(Object owner, HostLoader host, Runnable giveBack) {
    var cleanup = new Cleanup(owner, host, giveBack);
    synchronized (WATCHED) {
      WATCHED.computeIfAbsent(host, Cleanup::startWatching).add(cleanup);
    }
    return cleanup;
  }

  boolean hasRun() {
    return hasRun;
  }

  void run() {
    synchronized (WATCHED) {
      Set<Cleanup> pending = WATCHED.get(host);
      if (pending == null || !pending.remove(this)) {
        return;
      }
      hasRun = true;
      if (pending.isEmpty()) {
        WATCHED.notifyAll();
      }
    }
    giveBack.run();
  }

  /** From now on the owner's end does not matter. */
  void runAfter(Duration time) {
    dueNanos = System.nanoTime() + time.toNanos();
  }

  private boolean isDue(boolean hostIsOpen) {
    Long due = dueNanos;
    return (hostWasOpen && !hostIsOpen)
        || (due == null ? owner.refersTo(null) : System.nanoTime() - due >= 0);
  }

  private static Set<Cleanup> startWatching(HostLoader host) {
    Set<Cleanup> pending = new HashSet<>();
    host.daemons("cleanup").newThread(() -> watch(host, pending)).start();
    return pending;
  }

  private static void watch(HostLoader host, Set<Cleanup> pending) {
    for (List<Cleanup> open = next(host, pending); !open.isEmpty(); open = next(host, pending)) {
      try {
        boolean hostIsOpen = host.isOpen();
        for (Cleanup cleanup : open) {
          if (cleanup.isDue(hostIsOpen)) {
            cleanup.run();
          }
        }
      } catch (RuntimeException | Error e) {
        LOG.warn("Cannot close all that an abandoned serde had opened", e);
      }
    }
    RecordMethodCache.clear();
  }

  /** Waits for the next round. An empty list ends the watch. */
  @SuppressWarnings("WaitNotInLoop") // An early round does no harm.
  private static List<Cleanup> next(HostLoader host, Set<Cleanup> pending) {
    synchronized (WATCHED) {
      try {
        if (!pending.isEmpty()) {
          WATCHED.wait(WATCH_INTERVAL_MS);
        }
      } catch (InterruptedException e) {
        LOG.debug("The watch goes on, since nothing else would run these cleanups", e);
      }
      if (pending.isEmpty()) {
        WATCHED.remove(host);
      }
      return List.copyOf(pending);
    }
  }
}
