package io.github.kafkalzw.store;

import io.github.kafkalzw.diagnosis.Answers;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;

/** A moment on the monotonic clock. */
public record Deadline(long nanos) {
  public static Deadline after(Duration wait) {
    return new Deadline(System.nanoTime() + wait.toNanos());
  }

  public static Deadline now() {
    return after(Duration.ZERO);
  }

  public boolean hasPassed() {
    return System.nanoTime() - nanos >= 0;
  }

  /** Never negative. */
  public Duration remaining() {
    return Duration.ofNanos(Math.max(0, nanos - System.nanoTime()));
  }

  /** This, or the end of {@code time} if that comes first. */
  Deadline within(Duration time) {
    return remaining().compareTo(time) <= 0 ? this : after(time);
  }

  /** At least 1, in the form that Kafka's time-outs take. */
  int remainingMillis() {
    return (int) Math.max(1, remaining().toMillis());
  }

  /** See {@link Answers#await(Future, Duration)}. */
  <T> T await(Future<T> answer) {
    return Answers.await(answer, remaining());
  }

  void throwIfPassed() {
    if (hasPassed()) {
      throw new TimeoutException("The wait is over");
    }
  }

  public void sleepUntil() {
    try {
      TimeUnit.NANOSECONDS.sleep(remaining().toNanos());
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}
