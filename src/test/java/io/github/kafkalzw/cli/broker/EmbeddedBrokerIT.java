package io.github.kafkalzw.cli.broker;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class EmbeddedBrokerIT {
  @Test
  void keepsItsRecordsOverARestartAndLeavesNoFilesOnceClosed() {
    List<byte[]> records = SampleRecords.orders(100, 1);
    EmbeddedBroker embedded = EmbeddedBroker.start();
    try (TestBroker broker = TestBroker.on(embedded)) {
      String topic = broker.createTopic("orders", 1);
      broker.produce(topic, records);

      embedded.restart();

      assertThat(broker.bootstrapServers()).startsWith("127.0.0.1:");
      assertThat(broker.awaitRecords(topic, records.size()))
          .extracting(ConsumerRecord::value)
          .containsExactlyElementsOf(records);
      assertThat(embedded.folder()).isNotEmptyDirectory();
    }
    assertThat(embedded.folder()).doesNotExist();
  }
}
