package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.testing.TestBroker.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.ElectionType;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Utils;
import org.awaitility.core.ConditionFactory;

/**
 * Three broker processes, numbered 1 to 3, and a controller process. Each broker reaches the
 * controller through a relay of its own. For one thread.
 */
final class Cluster implements AutoCloseable {
  static final List<Integer> BROKERS = List.of(1, 2, 3);

  private static final int CONTROLLER = 100;

  /** Small and quiet, and quick to notice a broker that has gone. */
  private static final List<String> SETTINGS =
      List.of(
          "controller.listener.names=CONTROLLER",
          "inter.broker.listener.name=CLIENT",
          "listener.security.protocol.map=CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT",
          "broker.heartbeat.interval.ms=1000",
          "broker.session.timeout.ms=6000",
          "initial.broker.registration.timeout.ms=240000",
          "replica.socket.timeout.ms=10000",
          "auto.create.topics.enable=false",
          "auto.leader.rebalance.enable=false",
          "offsets.topic.num.partitions=2",
          "transaction.state.log.num.partitions=2",
          "transaction.abort.timed.out.transaction.cleanup.interval.ms=2000",
          "group.initial.rebalance.delay.ms=0",
          "num.network.threads=1",
          "num.io.threads=2",
          "background.threads=2",
          "log.cleaner.dedupe.buffer.size=2097152",
          "log.index.size.max.bytes=1048576");

  private final String id = Uuid.randomUuid().toString();
  private final Class<?> program;
  private final Map<String, String> moreSettings;
  private final Path folder;
  private final Map<Integer, Integer> ports = new HashMap<>();
  private final Map<Integer, Relay> links = new HashMap<>();
  private final Map<Integer, Jvm> nodes = new TreeMap<>();

  /** The brokers to which no fault has been done. */
  private final List<Integer> sound = new ArrayList<>(BROKERS);

  private final TestBroker clients;

  /** Returns once all brokers take requests. */
  Cluster() {
    this(Map.of());
  }

  Cluster(Map<String, String> moreSettings) {
    this(NodeProgram.class, moreSettings);
  }

  /** With another main class for the nodes, which calls {@link NodeProgram}. */
  Cluster(Class<?> program, Map<String, String> moreSettings) {
    this.program = program;
    this.moreSettings = moreSettings;
    try {
      folder = Files.createTempDirectory("kafka-lzw-cluster-");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    ports.put(CONTROLLER, freePort());
    links.put(CONTROLLER, new Relay(ports.get(CONTROLLER)));
    launch(CONTROLLER, "controller", "CONTROLLER");
    for (int broker : BROKERS) {
      ports.put(broker, freePort());
      links.put(broker, new Relay(ports.get(CONTROLLER)));
      launch(broker, "broker", "CLIENT");
    }
    clients = new TestBroker(clientConfig(1, 2, 3), () -> {});
    try {
      heal();
    } catch (RuntimeException | AssertionError e) {
      close();
      throw e;
    }
  }

  /** Waits on the caller's thread, and long enough for a broker's start on a loaded machine. */
  static ConditionFactory eventually(String what) {
    return await(what)
        .atMost(TestBroker.PATIENCE.multipliedBy(2))
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(500));
  }

  /** A free port below those that the system hands out, so none takes it while its node is down. */
  static int freePort() {
    while (true) {
      int port = 10_000 + new Random().nextInt(20_000);
      try (var socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (IOException taken) {
        // Another is drawn.
      }
    }
  }

  /** Reading and writing through all three addresses. */
  TestBroker clients() {
    return clients;
  }

  /** The settings of a client that is given only these brokers' addresses. */
  Map<String, Object> clientConfig(Integer... brokers) {
    String addresses = Stream.of(brokers).map(this::address).collect(Collectors.joining(","));
    return new HashMap<>(Map.of("bootstrap.servers", addresses));
  }

  /** Creates a topic of one partition on these brokers, of which the first leads. */
  String createTopic(String prefix, Map<String, String> config, Integer... replicas) {
    String name = TestBroker.uniqueName(prefix);
    return create(new NewTopic(name, Map.of(0, List.of(replicas))).configs(config));
  }

  String create(NewTopic topic) {
    ask(admin -> get(admin.createTopics(List.of(topic)).all()));
    awaitPartition(topic.name(), partition -> leaderOf(partition) > 0);
    return topic.name();
  }

  /**
   * Waits until the topic's first partition is as wanted, from whichever sound broker one starts.
   */
  TopicPartitionInfo awaitPartition(String topic, Predicate<TopicPartitionInfo> wanted) {
    return eventually("a state of " + topic)
        .ignoreExceptions()
        .until(
            () -> sound.stream().map(b -> ask(b, a -> firstPartition(a, topic))).toList(),
            views -> views.stream().allMatch(wanted))
        .get(0);
  }

  /** Zero where there is none. */
  static int leaderOf(TopicPartitionInfo partition) {
    Node leader = partition.leader();
    return leader == null || leader.isEmpty() ? 0 : leader.id();
  }

  /** Asks with a new admin client, which starts from a sound broker. */
  <T> T ask(Function<Admin, T> question) {
    return ask(sound.get(0), question);
  }

  /** SIGKILL. */
  void kill(int broker) {
    harm(broker).kill();
  }

  /** SIGSTOP: its connections stay open, and new ones are accepted. */
  void freeze(int broker) {
    harm(broker).freeze();
  }

  /** Kills the broker, and leaves it an empty disk to start from. */
  void emptyDisk(int broker) {
    kill(broker);
    delete(disk(broker));
  }

  /** The broker loses the controller, and keeps its clients. */
  void cutOff(int broker) {
    harm(broker);
    // Without its own link, it would turn to the address that the controller advertises.
    links.get(CONTROLLER).cut();
    links.get(broker).cut();
  }

  /** Undoes whatever was done to these brokers, and waits until they take requests. */
  void revive(Integer... brokers) {
    links.get(CONTROLLER).mend();
    for (int broker : brokers) {
      links.get(broker).mend();
      nodes.get(broker).start();
      nodes.get(broker).thaw();
    }
    for (int broker : brokers) {
      nodes.get(broker).process().awaitLine(NodeProgram.READY);
      if (!sound.contains(broker)) {
        sound.add(broker);
      }
    }
  }

  /** Waits until the controller has given up on the harmed brokers, and on no other. */
  void awaitFenced() {
    eventually("only " + sound + " in the cluster")
        .ignoreExceptions()
        .until(() -> ask(Cluster::liveBrokers).equals(Set.copyOf(sound)));
  }

  /** Revives all brokers, and waits until every replica of every partition is in sync. */
  void heal() {
    revive(1, 2, 3);
    eventually("full in-sync replicas")
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              for (int broker : BROKERS) {
                assertThat(ask(broker, Cluster::liveBrokers)).containsAll(BROKERS);
                Map<TopicPartition, TopicPartitionInfo> unsound = ask(broker, Cluster::unsound);
                electWhereLeaderless(unsound);
                assertThat(unsound).as("as broker %d sees them", broker).isEmpty();
              }
            });
  }

  /** What the broker has printed. */
  String out(int broker) {
    return nodes.get(broker).out();
  }

  void saveLogs(Path to) {
    nodes.forEach((node, jvm) -> jvm.saveLog(to.resolve("node-" + node + ".log")));
  }

  @Override
  public void close() {
    clients.close();
    nodes.values().forEach(Jvm::close);
    links.values().forEach(Relay::close);
    delete(folder);
  }

  private <T> T ask(int broker, Function<Admin, T> question) {
    Map<String, Object> config = clientConfig(broker);
    config.put("request.timeout.ms", 10_000);
    config.put("default.api.timeout.ms", 30_000);
    try (Admin admin = Admin.create(config)) {
      return question.apply(admin);
    }
  }

  /**
   * A broker on a new disk tells the controller where its replicas now lie, and asks to be let in.
   * If the second request overtakes the first, a partition with no other replica stays without a
   * leader until someone asks for an election.
   */
  private void electWhereLeaderless(Map<TopicPartition, TopicPartitionInfo> partitions) {
    Set<TopicPartition> leaderless = new HashSet<>(partitions.keySet());
    leaderless.removeIf(partition -> leaderOf(partitions.get(partition)) > 0);
    if (!leaderless.isEmpty()) {
      ask(admin -> get(admin.electLeaders(ElectionType.PREFERRED, leaderless).partitions()));
    }
  }

  /** The partitions that lack a leader, or have a replica that is not in sync. */
  private static Map<TopicPartition, TopicPartitionInfo> unsound(Admin admin) {
    Set<String> topics = get(admin.listTopics(new ListTopicsOptions().listInternal(true)).names());
    Map<TopicPartition, TopicPartitionInfo> unsound = new HashMap<>();
    for (TopicDescription topic : get(admin.describeTopics(topics).allTopicNames()).values()) {
      for (TopicPartitionInfo p : topic.partitions()) {
        if (leaderOf(p) == 0 || p.isr().size() < p.replicas().size()) {
          unsound.put(new TopicPartition(topic.name(), p.partition()), p);
        }
      }
    }
    return unsound;
  }

  private static Set<Integer> liveBrokers(Admin admin) {
    return get(admin.describeCluster().nodes()).stream().map(Node::id).collect(Collectors.toSet());
  }

  private static TopicPartitionInfo firstPartition(Admin admin, String topic) {
    return get(admin.describeTopics(Set.of(topic)).allTopicNames()).get(topic).partitions().get(0);
  }

  private Jvm harm(int broker) {
    sound.remove(Integer.valueOf(broker));
    return nodes.get(broker);
  }

  private void launch(int node, String role, String listener) {
    List<String> args = new ArrayList<>(List.of(id));
    args.addAll(SETTINGS);
    moreSettings.forEach((name, value) -> args.add(name + "=" + value));
    args.add("node.id=" + node);
    args.add("process.roles=" + role);
    args.add("listeners=" + listener + "://" + address(node));
    String link = links.get(node).address();
    args.add("controller.quorum.voters=" + CONTROLLER + "@" + link);
    if (node == CONTROLLER) {
      args.add("advertised.listeners=" + listener + "://" + link);
    }
    args.add("log.dirs=" + disk(node));
    nodes.put(node, new Jvm(program, args.toArray()));
  }

  private String address(int node) {
    return Relay.address(ports.get(node));
  }

  private Path disk(int node) {
    return folder.resolve("node-" + node);
  }

  private static void delete(Path path) {
    try {
      Utils.delete(path.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
