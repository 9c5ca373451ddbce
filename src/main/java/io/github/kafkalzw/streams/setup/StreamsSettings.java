package io.github.kafkalzw.streams.setup;

import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.streams.setup.TopicSetup.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/**
 * The user's Kafka settings over the app's defaults, for Streams and for each client. Immutable.
 */
public final class StreamsSettings {
  public static final String DEAD_LETTER_TOPIC =
      StreamsConfig.ERRORS_DEAD_LETTER_QUEUE_TOPIC_NAME_CONFIG;

  /** These could drop a record that the app has refused to skip. */
  private static final List<String> FORBIDDEN =
      List.of(
          StreamsConfig.PROCESSING_EXCEPTION_HANDLER_CLASS_CONFIG,
          StreamsConfig.PRODUCTION_EXCEPTION_HANDLER_CLASS_CONFIG,
          "default." + StreamsConfig.PRODUCTION_EXCEPTION_HANDLER_CLASS_CONFIG);

  /** The producer measures a record by an estimate that is up to this much above its real size. */
  private static final int ESTIMATE_SLACK = 21;

  private static final int PRODUCER_BUFFER_BYTES = 32 << 20;
  private static final int PRODUCER_BATCH_BYTES = 16 << 10;
  private static final int START_TIMEOUT_MS = 15_000;
  private static final int BATCHING_MS = 1_000;

  private final Map<String, Object> settings;
  private final StreamsConfig config;

  /** Throws {@link ConfigException} for a setting that Streams or a client would refuse. */
  public StreamsSettings(Map<String, ?> user, String applicationId) {
    for (String name : FORBIDDEN) {
      if (user.containsKey(name)) {
        throw new ConfigException(
            "%s could drop records unseen. Remove it; %s says which records are passed over."
                .formatted(name, LzwConfig.DEAD_LETTER_CAUSES));
      }
    }
    settings = new HashMap<>(user);
    settings.keySet().removeIf(name -> name.startsWith("lzw."));
    // The topology writes the dead letters. Streams would add one for a failed send, and still
    // stop.
    settings.remove(DEAD_LETTER_TOPIC);
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, applicationId);
    settings.putIfAbsent(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    // A commit writes to four topics and more, and a short batch compresses badly.
    if (StreamsConfig.EXACTLY_ONCE_V2.equals(
        String.valueOf(settings.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG)).strip())) {
      settings.putIfAbsent(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, BATCHING_MS);
    }
    settings.putIfAbsent(ProducerConfig.LINGER_MS_CONFIG, BATCHING_MS);
    // The store is a few bytes, so moving a task at once is cheaper than warming up a copy.
    settings.putIfAbsent(StreamsConfig.ACCEPTABLE_RECOVERY_LAG_CONFIG, Long.MAX_VALUE);
    // A task has one input and nothing to wait for, and the check costs time on every record.
    settings.putIfAbsent(
        StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
    // A setting with a client's prefix wins over one without, so these yield to either form.
    settings.putIfAbsent(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    if (!"streams".equals(settings.get(StreamsConfig.GROUP_PROTOCOL_CONFIG))) {
      settings.putIfAbsent(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000);
    }
    try {
      config = new StreamsConfig(settings);
    } catch (IllegalArgumentException contradiction) {
      throw new ConfigException(String.valueOf(contradiction.getMessage()));
    }
    if (config.getInt(StreamsConfig.NUM_STREAM_THREADS_CONFIG) < 1) {
      throw new ConfigException(StreamsConfig.NUM_STREAM_THREADS_CONFIG + " must be 1 or more.");
    }
    Map<String, Object> consumer = config.getMainConsumerConfigs(applicationId, applicationId, 0);
    checkValues(ConsumerConfig.configDef(), consumer);
    checkValues(ProducerConfig.configDef(), config.getProducerConfigs(applicationId));
  }

  /** The same, for clients that learn of the cluster from those brokers. */
  public StreamsSettings startingFrom(List<Node> brokers) {
    Map<String, Object> moved = new HashMap<>(settings);
    moved.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, addressesOf(brokers));
    return new StreamsSettings(moved, applicationId());
  }

  static String addressesOf(List<Node> brokers) {
    return String.join(
        ",", brokers.stream().map(each -> Utils.formatAddress(each.host(), each.port())).toList());
  }

  String bootstrapServers() {
    return String.join(",", config.getList(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG));
  }

  String applicationId() {
    return config.getString(StreamsConfig.APPLICATION_ID_CONFIG);
  }

  public boolean isExactlyOnce() {
    return config
        .getString(StreamsConfig.PROCESSING_GUARANTEE_CONFIG)
        .equals(StreamsConfig.EXACTLY_ONCE_V2);
  }

  /** The producer's, if the user has set it. */
  public Optional<String> compressionType() {
    return Optional.ofNullable(
            config.getProducerConfigs("").get(ProducerConfig.COMPRESSION_TYPE_CONFIG))
        .map(type -> type.toString().strip());
  }

  boolean compresses() {
    return compressionType().filter(type -> !type.equals("none")).isPresent();
  }

  public Duration commitInterval() {
    return Duration.ofMillis(config.getLong(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG));
  }

  /** The user's {@code auto.offset.reset}, or Streams' default. */
  public AutoOffsetReset offsetReset() {
    Object setting =
        config.getMainConsumerConfigs("", "", 0).get(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG);
    String policy = String.valueOf(setting).strip();
    return switch (policy) {
      case "earliest" -> AutoOffsetReset.earliest();
      case "latest" -> AutoOffsetReset.latest();
      case "none" -> AutoOffsetReset.none();
      default -> AutoOffsetReset.byDuration(Duration.parse(policy.replace("by_duration:", "")));
    };
  }

  Duration sessionTimeout() {
    return millis(
        config.getMainConsumerConfigs("", "", 0), ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 0);
  }

  Duration adminTimeout() {
    return millis(forAdmin(), CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG, 60_000);
  }

  /** For the changelogs, if the user has set it. */
  Optional<Short> replicationFactor() {
    return Optional.of(StreamsConfig.REPLICATION_FACTOR_CONFIG)
        .filter(settings::containsKey)
        .map(name -> config.getInt(name).shortValue());
  }

  /** The user's {@code topic.} settings. */
  Map<String, String> forInternalTopics() {
    Map<String, String> topic = new HashMap<>();
    config
        .originalsWithPrefix(StreamsConfig.TOPIC_PREFIX)
        .forEach((name, value) -> topic.put(name, String.valueOf(value)));
    return topic;
  }

  /**
   * With a producer that has room for whatever the topics accept.
   *
   * @param compressionType the producer's, unless it is null or the user has set one
   */
  public StreamsConfig forStreams(List<Topics> topics, @Nullable String compressionType) {
    Map<String, Object> sized = new HashMap<>(settings);
    IntSummaryStatistics limits =
        topics.stream()
            .flatMap(each -> Stream.of(each.output(), each.deadLetters()))
            .mapToInt(TopicFacts::maxBytes)
            .summaryStatistics();
    int request = (int) Math.min(Integer.MAX_VALUE, limits.getMax() + (long) ESTIMATE_SLACK);
    int buffer = Math.max(PRODUCER_BUFFER_BYTES, request);
    if (compressionType != null) {
      sized.putIfAbsent(ProducerConfig.COMPRESSION_TYPE_CONFIG, compressionType);
    }
    // The producer measures a record before compression, and the broker after it.
    boolean compressing = compressionType != null || compresses();
    sized.putIfAbsent(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, compressing ? buffer : request);
    sized.putIfAbsent(ProducerConfig.BUFFER_MEMORY_CONFIG, buffer);
    sized.putIfAbsent(
        ProducerConfig.BATCH_SIZE_CONFIG, Math.min(PRODUCER_BATCH_BYTES, limits.getMin()));
    int replicas = topics.get(0).input().replicas();
    if (replicas > 0) {
      sized.putIfAbsent(StreamsConfig.REPLICATION_FACTOR_CONFIG, replicas);
    }
    return new StreamsConfig(sized);
  }

  /** The largest uncompressed batch of one record that a producer of {@link #forStreams} takes. */
  public static int maxSendBytes(StreamsConfig sized) {
    Map<String, Object> producer = sized.getProducerConfigs("");
    long request = number(producer, ProducerConfig.MAX_REQUEST_SIZE_CONFIG, 0);
    long buffer = number(producer, ProducerConfig.BUFFER_MEMORY_CONFIG, 0);
    return (int) Math.min(request, buffer) - ESTIMATE_SLACK;
  }

  /** For an admin client that gives up on a silent cluster in seconds. */
  Map<String, Object> forAdmin() {
    Map<String, Object> admin = new HashMap<>(config.getAdminConfigs(clientId("setup")));
    if (!admin.containsKey(CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG)) {
      admin.putIfAbsent(CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG, START_TIMEOUT_MS);
    }
    Object timeout = admin.get(CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG);
    if (timeout != null) {
      admin.putIfAbsent(CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG, timeout);
    }
    return admin;
  }

  /** For a consumer outside any group, which leaves no trace. */
  public Map<String, Object> forReading() {
    Map<String, Object> consumer =
        new HashMap<>(config.getRestoreConsumerConfigs(clientId("reader")));
    consumer.remove(ConsumerConfig.INTERCEPTOR_CLASSES_CONFIG);
    consumer.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    consumer.put(ConsumerConfig.FETCH_MAX_BYTES_CONFIG, 4 << 20);
    consumer.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50);
    return consumer;
  }

  /** For a producer whose transactional id, if it has one, is the same in all instances. */
  public Map<String, Object> forLeftovers() {
    String id = clientId("leftovers");
    Map<String, Object> producer = new HashMap<>(config.getProducerConfigs(id));
    if (isExactlyOnce()) {
      producer.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, id);
    }
    return producer;
  }

  private String clientId(String role) {
    return applicationId() + "-" + role;
  }

  private static Duration millis(Map<String, Object> client, String name, long otherwise) {
    return Duration.ofMillis(number(client, name, otherwise));
  }

  private static long number(Map<String, Object> client, String name, long otherwise) {
    return (Long)
        ConfigDef.parseType(name, client.getOrDefault(name, otherwise), ConfigDef.Type.LONG);
  }

  /** A client checks its settings only when Streams makes it, after topics have been created. */
  private static void checkValues(ConfigDef definition, Map<String, Object> values) {
    values.forEach(
        (name, value) -> {
          ConfigDef.ConfigKey key = definition.configKeys().get(name);
          if (key != null && key.validator != null) {
            key.validator.ensureValid(name, ConfigDef.parseType(name, value, key.type));
          }
        });
  }
}
