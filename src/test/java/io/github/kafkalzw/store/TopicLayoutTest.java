package io.github.kafkalzw.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.topics.TopicRequest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopicLayoutTest {
  @ParameterizedTest
  @CsvSource({"1, 1", "2, 1", "3, 2"})
  void twoReplicasMustBeInSyncOnlyWhereOneIsToSpare(short replicas, String inSync) {
    TopicRequest topic = TopicLayout.layout("d", replicas);

    assertThat(topic.replicas()).isEqualTo(replicas);
    assertThat(topic.required()).containsEntry("min.insync.replicas", inSync);
  }
}
