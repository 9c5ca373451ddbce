package io.github.kafkalzw.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Random faults under the load of a {@link Pipeline}. {@code -Dsoak.faults} gives their number, and
 * {@code -Dsoak.seed} their order, victims and lengths. Every process's log goes to {@code
 * target/soak}.
 */
@Tag("long")
@Tag("safety")
class SoakIT {
  private static final int FAULTS = Integer.getInteger("soak.faults", 9);
  private static final long SEED = Long.getLong("soak.seed", 1);

  /** The most records that pass between two faults of a round, or before they are undone. */
  private static final int MOST_RECORDS = 150;

  /** One writer needs 15 s for these: longer than any session, transaction or request may take. */
  private static final int RECORDS_OF_A_LONG_ROUND = 360;

  private enum Fault {
    KILL_BROKER,
    FREEZE_BROKER,
    EMPTY_DISK,
    KILL_WRITER,
    FREEZE_WRITER,
    KILL_APP,
    FREEZE_APP
  }

  private final Random random = new Random(SEED);
  private final Deck brokerFaults =
      new Deck(Fault.KILL_BROKER, Fault.FREEZE_BROKER, Fault.EMPTY_DISK);
  private final Deck writerFaults = new Deck(Fault.KILL_WRITER, Fault.FREEZE_WRITER);
  private final Deck appFaults = new Deck(Fault.KILL_APP, Fault.FREEZE_APP);
  private final Map<Fault, Integer> done = new EnumMap<>(Fault.class);
  private int faults;

  @Test
  void everyAcknowledgedRecordIsReadBackAndTheAppsAreExact() throws IOException {
    Path logs = Files.createDirectories(Path.of("target", "soak", "seed-" + SEED));
    try (var cluster = new Cluster();
        var pipeline = new Pipeline(cluster)) {
      try {
        pipeline.awaitFlow();
        while (faults < FAULTS) {
          round(cluster, pipeline);
        }
        System.out.printf("Seed %d: %s; %s%n", SEED, done, pipeline.finish());
      } finally {
        cluster.saveLogs(logs);
        pipeline.saveLogs(logs);
      }
    }
  }

  /** Harms a broker, a writer and an app, so that their faults overlap, and then mends all. */
  private void round(Cluster cluster, Pipeline pipeline) {
    List<Fault> round =
        new ArrayList<>(List.of(brokerFaults.draw(), writerFaults.draw(), appFaults.draw()));
    Collections.shuffle(round, random);
    int broker = Cluster.BROKERS.get(random.nextInt(3));
    int writer = random.nextInt(2);
    int app = random.nextInt(2);
    for (Fault fault : round.subList(0, Math.min(round.size(), FAULTS - faults))) {
      System.out.printf(
          "%tT fault %d: %s (broker %d, writer %d, app %d)%n",
          LocalTime.now(ZoneId.systemDefault()), ++faults, fault, broker, writer, app);
      switch (fault) {
        case KILL_BROKER -> cluster.kill(broker);
        case FREEZE_BROKER -> cluster.freeze(broker);
        case EMPTY_DISK -> cluster.emptyDisk(broker);
        case KILL_WRITER -> pipeline.writers.get(writer).kill();
        case FREEZE_WRITER -> pipeline.writers.get(writer).freeze();
        case KILL_APP -> pipeline.apps.get(app).kill();
        case FREEZE_APP -> pipeline.apps.get(app).freeze();
      }
      done.merge(fault, 1, Integer::sum);
      pipeline.awaitRecords(random.nextInt(MOST_RECORDS));
    }
    if (random.nextInt(3) == 0) {
      pipeline.awaitRecords(RECORDS_OF_A_LONG_ROUND);
    }
    revive(pipeline.writers.get(writer), round.contains(Fault.KILL_WRITER));
    revive(pipeline.apps.get(app), round.contains(Fault.KILL_APP));
    cluster.heal();
    pipeline.awaitFlow();
  }

  /** One that was only frozen is not started again: that it ends would be a finding. */
  private static void revive(Jvm victim, boolean killed) {
    if (killed) {
      victim.start();
    } else {
      victim.thaw();
    }
  }

  /** Deals each of its faults once, in random order, before it deals any again. */
  private final class Deck {
    private final List<Fault> all;
    private final List<Fault> left = new ArrayList<>();

    Deck(Fault... all) {
      this.all = List.of(all);
    }

    Fault draw() {
      if (left.isEmpty()) {
        left.addAll(all);
      }
      return left.remove(random.nextInt(left.size()));
    }
  }
}
