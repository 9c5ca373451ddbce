package io.github.kafkalzw.batches;

import static org.apache.kafka.clients.CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG;
import static org.apache.kafka.clients.CommonClientConfigs.CLIENT_ID_CONFIG;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.ApiVersions;
import org.apache.kafka.clients.ClientRequest;
import org.apache.kafka.clients.ClientResponse;
import org.apache.kafka.clients.ClientUtils;
import org.apache.kafka.clients.DefaultHostResolver;
import org.apache.kafka.clients.ManualMetadataUpdater;
import org.apache.kafka.clients.NetworkClient;
import org.apache.kafka.clients.NetworkClientUtils;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicIdPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.NetworkException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.message.FetchResponseData.PartitionData;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.protocol.Errors;
import org.apache.kafka.common.requests.FetchRequest;
import org.apache.kafka.common.requests.FetchResponse;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.common.utils.internals.LogContext;

/**
 * Sends the request that a consumer sends, and gives the answer with its batches still packed. A
 * {@code KafkaConsumer} hides their bounds, sizes and compression; it can be made to show the first
 * two, but at one round trip for each batch. Not thread-safe.
 */
final class LogFetcher implements AutoCloseable {
  /** Later versions know a topic only by its id, which not every cluster gives. */
  private static final short LAST_VERSION_WITH_NAMES = 12;

  /** A broker that gives up on a slow read of tiered storage sends no records, and no error. */
  private static final int ATTEMPTS_WHILE_EMPTY = 15;

  private static final long EMPTY_PAUSE_MS = 100;

  private final Metrics metrics = new Metrics();
  private final NetworkClient client;
  private final Duration timeout;

  LogFetcher(Map<String, Object> settings, Duration timeout) {
    AdminClientConfig config = new AdminClientConfig(settings);
    this.timeout = timeout;
    this.client =
        ClientUtils.createNetworkClient(
            config,
            config.getList(BOOTSTRAP_SERVERS_CONFIG),
            config.getString(CLIENT_ID_CONFIG),
            metrics,
            "sample",
            new LogContext(),
            new ApiVersions(),
            Time.SYSTEM,
            1,
            (int) timeout.toMillis(),
            null,
            new ManualMetadataUpdater(),
            new DefaultHostResolver(),
            null,
            null);
  }

  /**
   * The batches from the one that holds {@code offset}, as far as they are committed or aborted.
   * The first comes whole, even if it is larger than {@code maxBytes}.
   *
   * @throws org.apache.kafka.common.errors.ApiException for the error that the broker gives
   * @throws KafkaException if the log has that offset, and the broker keeps sending nothing
   */
  PartitionData fetch(LogRange log, long offset, int maxBytes) {
    for (int attempt = 1; attempt <= ATTEMPTS_WHILE_EMPTY; attempt++) {
      PartitionData answer = fetchOnce(log, offset, maxBytes);
      boolean atEnd = offset >= answer.lastStableOffset() && answer.lastStableOffset() >= 0;
      if (atEnd || FetchResponse.recordsOrFail(answer).batches().iterator().hasNext()) {
        return answer;
      }
      Utils.sleep(EMPTY_PAUSE_MS);
    }
    throw new KafkaException(
        "Partition %d has records at offset %d, but its broker sent none in %d tries. If they are in tiered storage, reading it may take longer than remote.fetch.max.wait.ms."
            .formatted(log.partition().partition(), offset, ATTEMPTS_WHILE_EMPTY));
  }

  private PartitionData fetchOnce(LogRange log, long offset, int maxBytes) {
    TopicIdPartition partition = log.partition();
    var wanted =
        new FetchRequest.PartitionData(
            partition.topicId(),
            offset,
            FetchRequest.INVALID_LOG_START_OFFSET,
            maxBytes,
            Optional.empty());
    short version =
        Uuid.ZERO_UUID.equals(partition.topicId())
            ? LAST_VERSION_WITH_NAMES
            : ApiKeys.FETCH.latestVersion();
    FetchRequest.Builder request =
        FetchRequest.Builder.forConsumer(version, 0, 0, Map.of(partition.topicPartition(), wanted))
            .isolationLevel(IsolationLevel.READ_COMMITTED)
            .setMaxBytes(maxBytes);
    FetchResponse response;
    // Over a quota, a broker answers with nothing, and the client holds the next request back.
    long deadline = System.nanoTime() + timeout.toNanos();
    do {
      response = send(log.leader(), request);
      response.error().maybeThrow();
      if (!response.data().responses().isEmpty()) {
        return checked(response.data().responses().get(0).partitions().get(0), partition);
      }
    } while (System.nanoTime() - deadline < 0);
    throw new TimeoutException("This user's fetch quota is used up.");
  }

  private FetchResponse send(Node broker, FetchRequest.Builder request) {
    try {
      if (!NetworkClientUtils.awaitReady(client, broker, Time.SYSTEM, timeout.toMillis())) {
        throw new TimeoutException("No connection to " + broker.host() + ":" + broker.port());
      }
      ClientRequest sent =
          client.newClientRequest(broker.idString(), request, Time.SYSTEM.milliseconds(), true);
      ClientResponse answer = NetworkClientUtils.sendAndReceive(client, sent, Time.SYSTEM);
      return (FetchResponse) answer.responseBody();
    } catch (IOException e) {
      throw new NetworkException(
          "The connection to " + broker.host() + ":" + broker.port() + " failed.", e);
    }
  }

  private static PartitionData checked(PartitionData answer, TopicIdPartition partition) {
    Errors error = Errors.forCode(answer.errorCode());
    if (error == Errors.TOPIC_AUTHORIZATION_FAILED) {
      throw new TopicAuthorizationException(Set.of(partition.topic()));
    }
    error.maybeThrow();
    return answer;
  }

  @Override
  public void close() {
    client.close();
    metrics.close();
  }
}
