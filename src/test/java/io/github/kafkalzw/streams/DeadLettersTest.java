package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.COMPRESS;
import static io.github.kafkalzw.streams.Direction.DECOMPRESS;
import static io.github.kafkalzw.streams.DrivenApp.ROOMY_DEAD_LETTERS;
import static io.github.kafkalzw.streams.DrivenApp.ROOMY_OUTPUT;
import static io.github.kafkalzw.streams.DrivenApp.START;
import static io.github.kafkalzw.streams.DrivenApp.rules;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.streams.setup.AppException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.test.TestRecord;
import org.assertj.core.api.AbstractThrowableAssert;
import org.junit.jupiter.api.Test;

class DeadLettersTest {
  private static final byte[] GOOD = "good".getBytes(UTF_8);
  private static final byte[] LONG_RUN = new FrameWriter(16, false, 1 << 20).write(new byte[9_000]);
  private static final byte[] CUT = Arrays.copyOf(LONG_RUN, LONG_RUN.length - 1);
  private static final byte[] FROM_THE_FUTURE = {(byte) 0x9D, 99, 1, 2, 3};
  private static final TopicRules COMPACTED = rules("out", 1 << 20, true);

  @Test
  void aMalformedFrameGoesWholeToTheDeadLettersIsCountedAndTheStreamGoesOn() {
    try (DrivenApp app = new DrivenApp(DECOMPRESS, Map.of())) {
      app.send(List.of(GOOD));
      app.send(new TestRecord<>(GOOD, CUT, new RecordHeaders().add("trace", GOOD), 1234L));
      app.send(List.of(GOOD));
      app.advance(Duration.ofSeconds(5));

      assertThat(app.takeValues("out")).containsExactly(GOOD, GOOD);
      TestRecord<byte[], byte[]> letter = app.take("out-dlq").get(0);
      assertThat(letter.key()).isEqualTo(GOOD);
      assertThat(letter.value()).isEqualTo(CUT);
      assertThat(letter.timestamp()).isEqualTo(1234);
      assertThat(Job.headers(letter.headers()))
          .containsEntry("trace", "good")
          .containsEntry("lzw.errors.cause", "malformed")
          .containsEntry("__streams.errors.topic", "in")
          .containsEntry("__streams.errors.partition", "0")
          .containsEntry("__streams.errors.offset", "1")
          .hasEntrySatisfying("__streams.errors.message", m -> assertThat(m).contains("at byte"));
      assertThat(app.takeMetrics().get(0).counts())
          .extracting(Counts::records, Counts::errors, Counts::compressedBytes)
          .containsExactly(2L, 1L, 8L);
    }
  }

  @Test
  void aResultTooLargeForTheOutputIsADeadLetter() {
    TopicRules small = rules("out", 5_000, false);
    try (DrivenApp app = new DrivenApp(DECOMPRESS, Map.of(), small, ROOMY_DEAD_LETTERS)) {
      app.send(List.of(LONG_RUN, GOOD));

      assertThat(app.takeValues("out")).containsExactly(GOOD);
      assertThat(causes(app)).containsExactly("too-large");
    }
  }

  @Test
  void aRecordOverTheCodecsLimitIsADeadLetterThatNamesTheSetting() {
    try (DrivenApp app = new DrivenApp(COMPRESS, Map.of("lzw.max.record.bytes", "100"))) {
      app.send(List.of(new byte[101], new byte[100]));

      assertThat(app.take("out")).hasSize(1);
      assertThat(Job.headers(app.take("out-dlq").get(0).headers()).get(DeadLetters.MESSAGE))
          .containsOnlyOnce("lzw.max.record.bytes");
    }
  }

  @Test
  void aTimestampThatTheOutputWouldRefuseIsADeadLetter() {
    TopicRules strict = new TopicRules("out", 1 << 20, null, false, 1_000, 2_000);
    try (DrivenApp app = new DrivenApp(COMPRESS, Map.of(), strict, ROOMY_DEAD_LETTERS)) {
      for (int ahead : new int[] {-1_001, -1_000, 2_000, 2_001}) {
        app.send(new TestRecord<>(GOOD, GOOD, START.plusMillis(ahead)));
      }

      assertThat(app.take("out")).hasSize(2);
      assertThat(causes(app)).containsExactly("refused", "refused");
    }
  }

  @Test
  void onACompactedOutputABadRecordStopsTheApp() {
    try (DrivenApp app = new DrivenApp(DECOMPRESS, Map.of(), COMPACTED, ROOMY_DEAD_LETTERS)) {
      assertStops(app, CUT)
          .hasMessageContainingAll("offset 0 of in-0", "lzw.dead.letter.causes=malformed", "older");
    }
  }

  @Test
  void aSettingPassesOverBadRecordsOnACompactedOutputToo() {
    Map<String, String> settings = Map.of("lzw.dead.letter.causes", "malformed,refused");
    try (DrivenApp app = new DrivenApp(DECOMPRESS, settings, COMPACTED, ROOMY_DEAD_LETTERS)) {
      app.send(List.of(CUT));
      app.send(new TestRecord<>(null, GOOD));

      assertThat(causes(app)).containsExactly("malformed", "refused");
    }
  }

  @Test
  void anEmptyListOfCausesStopsAtAnyBadRecord() {
    try (DrivenApp app = new DrivenApp(DECOMPRESS, Map.of("lzw.dead.letter.causes", ""))) {
      assertStops(app, CUT).hasMessageContaining("(malformed)");
    }
  }

  @Test
  void aFrameOfANewerFormatStopsTheAppAndAsksForAnUpgrade() {
    try (DrivenApp app = new DrivenApp(DECOMPRESS, Map.of())) {
      assertStops(app, FROM_THE_FUTURE)
          .hasMessageContainingAll("upgrade", "=malformed,too-large,refused,newer-format");
    }
  }

  @Test
  void aDeadLetterThatItsTopicCannotTakeStopsTheApp() {
    TopicRules tiny = rules("out-dlq", CUT.length + 100, false);
    try (DrivenApp app = new DrivenApp(DECOMPRESS, Map.of(), ROOMY_OUTPUT, tiny)) {
      assertStops(app, CUT).hasMessageContainingAll("cannot take it", "out-dlq", "max.message");
    }
  }

  private static AbstractThrowableAssert<?, ?> assertStops(DrivenApp app, byte[] value) {
    AbstractThrowableAssert<?, ?> stop =
        assertThatThrownBy(() -> app.send(List.of(value))).cause().isInstanceOf(AppException.class);
    assertThat(app.take("out-dlq")).isEmpty();
    return stop;
  }

  private static List<String> causes(DrivenApp app) {
    return app.take("out-dlq").stream()
        .map(letter -> Job.headers(letter.headers()).get(DeadLetters.CAUSE))
        .toList();
  }
}
