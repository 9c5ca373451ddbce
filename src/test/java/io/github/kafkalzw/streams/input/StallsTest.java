package io.github.kafkalzw.streams.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class StallsTest {
  private static final TopicPartition A = new TopicPartition("a", 0);
  private static final TopicPartition B = new TopicPartition("b", 0);

  private long seconds;
  private final Stalls stalls =
      new Stalls(Duration.ofSeconds(1), () -> Duration.ofSeconds(seconds).toNanos());

  @Test
  void neitherAnIdlePartitionNorOneThatIsBehindButMovesIsStalled() {
    for (seconds = 0; seconds < 300; seconds += 20) {
      stalls.observe(Map.of(A, 5L, B, seconds), Map.of(A, 5L, B, 1_000L));
      assertThat(stalls.any()).isFalse();
    }
  }

  @Test
  void onePartitionThatStandsIsAStallUntilItMovesThoughNoLookSucceedsInBetween() {
    stalls.observe(Map.of(B, 1L), Map.of(A, 5L, B, 9L));
    seconds = 31;
    stalls.observe(Map.of(B, 9L), Map.of(A, 5L, B, 9L));
    assertThat(stalls.any()).isFalse();

    seconds = 32;
    assertThat(stalls.any()).isTrue();

    stalls.observe(Map.of(A, 1L, B, 9L), Map.of(A, 5L, B, 9L));
    assertThat(stalls.any()).isFalse();
  }
}
