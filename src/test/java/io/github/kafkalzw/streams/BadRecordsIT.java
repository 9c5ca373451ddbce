package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.Direction.DECOMPRESS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.streams.setup.AppException;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.Test;

class BadRecordsIT {
  private static final List<byte[]> ORDERS = SampleRecords.orders(500, 1);
  private static final Dictionary DICTIONARY = DictionaryTrainer.train(ORDERS, 12);
  private static final FrameWriter WRITER = new FrameWriter(16, false, 16 << 20);
  private static final byte[] PLAIN = ORDERS.get(0);
  private static final byte[] FRAME = WRITER.write(PLAIN, DICTIONARY);
  private static final byte[] CUT = Arrays.copyOf(WRITER.write(new byte[999]), 9);

  private final TestBroker broker = TestBroker.shared();

  @Test
  void malformedAndOversizedRecordsGoToTheDeadLettersAndTheRestGoOn() {
    Job job = restoring(Map.of());
    byte[] swells = WRITER.write(new byte[2_000_000]);
    job.feed(List.of(PLAIN, PLAIN, CUT, swells, PLAIN, PLAIN), 2);

    try (LzwApp app = job.start()) {
      job.awaitReported(6);
      Job.awaitState(app, State.RUNNING);
    }

    assertThat(broker.readAll(job.output)).hasSize(4);
    List<ConsumerRecord<byte[], byte[]>> letters = broker.readAll(job.deadLetters);
    assertThat(letters).extracting(ConsumerRecord::value).containsExactly(CUT, swells);
    assertThat(Job.headers(letters.get(1).headers()))
        .containsEntry("n", "3")
        .containsEntry(DeadLetters.CAUSE, "too-large")
        .containsEntry(DeadLetters.TOPIC, job.input)
        .containsEntry(DeadLetters.PARTITION, "1")
        .containsEntry(DeadLetters.OFFSET, "1");
    assertThat(job.reported())
        .extracting(Counts::records, Counts::errors, Counts::originalBytes)
        .containsExactly(4L, 2L, 4L * PLAIN.length);
  }

  @Test
  void aResultThatTheUsersProducerWouldRefuseIsADeadLetter() {
    Job job = restoring(Map.of()).with("producer.max.request.size", 10_000);
    job.feed(List.of(WRITER.write(new byte[9_920]), WRITER.write(new byte[9_800])), 1);

    try (LzwApp app = job.start()) {
      job.awaitReported(2);
      Job.awaitState(app, State.RUNNING);
    }

    assertThat(job.reported()).extracting(Counts::records, Counts::errors).containsExactly(1L, 1L);
  }

  @Test
  void aBadRecordOnACompactedOutputStopsTheAppUntilASettingPassesItOver() {
    Job job = restoring(Map.of("cleanup.policy", "compact"));
    job.feed(List.of(PLAIN, CUT, PLAIN), 1);

    assertStops(job, "offset 1 of " + job.input + "-0", "lzw.dead.letter.causes=malformed");
    assertThat(broker.readAll(job.output)).hasSizeLessThan(2);
    assertThat(broker.readAll(job.deadLetters)).isEmpty();

    try (LzwApp app = job.with("lzw.dead.letter.causes", "malformed").start()) {
      job.awaitReported(3);
      Job.awaitState(app, State.RUNNING);
    }
    assertThat(broker.readAll(job.output)).hasSize(2);
    assertThat(job.reported()).extracting(Counts::records, Counts::errors).containsExactly(2L, 1L);
  }

  @Test
  void aMissingDictionaryStopsTheAppAndOnceItIsRestoredNothingIsLost() {
    Job job = restoring(Map.of());
    job.feed(List.of(PLAIN, FRAME, PLAIN), 1);

    try (DictionaryStore store = new DictionaryStore(job.config().lzw())) {
      store.ensureTopic();
      assertStops(job, Dictionary.formatId(DICTIONARY.id()), "import", "missing-dictionary");
      store.publishAsCurrent(DICTIONARY, job.input);
    }

    try (LzwApp app = job.start()) {
      job.awaitReported(3);
      Job.awaitState(app, State.RUNNING);
    }
    job.assertExactlyOnce();
  }

  @Test
  void aSettingSendsAFloodOfUnknownDictionariesToTheDeadLetters() {
    Job job = restoring(Map.of()).with("lzw.dead.letter.causes", "missing-dictionary");
    try (DictionaryStore store = new DictionaryStore(job.config().lzw())) {
      store.ensureTopic();
    }
    // A wait for each of these would outlast the test's patience many times over.
    List<byte[]> values = new ArrayList<>();
    for (int id = 0; id < 5_000; id++) {
      values.add(ByteBuffer.wrap(FRAME.clone()).putInt(1, id).array());
    }
    values.add(PLAIN);
    job.feed(values, 1);

    try (LzwApp app = job.start()) {
      job.awaitReported(5_001);
      Job.awaitState(app, State.RUNNING);
    }

    assertThat(broker.readAll(job.output)).hasSize(1);
    assertThat(broker.readAll(job.deadLetters))
        .extracting(letter -> Job.headers(letter.headers()).get(DeadLetters.CAUSE))
        .hasSize(5_000)
        .containsOnly("missing-dictionary");
  }

  private Job restoring(Map<String, String> inputConfig) {
    return new Job(broker, DECOMPRESS, broker.createTopic("in", 2, inputConfig))
        .with("lzw.dictionary.wait.ms", 1_000);
  }

  private static void assertStops(Job job, String... says) {
    try (LzwApp app = job.start()) {
      Job.awaitState(app, State.ERROR);
      assertThatThrownBy(app::awaitStop)
          .isInstanceOf(AppException.class)
          .hasMessageContainingAll(says)
          .hasMessageNotContaining("\n");
    }
  }
}
