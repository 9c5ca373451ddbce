package io.github.kafkalzw.learning;

import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Copies of a topic's records, up to a capacity that is reserved from a budget beforehand. Were
 * memory taken as records come, many topics could each hold too little to train on. Thread-safe.
 */
final class Reservoir {
  /** Enough for a first dictionary, which a slow topic should not wait long for. */
  static final int FIRST = 256 * 1024;

  static final int FULL = DictionaryTrainer.MAX_SAMPLE_BYTES;

  /** A longer record gives only its start, so that even a small sample has several records. */
  static final int MAX_RECORD_BYTES = Exclusion.CUT_RECORD_BYTES;

  /** A shorter record counts as this, so the heap taken is at most twice the bytes counted. */
  private static final int MIN_RECORD_BYTES = 24;

  private final MemoryBudget budget;
  private final boolean keepsNewest;
  private final ReentrantLock lock = new ReentrantLock();
  private ArrayDeque<byte[]> records = new ArrayDeque<>();
  private volatile int capacity;
  private volatile int bytes;
  private long bytesTaken;
  private volatile boolean open;

  /** A full sample drops its oldest record if it {@code keepsNewest}, and else takes no more. */
  Reservoir(MemoryBudget budget, boolean keepsNewest) {
    this.budget = budget;
    this.keepsNewest = keepsNewest;
  }

  /** What a full sample takes of these records. It is outside the budget: keep it briefly. */
  static List<byte[]> of(List<byte[]> records) {
    var sample = new Reservoir(new MemoryBudget(Long.MAX_VALUE), false);
    sample.reserve(FULL);
    records.forEach(sample::offer);
    return sample.records();
  }

  static int weight(byte[] record) {
    return Math.max(MIN_RECORD_BYTES, Math.min(record.length, MAX_RECORD_BYTES));
  }

  /** Says whether the record was taken. One that meets another thread here is left out. */
  boolean offer(byte[] record) {
    if (!open || record.length == 0 || !lock.tryLock()) {
      return false;
    }
    try {
      if (!open) {
        return false;
      }
      add(record);
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** Grows the capacity to at least {@code wanted}, if the budget allows. */
  void reserve(int wanted) {
    lock.lock();
    try {
      if (wanted > capacity && budget.tryResize(heapBytes(capacity), heapBytes(wanted))) {
        capacity = wanted;
        open = true;
      }

    } finally {
      lock.unlock();
    }
  }

  /** Drops the records and the reservation. */
  void release() {
    lock.lock();
    try {
      if (capacity > 0) {
        budget.release(heapBytes(capacity));
        capacity = 0;
        open = false;
        bytes = 0;
        records = new ArrayDeque<>();
      }
    } finally {
      lock.unlock();
    }
  }

  /** Oldest first. */
  List<byte[]> records() {
    lock.lock();
    try {
      return List.copyOf(records);
    } finally {
      lock.unlock();
    }
  }

  int capacity() {
    return capacity;
  }

  int bytes() {
    return bytes;
  }

  /** All that was ever taken in, dropped records included. */
  long bytesTaken() {
    lock.lock();
    try {
      return bytesTaken;
    } finally {
      lock.unlock();
    }
  }

  private void add(byte[] record) {
    records.addLast(Arrays.copyOf(record, Math.min(record.length, MAX_RECORD_BYTES)));
    int total = bytes + weight(record);
    while (keepsNewest && total - weight(records.getFirst()) >= capacity) {
      total -= weight(records.removeFirst());
    }
    bytes = total;
    bytesTaken += weight(record);
    open = keepsNewest || total < capacity;
  }

  static long heapBytes(int capacity) {
    return 2L * capacity;
  }
}
