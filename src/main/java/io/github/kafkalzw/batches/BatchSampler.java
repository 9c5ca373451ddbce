package io.github.kafkalzw.batches;

import static io.github.kafkalzw.diagnosis.Answers.await;
import static java.util.stream.Collectors.toMap;

import io.github.kafkalzw.settings.ClientSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.admin.TopicListing;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicIdPartition;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.errors.LeaderNotAvailableException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.common.utils.internals.BufferSupplier;

/**
 * Samples the latest batches of a cluster's topics. It needs only the Read right on a topic, joins
 * no group and creates nothing. Not thread-safe.
 */
public final class BatchSampler implements AutoCloseable {
  /**
   * The most that is fetched from a topic, and the most that is kept once unpacked. A broker sends
   * a batch whole, so the last one fetched may go beyond it.
   */
  public static final int MAX_BYTES = 8_000_000;

  /** Each partition costs a few round trips. */
  public static final int MAX_PARTITIONS = 32;

  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final int ATTEMPTS = 4;
  private static final long RETRY_PAUSE_MS = 500;

  private final Admin admin;
  private final LogFetcher fetcher;
  private final int maxBytes;

  public BatchSampler(ClientSettings client) {
    this(client, MAX_BYTES);
  }

  /** With a lower limit than {@link #MAX_BYTES}, for a quicker answer. */
  public BatchSampler(ClientSettings client, int maxBytes) {
    Map<String, Object> settings = client.withoutOverrides().forClient("sample");
    settings.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, (int) TIMEOUT.toMillis());
    this.maxBytes = maxBytes;
    this.fetcher = new LogFetcher(settings, TIMEOUT);
    this.admin = Admin.create(settings);
  }

  /** The topics that this user may see, Kafka's own among them. */
  public List<TopicListing> topics() {
    return List.copyOf(
        await(admin.listTopics(new ListTopicsOptions().listInternal(true)).listings()));
  }

  /**
   * Takes the sample. It follows a leader that moves meanwhile, within the same limit.
   *
   * @throws UnknownTopicOrPartitionException if there is no such topic
   * @throws org.apache.kafka.common.errors.TopicAuthorizationException without the Read right
   * @throws KafkaException if its brokers do not answer
   */
  public BatchSample sample(String topic) {
    long fetched = 0;
    for (int attempt = 1; ; attempt++) {
      TopicDescription description =
          Objects.requireNonNull(
              await(admin.describeTopics(List.of(topic)).allTopicNames()).get(topic));
      Allowance allowance = new Allowance(maxBytes);
      allowance.addFetched(fetched);
      try {
        List<LogRange> logs = logsOf(description);
        List<PartitionTail> tails = tailsOf(logs, allowance);
        Activity activity = RateMeter.measure(logs, tails, this::firstFrom);
        return BatchSample.of(
            tails, logs.size(), replicasOf(description), activity, allowance.fetched());
      } catch (RetriableException e) {
        fetched = allowance.fetched();
        if (attempt == ATTEMPTS || e instanceof TimeoutException || fetched > maxBytes / 2) {
          throw e;
        }
        Utils.sleep(RETRY_PAUSE_MS);
      }
    }
  }

  /** The partitions that have a leader and hold an offset, the largest first. */
  private List<LogRange> logsOf(TopicDescription topic) {
    Map<TopicPartition, TopicPartitionInfo> led = new LinkedHashMap<>();
    for (TopicPartitionInfo info : topic.partitions()) {
      if (info.leader() != null && !info.leader().isEmpty()) {
        led.put(new TopicPartition(topic.name(), info.partition()), info);
      }
    }
    if (led.isEmpty()) {
      throw new LeaderNotAvailableException("No partition of " + topic.name() + " has a leader.");
    }
    List<TopicPartition> partitions = List.copyOf(led.keySet());
    List<ListOffsetsResultInfo> starts = offsets(partitions, each -> OffsetSpec.earliest());
    List<ListOffsetsResultInfo> ends = offsets(partitions, each -> OffsetSpec.latest());
    List<LogRange> logs = new ArrayList<>();
    for (int i = 0; i < partitions.size(); i++) {
      TopicPartition partition = partitions.get(i);
      logs.add(
          new LogRange(
              new TopicIdPartition(topic.topicId(), partition),
              Objects.requireNonNull(led.get(partition)).leader(),
              starts.get(i).offset(),
              ends.get(i).offset()));
    }
    logs.removeIf(log -> log.offsets() == 0);
    logs.sort(Comparator.comparingLong(LogRange::offsets).reversed());
    return logs;
  }

  /** Each partition gets a share of what is left, by the offsets that it stands for. */
  private List<PartitionTail> tailsOf(List<LogRange> logs, Allowance allowance) {
    Map<LogRange, Double> chosen = choose(logs);
    double offsetsLeft = chosen.values().stream().mapToDouble(Double::doubleValue).sum();
    List<PartitionTail> tails = new ArrayList<>();
    try (BufferSupplier buffers = BufferSupplier.create()) {
      for (Map.Entry<LogRange, Double> each : chosen.entrySet()) {
        PartitionTail tail = new PartitionTail(each.getKey(), each.getValue(), allowance, buffers);
        tail.read(fetcher, (long) (allowance.left() * each.getValue() / offsetsLeft));
        offsetsLeft -= each.getValue();
        tails.add(tail);
      }
    }
    return tails;
  }

  /**
   * The partitions to read, each with the offsets that it stands for. Of too many, it takes those
   * at even steps through all the offsets, so a busy partition is never missed.
   */
  private static Map<LogRange, Double> choose(List<LogRange> logs) {
    Map<LogRange, Double> chosen = new LinkedHashMap<>();
    if (logs.size() <= MAX_PARTITIONS) {
      logs.forEach(log -> chosen.put(log, (double) log.offsets()));
      return chosen;
    }
    double step = logs.stream().mapToDouble(LogRange::offsets).sum() / MAX_PARTITIONS;
    double nextPick = step / 2;
    double passed = 0;
    for (LogRange log : logs) {
      for (passed += log.offsets(); nextPick < passed; nextPick += step) {
        chosen.merge(log, step, Double::sum);
      }
    }
    return chosen;
  }

  /** Some services report none. */
  private static int replicasOf(TopicDescription topic) {
    // A partition that is being moved has more for a while.
    return Math.max(
        1, topic.partitions().stream().mapToInt(info -> info.replicas().size()).min().orElse(1));
  }

  private List<ListOffsetsResultInfo> firstFrom(
      List<LogRange> logs, ToLongFunction<LogRange> time) {
    Map<TopicPartition, OffsetSpec> times = new LinkedHashMap<>();
    for (LogRange log : logs) {
      times.put(log.partition().topicPartition(), OffsetSpec.forTimestamp(time.applyAsLong(log)));
    }
    return offsets(List.copyOf(times.keySet()), each -> Objects.requireNonNull(times.get(each)));
  }

  /** An answer for each partition, in their order. */
  private List<ListOffsetsResultInfo> offsets(
      List<TopicPartition> partitions, Function<TopicPartition, OffsetSpec> which) {
    var result =
        admin.listOffsets(
            partitions.stream().collect(toMap(partition -> partition, which)),
            new ListOffsetsOptions(IsolationLevel.READ_COMMITTED));
    return partitions.stream().map(partition -> await(result.partitionResult(partition))).toList();
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    fetcher.close();
  }
}
