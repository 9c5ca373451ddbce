package io.github.kafkalzw.frameworks;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.testing.TestBroker;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ShareGroupIT {
  @Test
  void theRecipeLosesNothingWhenTheDictionaryIsSevenLocksLate() throws InterruptedException {
    try (var broker = TestBroker.on(EmbeddedBroker.start(LateDictionaryTrial.BROKER_SETTINGS))) {
      LateDictionaryTrial.run(broker, 3, () -> {});
    }
  }

  @Test
  @Tag("long")
  @Tag("safety")
  void theRecipeLosesNothingWhenTheBrokerRestartsWhileItHoldsRecords() throws InterruptedException {
    var server = EmbeddedBroker.start(LateDictionaryTrial.BROKER_SETTINGS);
    try (var broker = TestBroker.on(server)) {
      LateDictionaryTrial.run(broker, 3, server::restart);
    }
  }
}
