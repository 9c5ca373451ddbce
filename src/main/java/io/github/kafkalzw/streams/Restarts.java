package io.github.kafkalzw.streams;

import io.github.kafkalzw.streams.Preparation.Plan;
import io.github.kafkalzw.streams.input.InputsChanged;
import io.github.kafkalzw.streams.setup.AppException;
import java.time.Duration;
import java.util.Optional;
import org.apache.kafka.streams.errors.TopologyException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides whether another run of Streams follows the last, and how it differs. Not thread-safe. */
final class Restarts {
  private static final Logger LOG = LoggerFactory.getLogger(Restarts.class);

  /** So many failures of unknown cause, each soon after its start, end the app. */
  private static final int MAX_QUICK_FAILURES = 3;

  private static final Duration QUICK = Duration.ofMinutes(5);

  private final AppConfig config;
  private final Preparation preparation;
  private int quickFailures;
  private @Nullable String compressionType;
  private boolean inputsInDoubt;

  Restarts(AppConfig config, Preparation preparation) {
    this.preparation = preparation;
    this.config = config;
  }

  /** What the next run's producer is to compress with, if a record has needed that. */
  @Nullable String compressionType() {
    return compressionType;
  }

  /** Whether the inputs are to be settled with the other instances before the next run. */
  boolean areInputsInDoubt() {
    return inputsInDoubt;
  }

  /**
   * Takes the end of a run. One ends with no failure when its compression is no longer needed.
   *
   * @throws AppException if no other is to follow
   */
  void after(Optional<Throwable> outcome, Duration length, Plan plan) {
    inputsInDoubt = false;
    if (outcome.isEmpty()) {
      LOG.warn("Starting Kafka Streams again, with a producer that does not compress.");
      compressionType = null;
      return;
    }
    Throwable failure = outcome.get();
    Optional<InputsChanged> change = StreamsFailure.as(InputsChanged.class, failure);
    Optional<ProducerMode.Needed> needed = StreamsFailure.as(ProducerMode.Needed.class, failure);
    if (change.isPresent()) {
      LOG.warn("{} Starting Kafka Streams again.", change.get().getMessage());
      inputsInDoubt = change.get().isAmongPeers();
    } else if (needed.isPresent()) {
      preparation.requireReadable(needed.get(), plan);
      compressionType = needed.get().compressionType();
      LOG.warn(
          "{} Starting Kafka Streams again with compression.type={}, until no such record has come for a minute. Set that yourself if they are common.",
          needed.get().getMessage(),
          compressionType);
    } else {
      afterFailure(failure, length);
    }
  }

  private void afterFailure(Throwable failure, Duration length) {
    Optional<AppException> lasting = StreamsFailure.asFinal(failure, config);
    if (lasting.isPresent()) {
      throw lasting.get();
    }
    String reason = AppException.rootMessage(failure);
    boolean quick = length.compareTo(QUICK) < 0;
    quickFailures = quick && !StreamsFailure.isPassing(failure) ? quickFailures + 1 : 0;
    // The topology is sound, so Streams faults it only for a task of a member with other inputs.
    inputsInDoubt = StreamsFailure.as(TopologyException.class, failure).isPresent();
    if (quickFailures == MAX_QUICK_FAILURES) {
      throw new AppException(
          inputsInDoubt
              ? "Instances of %s are running with other inputs. To change the inputs, stop all instances first."
                  .formatted(config.applicationId())
              : "Kafka Streams keeps failing: " + reason,
          failure);
    }
    // Later sentences advise what the restart makes needless, such as resetting the app.
    String gist = reason.replaceFirst("\\. .*", ".");
    LOG.warn("Starting Kafka Streams again from the last commit, after: {}", gist);
    LOG.debug("The failure in full", failure);
  }
}
