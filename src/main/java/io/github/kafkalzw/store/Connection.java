package io.github.kafkalzw.store;

import io.github.kafkalzw.settings.ClientSettings;
import io.github.kafkalzw.store.StoreException.Reason;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One connection to a cluster's dictionary topics, at which threads take turns. No call outlasts
 * its deadline, the wait for a turn included. Thread-safe.
 */
final class Connection {
  /** How long a catch-up stands for the topic's end. It must be less than the writers' grace. */
  static final Duration FRESH = LogIndex.GRACE.multipliedBy(4).dividedBy(5);

  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);
  private static final Duration RETRY = Duration.ofMillis(100);
  private static final int INDEX_ATTEMPTS = 3;

  private final ReentrantLock turn = new ReentrantLock(true);
  private final Clients clients;
  private final List<TopicLog> logs;
  private final TopicLayout setup;
  private final Replication replication;
  private volatile Deadline freshUntil = Deadline.now();
  private volatile Deadline confirmedUntil = Deadline.now();
  private volatile boolean closed;

  Connection(ClientSettings cluster, List<String> topics, Duration wait) {
    if (!cluster.hasBootstrapServers()) {
      throw new StoreException(
          Reason.REFUSED, "Set bootstrap.servers to reach the dictionary topic " + topics.get(0));
    }
    clients = new Clients(cluster, wait);
    logs = topics.stream().map(topic -> new TopicLog(topic, clients)).toList();
    setup = new TopicLayout(clients);
    replication = new Replication(clients, topics);
  }

  ClientSettings cluster() {
    return clients.cluster();
  }

  /** The topic that is written. */
  TopicLog home() {
    return logs.get(0);
  }

  List<TopicLog> logs() {
    return logs;
  }

  /** Reads every topic to its end, unless that was done a moment ago. */
  void catchUp(Deadline deadline) {
    unlessFresh(() -> freshUntil, deadline, () -> readToEnds(false, deadline));
  }

  void catchUpNow(Deadline deadline) {
    takeTurn(deadline, () -> readToEnds(false, deadline));
  }

  /** See {@link TopicLog#seemsUnchanged}. */
  boolean seemsUnchanged(boolean withEnd, Deadline deadline) {
    return inTurn(deadline, () -> logs.stream().allMatch(log -> log.seemsUnchanged(withEnd)));
  }

  /** As {@link #catchUp}, but not on the word of one broker. */
  void catchUpForCertain(Deadline deadline) {
    unlessFresh(() -> confirmedUntil, deadline, () -> readToEnds(true, deadline));
  }

  /** Reads every record, for as long as that takes while records keep coming. */
  void readAll(Duration wait) {
    takeTurn(Deadline.after(wait), () -> logs.forEach(TopicLog::forgoHint));
    while (true) {
      long before = offsetsRead();
      Deadline deadline = Deadline.after(wait);
      try {
        takeTurn(deadline, () -> readToEnds(true, deadline));
        return;
      } catch (StoreException e) {
        if (!StoreException.isUnreachable(e) || offsetsRead() <= before) {
          throw e;
        }
      }
    }
  }

  /** Reads the records themselves of each topic for which an index record has stood in. */
  void forgoHints(Deadline deadline) {
    if (logs.stream().anyMatch(log -> log.index().isHinted())) {
      takeTurn(
          deadline,
          () -> {
            logs.forEach(TopicLog::forgoHint);
            readToEnds(false, deadline);
          });
    }
  }

  /** Catches up, and from now on takes no index record that leaves the marks out. */
  void readMarks(Deadline deadline) {
    takeTurn(
        deadline,
        () -> {
          logs.forEach(TopicLog::requireMarks);
          readToEnds(false, deadline);
        });
  }

  /**
   * Creates the written topic if it is missing, refuses it if it could delete, and catches up.
   *
   * @return whether this call created it
   */
  boolean ensureTopic(Deadline deadline) {
    return inTurn(
        deadline,
        () -> {
          readToEnds(false, deadline);
          boolean created = !home().exists() && setup.create(home().topic(), deadline);
          setup.requireLasting(home().topic(), deadline);
          // A new topic takes a moment to reach every broker.
          while (!home().exists() && !deadline.hasPassed()) {
            Deadline.after(RETRY).sleepUntil();
            readToEnds(false, deadline);
          }
          return created;
        });
  }

  TopicLayout.Policy policy(TopicLog log, Deadline deadline) {
    return inTurn(deadline, () -> setup.policy(log.topic(), deadline));
  }

  private void requireLasting(Deadline deadline) {
    takeTurn(deadline, () -> setup.requireLasting(home().topic(), deadline));
  }

  List<Finding> unsafeSettings(TopicLog log, Deadline deadline) {
    return inTurn(deadline, () -> setup.unsafeSettings(log, deadline));
  }

  /** See {@link Replication#shortfalls}. */
  Map<String, Finding> shortfalls(TopicLog log, Collection<String> dataTopics, Deadline deadline) {
    return inTurn(deadline, () -> replication.shortfalls(log, dataTopics, deadline));
  }

  /** Writes to the first topic and reads the record back. Call {@link #ensureTopic} first. */
  void append(byte[] key, byte @Nullable [] value, Deadline deadline) {
    send(new ProducerRecord<>(home().topic(), 0, key, value), deadline);
    // Had the topic been deleted just before the write, the broker may have made its own.
    requireLasting(deadline);
    renewIndexRecord(deadline);
  }

  /** The dictionary's file, unless it has gone from the topic since it was indexed. */
  Optional<byte[]> fetch(StoredDictionary stored, Deadline deadline) {
    return inTurn(deadline, () -> logOf(stored).fetch(stored.hash(), deadline));
  }

  TopicLog logOf(StoredDictionary stored) {
    return logs.stream()
        .filter(log -> log.topic().equals(stored.partition().topic()))
        .findAny()
        .orElseThrow();
  }

  /** Closes the clients, unless they are in use. The next call opens them again. */
  void disconnect() {
    if (turn.tryLock()) {
      try {
        clients.close();
      } finally {
        turn.unlock();
      }
    }
  }

  /** Never waits: a call that is under way disconnects when it ends, and so does any later one. */
  void close() {
    closed = true;
    disconnect();
  }

  private <T> T inTurn(Deadline deadline, Supplier<T> work) {
    try {
      if (!turn.tryLock(deadline.remainingMillis(), TimeUnit.MILLISECONDS)) {
        throw TopicCall.READ.explain(
            home().topic(), cluster(), new TimeoutException("The connection is busy"));
      }
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
    try {
      return work.get();
    } catch (RuntimeException e) {
      // An index that the call has dropped must not pass for the topic's present state.
      freshUntil = Deadline.now();
      confirmedUntil = freshUntil;
      if (StoreException.isUnreachable(e)) {
        clients.recoverFromSilence();
      }
      throw e;
    } finally {
      turn.unlock();
      if (closed && !turn.isHeldByCurrentThread()) {
        disconnect();
      }
    }
  }

  private void takeTurn(Deadline deadline, Runnable work) {
    inTurn(
        deadline,
        () -> {
          work.run();
          return true;
        });
  }

  private void unlessFresh(Supplier<Deadline> until, Deadline deadline, Runnable work) {
    if (until.get().hasPassed()) {
      takeTurn(
          deadline,
          () -> {
            if (until.get().hasPassed()) {
              work.run();
            }
          });
    }
  }

  private void readToEnds(boolean confirmed, Deadline deadline) {
    Deadline fresh = Deadline.after(FRESH);
    freshUntil = Deadline.now();
    logs.forEach(log -> log.catchUp(confirmed, deadline));
    freshUntil = fresh;
    if (confirmed) {
      confirmedUntil = fresh;
    }
  }

  private long offsetsRead() {
    return logs.stream().mapToLong(TopicLog::offsetsRead).sum();
  }

  private void send(ProducerRecord<byte[], byte[]> record, Deadline deadline) {
    var partition = new TopicPartition(home().topic(), 0);
    List<Node> replicas = home().bounds().inSync();
    long offset =
        TopicCall.WRITE.run(
            partition.topic(), cluster(), () -> clients.send(record, replicas, deadline));
    takeTurn(
        deadline,
        () -> {
          readToEnds(false, deadline);
          if (home().index().nextOffset(partition) <= offset) {
            readToEnds(true, deadline);
          }
        });
  }

  /** One that another writer overtakes does not count, so it is tried again. */
  void renewIndexRecord(Deadline deadline) {
    try {
      for (int attempt = 0; attempt < INDEX_ATTEMPTS; attempt++) {
        ProducerRecord<byte[], byte[]> due =
            inTurn(deadline, () -> home().index().dueRecord(home().topic())).orElse(null);
        if (due == null) {
          return;
        }
        send(due, deadline);
      }
    } catch (StoreException e) {
      LOG.warn("New clients may have to read all of {}. {}", home().topic(), e.getMessage());
    }
  }
}
