package io.github.kafkalzw.writing;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.learning.MemoryBudget;
import io.github.kafkalzw.store.format.DictionaryHash;
import java.lang.ref.SoftReference;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The dictionary that one data topic is written with, and copies of the last few before it, which
 * frames name too. Thread-safe, and never waits.
 */
final class HeldDictionaries {
  private static final Logger LOG = LoggerFactory.getLogger(HeldDictionaries.class);
  private static final int MAX_FORMER = 8;

  private final String topic;
  private final MemoryBudget budget;

  /** Its memory is reserved from the budget. */
  private @Nullable Dictionary held;

  private @Nullable DictionaryHash heldHash;

  /** Oldest first. They are outside the budget, so a heap that runs short may drop them. */
  private final Map<DictionaryHash, SoftReference<byte[]>> former = new LinkedHashMap<>();

  private final Map<DictionaryHash, Long> readAt = new HashMap<>();

  /** The memory of a dictionary that did not fit, or 0. It saves fetching that one in vain. */
  private long lackedBytes;

  private boolean released;

  HeldDictionaries(String topic, MemoryBudget budget) {
    this.topic = topic;
    this.budget = budget;
  }

  synchronized @Nullable Dictionary held() {
    return held;
  }

  synchronized @Nullable DictionaryHash heldHash() {
    return heldHash;
  }

  /** The held one first, and when each was last read back. */
  synchronized Map<DictionaryHash, Long> written() {
    Map<DictionaryHash, Long> all = new LinkedHashMap<>();
    Stream.concat(Stream.ofNullable(heldHash), former.keySet().stream())
        .forEach(hash -> all.put(hash, Objects.requireNonNull(readAt.get(hash))));
    return all;
  }

  /** Empty where a heap that ran short has dropped the copy. */
  synchronized Optional<Dictionary> copyOf(DictionaryHash hash) {
    return hash.equals(heldHash)
        ? Optional.ofNullable(held)
        : Optional.ofNullable(former.get(hash)).map(SoftReference::get).map(Dictionary::parse);
  }

  synchronized void noteReadBack(DictionaryHash hash, long nanos) {
    readAt.replace(hash, nanos);
  }

  /** False while the last dictionary that was too large for the budget still is. */
  synchronized boolean hasRoom() {
    boolean fits = budget.couldResize(heldBytes(), lackedBytes);
    if (!fits) {
      budget.noteShortage();
    }
    return fits;
  }

  /** Whether the dictionary could take the place of the held one. {@link #hasRoom} remembers. */
  synchronized boolean tryFit(Dictionary dictionary) {
    boolean fits = budget.couldResize(heldBytes(), dictionary.memoryBytes());
    if (!fits && lackedBytes == 0) {
      LOG.warn(
          "{} gets no new dictionary: those in use fill their share of the heap. Raise -Xmx.",
          topic);
    }
    lackedBytes = fits ? 0 : dictionary.memoryBytes();
    return fits;
  }

  /** Holds a dictionary that has just been read back, if there is room. */
  synchronized boolean hold(Dictionary next, long nanos) {
    if (released || !tryFit(next) || !budget.tryResize(heldBytes(), next.memoryBytes())) {
      return false;
    }
    DictionaryHash hash = DictionaryHash.of(next);
    former.remove(hash);
    keepCopyOfHeld();
    held = next;
    heldHash = hash;
    readAt.put(hash, nanos);
    return true;
  }

  synchronized void setAside() {
    keepCopyOfHeld();
    dropHeld();
  }

  synchronized void forget(DictionaryHash hash) {
    if (former.remove(hash) != null) {
      readAt.remove(hash);
    }
  }

  /** Gives the memory back, for good. */
  synchronized void release() {
    released = true;
    former.clear();
    dropHeld();
  }

  private void keepCopyOfHeld() {
    if (held != null && heldHash != null) {
      former.put(heldHash, new SoftReference<>(held.toBytes()));
    }
    if (former.size() > MAX_FORMER) {
      forget(former.keySet().iterator().next());
    }
  }

  private void dropHeld() {
    budget.release(heldBytes());
    held = null;
    heldHash = null;
  }

  private long heldBytes() {
    return held == null ? 0 : held.memoryBytes();
  }
}
