package io.github.kafkalzw.cluster;

import io.github.kafkalzw.frameworks.LateDictionaryTrial;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A member asks all brokers at once, so records may reach it while it is holding others. */
@Tag("long")
@Tag("safety")
class ShareGroupClusterIT {
  @Test
  void theRecipeLosesNothingWithMoreMembersThanDeliveries() throws InterruptedException {
    try (var cluster = new Cluster(LateDictionaryTrial.BROKER_SETTINGS)) {
      LateDictionaryTrial.run(cluster.clients(), 6, () -> {});
    }
  }
}
