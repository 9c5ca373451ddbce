package io.github.kafkalzw.learning;

import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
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

  /** A topic takes memory from those that are this many times less busy. */
  private static final int MUCH_BUSIER = 8;

  /** Below this {@link #traffic}, one record more or less would decide who is busier. */
  private static final int MIN_TRAFFIC_TO_TAKE = 16 * 1024;

  private static final double TRAFFIC_MEMORY_MS = 60_000;

  private final MemoryBudget budget;
  private final boolean keepsNewest;
  private final ReentrantLock lock = new ReentrantLock();
  private ArrayDeque<byte[]> records = new ArrayDeque<>();
  private volatile int capacity;
  private volatile int bytes;
  private long bytesTaken;
  private volatile boolean open;

  /** Whether a reservation is held or was asked for. Only then are offers counted. */
  private volatile boolean wanted;

  /** Threads race on it freely: it only has to tell a busy topic from a quiet one. */
  private int bytesOffered;

  /** The bytes that were offered in about the last minute. */
  private volatile double traffic;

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
    if (wanted) {
      bytesOffered = (int) Math.min(Integer.MAX_VALUE, (long) bytesOffered + weight(record));
    }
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

  /** Brings {@link #traffic} up to date, {@code time} after the last call. */
  void measureTraffic(Duration time) {
    double before = traffic * Math.exp(-Math.max(0, time.toMillis()) / TRAFFIC_MEMORY_MS);
    traffic = before + bytesOffered;
    bytesOffered = 0;
  }

  /** Grows the capacity to at least {@code size}, if the budget allows. */
  void reserve(int size) {
    lock.lock();
    try {
      if (size > capacity && budget.tryResize(heapBytes(capacity), heapBytes(size))) {
        budget.samples.add(this);
        capacity = size;
        open = true;
        wanted = true;
      }
    } finally {
      lock.unlock();
    }
  }

  /**
   * As {@link #reserve}, at the cost of the quietest topics' samples. They would hold their memory
   * for far longer than this topic needs it.
   */
  void reserveFromQuieter(int size) {
    wanted = true;
    if (capacity >= size || traffic < MIN_TRAFFIC_TO_TAKE) {
      return;
    }
    record Holder(Reservoir sample, double traffic) {}
    List<Holder> quieter =
        budget.samples.stream()
            .map(sample -> new Holder(sample, sample.traffic))
            .filter(holder -> holder.traffic() * MUCH_BUSIER <= traffic)
            .sorted(Comparator.comparingDouble(Holder::traffic))
            .toList();
    long theirs = quieter.stream().mapToLong(holder -> heapBytes(holder.sample().capacity)).sum();
    if (theirs == 0 || !budget.couldResize(heapBytes(capacity) + theirs, heapBytes(size))) {
      return;
    }
    for (Holder holder : quieter) {
      if (!budget.couldResize(heapBytes(capacity), heapBytes(size))) {
        holder.sample().release();
      }
    }
    reserve(size);
  }

  /** Whether it asked for memory, and has none. */
  boolean isWaiting() {
    return wanted && capacity == 0;
  }

  /** As {@link #release}, and it waits for no memory either. */
  void rest() {
    release();
    wanted = false;
  }

  /** Drops the records and the reservation. */
  void release() {
    lock.lock();
    try {
      if (capacity > 0) {
        budget.samples.remove(this);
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
