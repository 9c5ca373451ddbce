package io.github.kafkalzw.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PaceTest {
  @ParameterizedTest
  @ValueSource(longs = {300_000, 1_200_000, 100_000_000})
  void leavesSecondsBeforeTheFirstDictionaryAndStillEndsSoon(long totalBytes) {
    Pace pace = new Pace(totalBytes);

    assertThat(pace.due(256 << 10)).isGreaterThan(Duration.ofSeconds(3));
    assertThat(pace.due(totalBytes)).isLessThan(Duration.ofSeconds(21));
  }
}
