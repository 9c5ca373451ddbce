package io.github.kafkalzw.writing;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.learning.MemoryBudget;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Entry;
import io.github.kafkalzw.store.Finding;
import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Pointer;
import java.lang.ref.SoftReference;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds the pinned or current dictionary of one data topic. It keeps one rule: a dictionary is in
 * use only while readers are known to be able to get it, from a topic as safe as the data.
 * Thread-safe. The monitor is held across network calls, so {@link #inUse} and {@link #suspend} do
 * without it.
 */
final class Follower {
  private static final Logger LOG = LoggerFactory.getLogger(Follower.class);

  private static final int MAX_FORMER = 8;

  private final String topic;
  private final OptionalInt pinnedId;
  private final DictionaryStore store;

  /** {@link #held}, or null while that cannot be vouched for. */
  private volatile @Nullable Dictionary inUse;

  /** Its memory is reserved from {@link MemoryBudget#WRITING}. */
  private @Nullable Dictionary held;

  private volatile boolean hasHeld;
  private int heldSampleBytes;

  /**
   * The files of the last dictionaries before {@link #held}, oldest first. Frames name them too,
   * but they are outside the budget, so a heap that runs short may drop them.
   */
  private final Map<DictionaryHash, SoftReference<byte[]>> former = new LinkedHashMap<>();

  private final ProblemLog replicaProblems;
  private boolean lacksReplicas;

  /** The memory of a dictionary that did not fit, or 0. It saves fetching that one in vain. */
  private long lackedBytes;

  private boolean released;

  Follower(String topic, OptionalInt pinnedId, DictionaryStore store) {
    this.topic = topic;
    this.pinnedId = pinnedId;
    this.store = store;
    this.replicaProblems = new ProblemLog(topic + " is written in record mode");
  }

  @Nullable Dictionary inUse() {
    return inUse;
  }

  boolean hasHeld() {
    return hasHeld;
  }

  /** Falls back to record mode, until {@link #follow} finds the dictionary safe again. */
  void suspend() {
    inUse = null;
  }

  /** The store must have caught up, and checked the topic's cleanup policy, just before. */
  synchronized void follow() {
    if (released) {
      return;
    }
    if (pinnedId.isEmpty()) {
      judge(store.shortfall(topic));
    }
    if (held != null) {
      keepHeldReadable(held);
    }
    former.entrySet().removeIf(entry -> !keepReadable(entry.getKey(), entry.getValue().get()));
    if (pinnedId.isPresent()) {
      reliable(store.locate(pinnedId.getAsInt()).hash()).ifPresent(this::adopt);
    } else {
      Optional<Pointer> pointer = store.current(topic).map(Current::pointer);
      if (!lacksReplicas && hasRoom()) {
        pointer.flatMap(p -> reliable(p.hash())).ifPresent(this::adopt);
      }
      pointer.filter(p -> isHeld(p.hash())).ifPresent(p -> heldSampleBytes = p.sampleBytes());
    }
  }

  /** False while a new dictionary could not be used, for want of replicas or of memory. */
  synchronized boolean canTakeAnother() {
    return !lacksReplicas && hasRoom();
  }

  synchronized boolean hasRoomFor(Dictionary dictionary) {
    boolean fits = MemoryBudget.WRITING.couldResize(heldBytes(), dictionary.memoryBytes());
    if (!fits && lackedBytes == 0) {
      LOG.warn(
          "{} gets no new dictionary: those in use fill their share of the heap. Raise -Xmx.",
          topic);
    }
    lackedBytes = fits ? 0 : dictionary.memoryBytes();
    return fits;
  }

  /** Gives the dictionary's memory back, for good. */
  synchronized void release() {
    released = true;
    former.clear();
    drop();
  }

  /** False while the last dictionary that was too large for the budget still is. */
  private boolean hasRoom() {
    return MemoryBudget.WRITING.couldResize(heldBytes(), lackedBytes);
  }

  private void keepHeldReadable(Dictionary dictionary) {
    DictionaryHash hash = DictionaryHash.of(dictionary);
    if (store.isTaken(hash)) {
      LOG.error("Another dictionary now has the id {}, so {} stops using it", hash, topic);
      drop();
      return;
    }
    if (reliable(hash).isEmpty()) {
      suspend();
      restore(dictionary);
    }
    if (pinnedId.isEmpty() && store.current(topic).isEmpty()) {
      store.point(new Pointer(topic, hash, heldSampleBytes));
    }
    reliable(hash).ifPresent(this::adopt);
  }

  /** False where this writer can do no more for a former dictionary. */
  private boolean keepReadable(DictionaryHash hash, byte @Nullable [] file) {
    if (file != null && reliable(hash).isEmpty()) {
      try {
        restore(Dictionary.parse(file));
      } catch (StoreException e) {
        if (StoreException.isUnreachable(e)) {
          throw e;
        }
        LOG.error("Dictionary {} of {} is lost; import a backup. {}", hash, topic, e.getMessage());
        return false;
      }
    }
    return file != null;
  }

  /** Frames already name the dictionary, so a topic that has lost it must get it back. */
  private void restore(Dictionary dictionary) {
    if (store.restore(dictionary, topic)) {
      LOG.warn(
          "Dictionary {} of {} had been lost, and is published again",
          DictionaryHash.of(dictionary),
          topic);
    }
  }

  private void judge(Optional<Finding> shortfall) {
    lacksReplicas = shortfall.isPresent();
    if (shortfall.isPresent()) {
      suspend();
      replicaProblems.report(shortfall.get().message());
    } else {
      replicaProblems.clear();
    }
  }

  /** A pointer is followed only to its own topic, since readers may know of no other. */
  private Optional<Entry> reliable(DictionaryHash hash) {
    return pinnedId.isPresent() ? store.reliableAnywhere(hash) : store.reliable(hash);
  }

  private void adopt(Entry entry) {
    DictionaryHash hash = entry.stored().hash();
    judge(store.shortfall(topic, entry.stored()));
    if (lacksReplicas) {
      return;
    }
    if (!isHeld(hash)) {
      if (!hasRoom()) {
        return;
      }
      Dictionary next = store.read(entry.stored());
      if (!hasRoomFor(next) || !MemoryBudget.WRITING.tryResize(heldBytes(), next.memoryBytes())) {
        return;
      }
      remember(held);
      former.remove(hash);
      held = next;
      hasHeld = true;
      next.prepareEncoder();
      LOG.info("Writing {} with dictionary {} ({} entries)", topic, hash, next.entries());
    }
    entry.usableFrom().sleepUntil();
    inUse = held;
  }

  private boolean isHeld(DictionaryHash hash) {
    return held != null && DictionaryHash.of(held).equals(hash);
  }

  private void remember(@Nullable Dictionary dictionary) {
    if (dictionary != null) {
      former.put(DictionaryHash.of(dictionary), new SoftReference<>(dictionary.toBytes()));
    }
    if (former.size() > MAX_FORMER) {
      former.remove(former.keySet().iterator().next());
    }
  }

  private long heldBytes() {
    return held == null ? 0 : held.memoryBytes();
  }

  private void drop() {
    suspend();
    MemoryBudget.WRITING.release(heldBytes());
    held = null;
  }
}
