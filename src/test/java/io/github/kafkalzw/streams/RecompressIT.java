package io.github.kafkalzw.streams;

import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.Operation;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Customers;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.TestBroker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RecompressIT {
  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final DictionaryStore store = clients.store();
  private final FrameWriter frames = new FrameWriter(16, false, 1 << 20);

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void aCompactedTopicOfFramesAndPlainValuesMovesOffARetiredDictionaryAndItsNames() {
    Job job =
        job(Map.of("cleanup.policy", "compact")).with("lzw.dictionary.exclude.fields", "name");
    Customers customers = new Customers(20);
    List<byte[]> orders = customers.orders(4_000, 1);
    Dictionary old = store.publishAsCurrent(DictionaryTrainer.train(orders, 16), job.input);
    store.marks().put(new Mark(DictionaryHash.of(old), Standing.RETIRED));
    List<byte[]> values = new ArrayList<>();
    // Only one in twenty is plain, too few for the ratio below unless frames are learned from too.
    orders.forEach(order -> values.add(values.size() % 20 == 0 ? order : frames.write(order, old)));
    values.addAll(
        Arrays.asList(
            null,
            new byte[0],
            frames.write(new byte[] {(byte) 0x81, 1}),
            frames.write(new String(ORDER, UTF_8).repeat(2_000).getBytes(UTF_8)),
            new FrameWriter(16, true, 1 << 20).write(ORDER, old)));
    job.feed(values, 2);

    try (ChildProcess app = job.launch()) {
      app.awaitLine("as lzw-recompress-" + job.input + "-to-" + job.output);
      app.awaitLine("Training on 400");
      job.awaitReported(values.size());
      assertThat(app.terminate()).isZero();
      assertThat(app.toString()).doesNotContain("already compressed");
    }

    job.assertExactlyOnce();
    assertThat(job.settingsOf(job.output)).containsEntry("cleanup.policy", "compact");
    assertThat(job.reports()).allMatch(report -> report.origin().operation() == Operation.COMPRESS);
    Counts counts = job.reported();
    assertThat(counts.originalBytes()).isGreaterThan(8 * counts.compressedBytes());
    assertThat(job.dictionariesInOutput()).hasSize(1).doesNotContain(old.id());
    Dictionary learned = store.read(store.finder().locate(job.dictionariesInOutput().get(0)));
    assertThat(Customers.piecesIn(old, customers.names())).isNotEmpty();
    assertThat(Customers.piecesIn(learned, customers.names())).isEmpty();
  }

  @Test
  void framesThatCannotBeReadAreDeadLettersAndOneWithinAnotherIsKeptWithAWarning() {
    Job job = job(Map.of()).with("lzw.dead.letter.causes", "malformed,missing-dictionary");
    store.publish(ORDERS);
    byte[] inner = frameFor(ORDERS);
    List<byte[]> bad = new ArrayList<>(Collections.nCopies(2, frameFor(ORDERS.salted())));
    bad.add(Arrays.copyOf(inner, 3));
    job.with("lzw.dictionary.wait.ms", 2_000).feed(bad, 1);
    job.feed(List.of(inner, frames.write(inner)), 1);

    try (CapturedLog log = new CapturedLog()) {
      job.runUntilReported(5);

      assertThat(log.linesWith("frames within frames")).hasSize(1);
    }

    assertThat(broker.readAll(job.deadLetters))
        .map(ConsumerRecord::value)
        .containsExactlyElementsOf(bad);
    assertThat(broker.readAll(job.output)).allMatch(r -> dictionaryOf(r.value()).isEmpty());
    assertThat(broker.readAll(job.output, clients.deserializer()))
        .map(ConsumerRecord::value)
        .containsExactly(ORDER, inner);
  }

  @Test
  void compressStillWrapsAFrameAndItsWarningNamesRecompress() {
    try (CapturedLog log = new CapturedLog();
        DrivenApp app = new DrivenApp(Direction.COMPRESS, Map.of())) {
      app.send(List.of(frameFor(ORDERS)));

      assertThat(app.takeValues("out")).containsExactly(frames.write(frameFor(ORDERS)));
      assertThat(log.linesWith("run --direction recompress")).hasSize(1);
    }
  }

  private Job job(Map<String, String> inputSettings) {
    return new Job(broker, Direction.RECOMPRESS, broker.createTopic("in", 2, inputSettings))
        .with("lzw.dictionary.topic", clients.dictionaryTopic());
  }
}
