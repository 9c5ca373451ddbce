package io.github.kafkalzw.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PaceTest {
  private static final int RECORD_BYTES = 712;

  private Duration clock = Duration.ZERO;

  @ParameterizedTest
  @ValueSource(longs = {300_000, 1_200_000, 100_000_000})
  void leavesSecondsBeforeTheFirstDictionaryAndStillEndsSoon(long totalBytes) {
    Pace pace = new Pace(totalBytes, () -> false);

    send(pace, 256 << 10);
    assertThat(clock).isGreaterThan(Duration.ofSeconds(3));
    send(pace, totalBytes - (256 << 10));
    assertThat(clock).isLessThan(Duration.ofSeconds(21));
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 120, 3600})
  void keepsMostOfTheEarthquakesForADictionaryThatComesAfterThisManySeconds(int seconds) {
    Pace pace = new Pace(1707L * RECORD_BYTES, () -> clock.toSeconds() < seconds);

    int before = 0;
    for (; clock.toSeconds() < seconds; before++) {
      Duration pause = pace.after(RECORD_BYTES);
      assertThat(pause).isLessThan(Duration.ofSeconds(30));
      clock = clock.plus(pause);
    }

    assertThat(before).isBetween(369, 650);
  }

  private void send(Pace pace, long bytes) {
    for (long sent = 0; sent < bytes; sent += RECORD_BYTES) {
      clock = clock.plus(pace.after(RECORD_BYTES));
    }
  }
}
