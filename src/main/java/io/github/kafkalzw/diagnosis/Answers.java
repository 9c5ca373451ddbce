package io.github.kafkalzw.diagnosis;

import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;

/** Waits for the answer to a request, and says in one way that none came. */
public final class Answers {
  private Answers() {}

  /** As {@link #await(Future, Duration)}, where the client's own time-out ends the wait. */
  public static <T> T await(Future<T> answer) {
    return await(answer, Duration.ofMillis(Long.MAX_VALUE));
  }

  /** The result, or the Kafka exception that the request failed with, or Kafka's time-out. */
  public static <T> T await(Future<T> answer, Duration wait) {
    try {
      return answer.get(Math.max(1, wait.toMillis()), TimeUnit.MILLISECONDS);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e.getCause());
    } catch (java.util.concurrent.TimeoutException e) {
      throw new TimeoutException("No answer in time", e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  /** {@code where} is the addresses, and may go on with how long was waited. */
  public static String noBroker(String where) {
    return "No Kafka broker answered at %s. Check the address, that the broker runs, and whether it needs SASL or TLS settings."
        .formatted(where);
  }
}
