package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.cluster.Cluster.leaderOf;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.PUMPS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.junit.jupiter.api.Assertions.assertAll;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.testing.LzwClients;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.serialization.Deserializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The dictionary partition's leader dies. Until the controller notices, all brokers go on naming
 * it, and a call that begins then must still get through to its successor.
 */
@Tag("long")
@Tag("safety")
class DeadLeaderIT {
  /** Long enough for an election on a loaded machine. */
  private static final String WAIT = "lzw.dictionary.wait.ms=45000";

  @Test
  void callsThatBeginBeforeTheElectionOutlastIt() {
    try (var cluster = new Cluster()) {
      var config = Map.of("cleanup.policy", "compact", "min.insync.replicas", "2");
      String dictionaries = cluster.createTopic("dictionaries", config, 1, 2, 3);
      try (var clients = new LzwClients(cluster.clients().clientConfig(), dictionaries)) {
        DictionaryStore store = clients.store(WAIT);
        Deserializer<byte[]> running = clients.deserializer(WAIT);
        Deserializer<byte[]> missedAnElection = clients.deserializer(WAIT);
        store.publish(ORDERS);
        reading(running, ORDERS).run();
        reading(missedAnElection, ORDERS).run();
        Dictionary late = store.publish(ORDERS.salted());
        Dictionary later = late.salted();

        cluster.freeze(1);
        atOnce(
            Map.of(
                "a running reader, frozen leader", reading(running, late),
                "new readers, frozen leader", newReaders(clients, late),
                "a publisher, frozen leader", () -> store.publish(later)));

        cluster.heal();
        cluster.kill(leaderOf(cluster.awaitPartition(dictionaries, p -> leaderOf(p) > 1)));
        atOnce(
            Map.of(
                "a running reader, killed leader", reading(running, later),
                "new readers, killed leader", newReaders(clients, later),
                "a reader that missed an election", reading(missedAnElection, late),
                "a publisher, killed leader", () -> store.publish(PUMPS)));
      }
    }
  }

  private static Runnable reading(Deserializer<byte[]> reader, Dictionary dictionary) {
    return () -> assertThat(reader.deserialize("orders", frameFor(dictionary))).isEqualTo(ORDER);
  }

  /** Enough that some start from the dead broker's address, and some turn to it next. */
  private static Runnable newReaders(LzwClients clients, Dictionary dictionary) {
    Map<String, Runnable> readers = new TreeMap<>();
    for (int i = 0; i < 12; i++) {
      readers.put("reader " + i, reading(clients.deserializer(WAIT), dictionary));
    }
    return () -> atOnce(readers);
  }

  private static void atOnce(Map<String, Runnable> calls) {
    Map<String, CompletableFuture<Void>> results = new TreeMap<>();
    calls.forEach(
        (name, call) ->
            results.put(name, CompletableFuture.runAsync(call, work -> new Thread(work).start())));
    assertAll(
        results.entrySet().stream()
            .map(
                r ->
                    () ->
                        assertThatCode(r.getValue()::join)
                            .as(r.getKey())
                            .doesNotThrowAnyException()));
  }
}
