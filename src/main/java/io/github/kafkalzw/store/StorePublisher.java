package io.github.kafkalzw.store;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.settings.SettingChecks;
import io.github.kafkalzw.store.StoreException.Reason;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.store.format.StoreRecord.Published;
import java.time.Duration;

/**
 * Puts dictionaries on the written topic. One counts as published only once it has been read back,
 * alone with its id. {@link DictionaryStore} states each method's contract. Thread-safe.
 */
final class StorePublisher {
  private final StoreConnection connection;
  private final StoreLookup lookup;
  private final StoreMarks marks;
  private final Duration wait;

  StorePublisher(StoreConnection connection, StoreLookup lookup, StoreMarks marks, Duration wait) {
    this.connection = connection;
    this.lookup = lookup;
    this.marks = marks;
    this.wait = wait;
  }

  Dictionary publish(Dictionary dictionary, String origin) {
    connection.ensureTopic(deadline());
    Dictionary candidate = dictionary;
    while (marks.reserves(candidate.id()) || !tryPublish(candidate, origin)) {
      candidate = candidate.salted();
    }
    return candidate;
  }

  boolean restore(Dictionary dictionary, String origin) {
    connection.ensureTopic(deadline());
    DictionaryHash hash = DictionaryHash.of(dictionary);
    if (marks.standing(hash) == Standing.DELETED) {
      throw new StoreException(
          Reason.REFUSED,
          "Dictionary "
              + hash
              + " was deleted from "
              + lookup.whereabouts()
              + ", so it is not published again.");
    }
    // No writer may find a retired dictionary there without its mark.
    marks.restoreLost();
    boolean absent = lookup.reliable(hash).isEmpty();
    if (!tryPublish(dictionary, SettingChecks.isTopic(origin) ? origin : "")) {
      throw new StoreException(
          Reason.REFUSED,
          "Another dictionary has the id "
              + hash
              + " on "
              + lookup.whereabouts()
              + ". Keep this one on another dictionary topic or in a file.");
    }
    return absent;
  }

  /** False where another dictionary has the id, whether it came before or at the same moment. */
  private boolean tryPublish(Dictionary dictionary, String origin) {
    DictionaryHash hash = DictionaryHash.of(dictionary);
    if (!lookup.isTaken(hash) && lookup.reliable(hash).isEmpty()) {
      var record = new Published(hash, origin, dictionary.toBytes());
      connection.append(StoreFormat.key(record), StoreFormat.value(record), deadline());
    }
    if (lookup.isTaken(hash)) {
      return false;
    }
    if (lookup.reliable(hash).isEmpty()) {
      throw new StoreException(
          Reason.UNREACHABLE,
          "Dictionary "
              + hash
              + " was written to "
              + lookup.whereabouts()
              + " but did not come back. Try again.");
    }
    return true;
  }

  private Deadline deadline() {
    return Deadline.after(wait);
  }
}
