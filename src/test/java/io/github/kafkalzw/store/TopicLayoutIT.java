package io.github.kafkalzw.store;

import static io.github.kafkalzw.testing.PolicyBroker.forbid;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.PolicyBroker;
import io.github.kafkalzw.testing.TestBroker;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Creating the dictionary topic on a cluster that has a policy. */
class TopicLayoutIT {
  private final TestBroker broker = PolicyBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void optionalSettingsThatAreRefusedAreLeftOutWithAWarning() {
    try (var policy = PolicyBroker.enforceManaged();
        var log = new CapturedLog()) {
      clients.store().publishAsCurrent(ORDERS, "orders");

      assertThat(log.linesWith(clients.dictionaryTopic() + " was created without"))
          .singleElement()
          .asString()
          .contains("retention.ms=-1", "unclean.leader.election.enable=false")
          .doesNotContain("retention.bytes");
    }
    assertThat(clients.deserializer().deserialize("orders", frameFor(ORDERS))).isEqualTo(ORDER);
  }

  @Test
  void theCleanupPolicyIsNeverLeftOut() {
    try (var policy = PolicyBroker.enforce(forbid("cleanup.policy"))) {
      assertThatThrownBy(() -> clients.store().ensureTopic())
          .hasMessageContaining("cleanup.policy=compact");
    }
    assertThat(broker.topicExists(clients.dictionaryTopic())).isFalse();
  }
}
