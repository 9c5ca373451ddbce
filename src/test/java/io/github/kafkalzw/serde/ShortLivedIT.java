package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A job that ends soon closes its serializer at any step of the work in the background. */
class ShortLivedIT {
  private static final List<byte[]> ENOUGH_TO_LEARN = SampleRecords.orders(20_000, 1);

  private final LzwClients clients = new LzwClients(TestBroker.shared().clientConfig());
  private final Set<Thread> threadsBefore = Thread.getAllStackTraces().keySet();

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"catchUp", "train", "publish"})
  void aSerializerThatIsClosedInMidStepLeavesNoThreadNoComplaintAndNoHarm(String step) {
    try (var log = new CapturedLog()) {
      try (var serde = LzwSerde.forValues(Serdes.ByteArray(), clients.settings())) {
        ENOUGH_TO_LEARN.forEach(record -> serde.serializer().serialize("orders", record));
        // A look can miss a short step. The close then comes after the last.
        patiently()
            .pollInterval(Duration.ofMillis(1))
            .until(
                () ->
                    isUnderWay(step)
                        || dictionaryOf(serde.serializer().serialize("orders", ORDER)).isPresent());
      }

      patiently().untilAsserted(() -> assertThat(ourThreads()).isSubsetOf(threadsBefore));
      assertThat(log.text()).doesNotContain(clients.dictionaryTopic(), "InterruptException");
    }

    var next = clients.serializer();
    ENOUGH_TO_LEARN.forEach(record -> next.serialize("orders", record));
    byte[] frame = awaitFrame(next, "orders", OptionalInt::isPresent);
    assertThat(clients.deserializer().deserialize("orders", frame)).isEqualTo(ORDER);
  }

  private static boolean isUnderWay(String method) {
    return ourThreads()
        .flatMap(thread -> Stream.of(thread.getStackTrace()))
        .anyMatch(frame -> frame.getMethodName().equals(method));
  }

  private static Stream<Thread> ourThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().contains("kafka-lzw"));
  }
}
