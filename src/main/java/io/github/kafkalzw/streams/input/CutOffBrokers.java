package io.github.kafkalzw.streams.input;

import io.github.kafkalzw.streams.setup.AppException;
import io.github.kafkalzw.streams.setup.StreamsSettings;
import io.github.kafkalzw.streams.setup.TopicAdmin;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.Node;

/**
 * Finds a broker that has lost the controller and goes on answering. It tells clients that it still
 * leads and coordinates, and Kafka's clients can believe it for good. The controller strikes it off
 * every list but its own, so the brokers are asked in turn, over new connections. It outlives the
 * runs of Streams. Thread-safe.
 */
public final class CutOffBrokers {
  private static final Duration ANSWER = Duration.ofSeconds(5);

  /** A broker that is off the list, and silent in so many looks in a row, is taken to be down. */
  private static final int SILENT_LOOKS = 3;

  private final StreamsSettings settings;

  /** The brokers that are off the list, each with the looks since it last answered. */
  private final Map<Node, Integer> missing = new HashMap<>();

  private final Set<Node> cutOff = ConcurrentHashMap.newKeySet();
  private volatile List<Node> listed = List.of();
  private int turn;

  public CutOffBrokers(StreamsSettings settings) {
    this.settings = settings;
  }

  /** For as long as a broker is cut off, new clients start from the others. */
  public StreamsSettings settingsForNewClients() {
    return cutOff.isEmpty() ? settings : settings.startingFrom(listed);
  }

  /**
   * Asks the next broker, or {@code admin} while no second one is known.
   *
   * @throws InputsChanged once for each broker that is found to be cut off
   */
  synchronized void look(TopicAdmin admin) {
    List<Node> now = listed.size() + missing.size() < 2 ? admin.brokers(ANSWER) : askNext();
    if (now.isEmpty()) {
      return;
    }
    listed.forEach(broker -> missing.putIfAbsent(broker, 0));
    listed = now;
    missing.keySet().removeIf(broker -> has(now, broker));
    missing.replaceAll((broker, looks) -> listsItself(broker) ? 0 : looks + 1);
    missing.values().removeIf(looks -> looks == SILENT_LOOKS);
    cutOff.retainAll(missing.keySet());
    missing.forEach(
        (broker, looks) -> {
          // One that has just started answers too, but by then it is back on the list.
          if (looks == 0 && !cutOff.contains(broker) && !has(askNext(), broker)) {
            cutOff.add(broker);
            throw InputsChanged.cutOff(broker);
          }
        });
  }

  /** The user's addresses stand in for a silent broker, since all brokers may have moved. */
  private List<Node> askNext() {
    Node witness = listed.get(Math.floorMod(turn++, listed.size()));
    try (TopicAdmin fresh = new TopicAdmin(settings, witness)) {
      return fresh.brokers(ANSWER);
    } catch (AppException silent) {
      try (TopicAdmin fresh = new TopicAdmin(settings)) {
        return fresh.brokers(ANSWER);
      }
    }
  }

  private boolean listsItself(Node broker) {
    try (TopicAdmin fresh = new TopicAdmin(settings, broker)) {
      fresh.reach(broker, ANSWER);
      return true;
    } catch (AppException silent) {
      return false;
    }
  }

  private static boolean has(List<Node> brokers, Node wanted) {
    return brokers.stream().anyMatch(broker -> broker.id() == wanted.id());
  }
}
