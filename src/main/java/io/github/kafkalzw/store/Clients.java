package io.github.kafkalzw.store;

import io.github.kafkalzw.settings.ClientSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * The Kafka clients behind one store, each opened on first use and again after it was closed. Their
 * threads are all daemons. Only {@link #send} is thread-safe.
 *
 * <p>Only the admin client starts from the bootstrap servers. The others start from the in-sync
 * replicas that it names, so they meet no address that is known to be dead and no deposed leader,
 * and outlast the death of any one broker.
 */
final class Clients {
  private static final Duration MIN_TIMEOUT = Duration.ofMillis(500);
  private static final Duration MAX_TIMEOUT = Duration.ofSeconds(10);

  /** Time for a few requests on a slow link. */
  private static final Duration MIN_ATTEMPT = Duration.ofSeconds(2);

  /** An admin client this young is kept after a failure: it may just be slow to log in. */
  private static final Duration SETTLING = Duration.ofSeconds(30);

  private final ClientSettings cluster;
  private final int timeoutMs;
  private @Nullable Admin admin;
  private Deadline adminSettled = Deadline.now();
  private @Nullable Consumer<byte[], byte[]> consumer;

  /** {@code wait} is the shortest that a caller allows for a whole call. */
  Clients(ClientSettings cluster, Duration wait) {
    this.cluster = cluster;
    // A broker that never answers must leave time to try others.
    long fifth = wait.dividedBy(5).toMillis();
    this.timeoutMs =
        (int) Math.min(MAX_TIMEOUT.toMillis(), Math.max(MIN_TIMEOUT.toMillis(), fifth));
  }

  ClientSettings cluster() {
    return cluster;
  }

  Admin admin() {
    return admin != null ? admin : openAdmin(List.of());
  }

  /**
   * Puts a question to the {@link #admin} client in short attempts. Whatever its timeouts, Kafka's
   * client may wait on a silent broker for good. So between attempts it races against new ones,
   * each from one bootstrap address, and the first that gets an answer takes its place.
   */
  <T> T inAttempts(Deadline deadline, Function<Deadline, T> question) {
    Duration length = Duration.ofMillis(Math.max(timeoutMs, MIN_ATTEMPT.toMillis()));
    while (true) {
      // Opening it may load classes or fetch a token, which is no broker's fault.
      admin();
      Deadline attempt = deadline.within(length);
      try {
        return question.apply(attempt);
      } catch (TimeoutException e) {
        attempt.sleepUntil();
        do {
          if (deadline.hasPassed()) {
            throw e;
          }
        } while (!race(deadline.within(length.multipliedBy(2))));
      }
    }
  }

  /** Drops the clients, and with them the leaders that they remember. */
  void reconnectThrough(List<Node> brokers) {
    close();
    openAdmin(brokers);
  }

  /** Lends an admin client that knows only what this broker tells it. */
  <T> T withAdminAt(Node broker, Function<Admin, T> work) {
    Admin fresh = newAdmin(addresses(List.of(broker)));
    try {
      return work.apply(fresh);
    } finally {
      despiteInterrupt(() -> fresh.close(Duration.ZERO));
    }
  }

  Consumer<byte[], byte[]> consumer(List<Node> replicas) {
    if (consumer == null) {
      Map<String, Object> settings = settings(addresses(replicas));
      settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
      settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
      // It polls only for records known to exist, and a parked fetch would hold up the next seek.
      settings.putIfAbsent(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 0);
      // Whoever fetches one dictionary is sent this much, twice: the consumer fetches ahead.
      settings.putIfAbsent(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 512 * 1024);
      consumer =
          cluster.underLoader(
              () ->
                  new KafkaConsumer<>(
                      settings, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
    }
    return consumer;
  }

  /**
   * Writes one record, outside any transaction, and waits for all in-sync replicas. The producer
   * lives for this call only: an open one would make the broker auto-create a deleted topic.
   */
  long send(ProducerRecord<byte[], byte[]> record, List<Node> replicas, Deadline deadline) {
    Map<String, Object> settings = settings(addresses(replicas));
    settings.put(ProducerConfig.ACKS_CONFIG, "all");
    // A duplicate does no harm, and older brokers ask a further right for idempotence.
    settings.putIfAbsent(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, false);
    settings.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, deadline.remainingMillis());
    settings.putIfAbsent(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, TopicLayout.MAX_MESSAGE_BYTES);
    // Few enough that a lasting refusal, such as too few replicas in sync, is seen as what it is.
    settings.putIfAbsent(ProducerConfig.RETRIES_CONFIG, 12);
    Producer<byte[], byte[]> producer =
        cluster.underLoader(
            () ->
                new KafkaProducer<>(
                    settings, new ByteArraySerializer(), new ByteArraySerializer()));
    try {
      return deadline.await(producer.send(record)).offset();
    } finally {
      despiteInterrupt(() -> producer.close(Duration.ZERO));
    }
  }

  /** Clients that got no answer may be asking the wrong broker. A refusal is no reason for this. */
  void recoverFromSilence() {
    if (adminSettled.hasPassed()) {
      close();
    } else {
      closeConsumer();
    }
  }

  /** Drops the consumer, and with it what it remembers of a topic's leaders and epochs. */
  void closeConsumer() {
    Consumer<byte[], byte[]> closing = consumer;
    consumer = null;
    if (closing != null) {
      despiteInterrupt(() -> closeAtOnce(closing));
    }
  }

  void close() {
    Admin closing = admin;
    admin = null;
    if (closing != null) {
      despiteInterrupt(() -> closing.close(Duration.ZERO));
    }
    closeConsumer();
  }

  /** False if no broker answered by the deadline. */
  private boolean race(Deadline deadline) {
    try (var race = new AdminRace(admin(), cluster.bootstrapServers(), this::newAdmin)) {
      admin = race.winner(deadline);
      return true;
    } catch (TimeoutException e) {
      deadline.sleepUntil();
      return false;
    }
  }

  private Admin openAdmin(List<Node> brokers) {
    Admin opened = newAdmin(addresses(brokers));
    admin = opened;
    // One that does not know the bootstrap servers is not worth waiting for.
    adminSettled = brokers.isEmpty() ? Deadline.after(SETTLING) : Deadline.now();
    return opened;
  }

  private Admin newAdmin(String addresses) {
    return cluster.underLoader(() -> Admin.create(settings(addresses)));
  }

  /** A plain close would wait for a silent broker. */
  @SuppressWarnings("deprecation") // Reached only on the clients that have not deprecated it.
  private static void closeAtOnce(Consumer<?, ?> consumer) {
    try {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    } catch (NoClassDefFoundError | NoSuchMethodError beforeVersion41) {
      consumer.close(Duration.ZERO);
    }
  }

  /** The bootstrap servers stand in for an empty list. */
  private String addresses(List<Node> brokers) {
    return brokers.isEmpty()
        ? cluster.bootstrapServers()
        : brokers.stream().map(Clients::address).collect(Collectors.joining(","));
  }

  private static String address(Node broker) {
    String host = broker.host();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + broker.port();
  }

  private Map<String, Object> settings(String addresses) {
    Map<String, Object> settings = cluster.forClient("dictionaries");
    settings.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, addresses);
    settings.putIfAbsent(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, false);
    settings.putIfAbsent(CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG, timeoutMs);
    settings.putIfAbsent(CommonClientConfigs.SOCKET_CONNECTION_SETUP_TIMEOUT_MS_CONFIG, timeoutMs);
    // Kafka logs every failed connection, so try seldom.
    settings.putIfAbsent(CommonClientConfigs.RECONNECT_BACKOFF_MS_CONFIG, 500);
    settings.putIfAbsent(CommonClientConfigs.RECONNECT_BACKOFF_MAX_MS_CONFIG, 3_000);
    return settings;
  }

  static void despiteInterrupt(Runnable close) {
    boolean interrupted = Thread.interrupted();
    try {
      close.run();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
