package io.github.kafkalzw.store;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells in a request or two that a dictionary topic is as it was. It may err the other way, which
 * only costs a catch-up. Not thread-safe.
 */
final class LogGlance {
  private static final Logger LOG = LoggerFactory.getLogger(LogGlance.class);

  /** Kafka's client goes on asking for a deleted topic until its time is up. */
  private static final Duration WAIT = Duration.ofMillis(400);

  /** The timestamp tells a topic from one that was made again with as many records. */
  private record First(long offset, long timestamp, Optional<Integer> epoch) {}

  private final String topic;
  private final Clients clients;
  private List<First> lastFirsts = List.of();

  LogGlance(String topic, Clients clients) {
    this.topic = topic;
    this.clients = clients;
  }

  /** After false, the caller must catch up before it asks again. */
  boolean seemsUnchanged(LogBounds known, boolean withEnd) {
    try {
      if (!known.exists()) {
        return !withEnd
            || LogBounds.describe(clients.admin(), topic, Deadline.after(WAIT)).isEmpty();
      }
      List<First> before = lastFirsts;
      lastFirsts =
          ask(known, OffsetSpec.forTimestamp(0)).stream()
              .map(first -> new First(first.offset(), first.timestamp(), first.leaderEpoch()))
              .toList();
      return lastFirsts.equals(before) && (!withEnd || endsAsBefore(known));
    } catch (InterruptException e) {
      throw e;
    } catch (KafkaException e) {
      LOG.debug("No quick answer on {}. The catch-up will say why.", topic, e);
      return false;
    }
  }

  private boolean endsAsBefore(LogBounds known) {
    List<ListOffsetsResultInfo> ends = ask(known, OffsetSpec.latest());
    return IntStream.range(0, ends.size())
        .allMatch(
            p ->
                ends.get(p).offset() == known.partitions().get(p).end()
                    && ends.get(p).leaderEpoch().orElse(-1) == known.partitions().get(p).epoch());
  }

  private List<ListOffsetsResultInfo> ask(LogBounds known, OffsetSpec spec) {
    Admin admin = clients.admin();
    Deadline deadline = Deadline.after(WAIT);
    List<TopicPartition> names =
        known.partitions().stream().map(LogBounds.Partition::name).toList();
    ListOffsetsResult answer = LogBounds.offsets(admin, names, spec, deadline);
    return names.stream().map(name -> deadline.await(answer.partitionResult(name))).toList();
  }
}
