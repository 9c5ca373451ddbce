package io.github.kafkalzw.streams.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdlePositionsTest {
  private static final TopicPartition IN = new TopicPartition("in", 0);
  private static final Duration RENEWAL = Duration.ofMinutes(1);
  private static final InputIds IDS = new InputIds("cluster", Map.of("in", new Uuid(1, 2)));

  private final Map<TopicPartition, OffsetAndMetadata> committed = new HashMap<>();
  private final List<Long> commits = new ArrayList<>();
  private RuntimeException refusal;
  private long nanos;

  private final MockConsumer<byte[], byte[]> consumer =
      new MockConsumer<>("earliest") {
        @Override
        public synchronized Map<TopicPartition, OffsetAndMetadata> committed(
            Set<TopicPartition> partitions, Duration timeout) {
          return new HashMap<>(committed);
        }

        @Override
        public void commitSync(Map<TopicPartition, OffsetAndMetadata> offsets, Duration timeout) {
          if (refusal != null) {
            throw refusal;
          }
          committed.putAll(offsets);
          commits.add(offsets.get(IN).offset());
        }
      };
  private final IdlePositions idle = new IdlePositions(consumer, IDS, RENEWAL, () -> nanos);

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    // what, last offset given to Streams, committed, position, what is committed anew
    "a partition that was never read, , , 0, 0",
    "an earlier run's position, , 100, 100, 100",
    "markers or aborted records after it, , 100, 103, 103",
    "records that Streams has committed, 99, 100, 101, 101",
    "records that Streams has yet to commit, 104, 100, 105, ",
    "the first records before their commit, 4, , 5, ",
    "records read again after a reset, 9, 100, 10, "
  })
  void aPositionIsCommittedOnlyWhereNoRecordCanBePassedOver(
      String unusedName, Long given, Long before, long position, Long expected) {
    at(position);
    if (given != null) {
      idle.noteGiven(IN, given);
    }
    if (before != null) {
      committed.put(IN, new OffsetAndMetadata(before));
    }

    pass(Duration.ofSeconds(30));

    assertThat(commits).isEqualTo(expected == null ? List.of() : List.of(expected));
  }

  @Test
  void anUnmovedPositionIsCommittedOnceInEachRenewalTime() {
    at(100);

    pass(RENEWAL.multipliedBy(3));

    assertThat(commits).containsExactly(100L, 100L, 100L);
  }

  @Test
  void nothingIsCommittedForATaskThatIsNotSetUpOrOverAnotherTopicsOffset() {
    at(100);
    consumer.pause(Set.of(IN));
    pass(RENEWAL);
    consumer.resume(Set.of(IN));
    var earlier = new InputIds("cluster", Map.of("in", new Uuid(3, 4)));
    committed.putAll(earlier.stamp(Map.of(IN, new OffsetAndMetadata(100))));
    pass(RENEWAL);

    assertThat(commits).isEmpty();
  }

  @Test
  void aRefusedCommitIsTriedAgainAndAnUnansweredOneEndsTheRun() {
    at(100);
    refusal = new CommitFailedException();
    pass(Duration.ofSeconds(5));
    refusal = new TimeoutException();

    assertThatThrownBy(() -> pass(Duration.ofSeconds(5))).isSameAs(refusal);
  }

  @Test
  void aStampNamesItsTopicOnItsOwnClusterAlone() {
    OffsetAndMetadata stamped = IDS.stamp(Map.of(IN, new OffsetAndMetadata(5))).get(IN);
    Map<String, Uuid> other = Map.of("in", new Uuid(3, 4));

    assertThat(new InputIds("cluster", other).isOfAnotherTopic(IN, stamped)).isTrue();
    assertThat(IDS.isOfAnotherTopic(IN, stamped)).isFalse();
    assertThat(new InputIds("mirror", other).isOfAnotherTopic(IN, stamped)).isFalse();
    assertThat(new InputIds("cluster", Map.of("in", Uuid.ZERO_UUID)).isOfAnotherTopic(IN, stamped))
        .isFalse();
  }

  private void at(long position) {
    consumer.assign(Set.of(IN));
    consumer.seek(IN, position);
  }

  private void pass(Duration time) {
    for (long second = 0; second < time.toSeconds(); second++) {
      nanos += Duration.ofSeconds(1).toNanos();
      idle.renew();
    }
  }
}
