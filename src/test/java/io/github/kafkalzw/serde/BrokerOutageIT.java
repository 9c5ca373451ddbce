package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.LzwClients;
import java.util.Map;
import java.util.OptionalInt;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
@Tag("safety")
class BrokerOutageIT {
  @Test
  void aWriterLeavesItsDictionaryInALongOutageAndBothSidesRecover() {
    try (var broker = EmbeddedBroker.start();
        var clients = new LzwClients(Map.of("bootstrap.servers", broker.bootstrapServers()));
        var log = new CapturedLog()) {
      clients.store().publishAsCurrent(ORDERS, "orders");
      Serializer<byte[]> writer = clients.serializer();
      Deserializer<byte[]> reader = clients.deserializer();
      byte[] frame = awaitFrame(writer, "orders", ORDERS);

      broker.stop();
      assertThatThrownBy(() -> reader.deserialize("orders", frame))
          .isInstanceOf(DictionaryUnavailableException.class)
          .hasMessageContaining("no connection to");
      assertThat(dictionaryOf(writer.serialize("orders", ORDER))).hasValue(ORDERS.id());
      awaitFrame(writer, "orders", OptionalInt::isEmpty);
      assertThat(log.linesWith("Cannot read the dictionary topic")).hasSize(1);

      broker.restart();
      awaitFrame(writer, "orders", ORDERS);
      assertThat(reader.deserialize("orders", frame)).isEqualTo(ORDER);
    }
  }
}
