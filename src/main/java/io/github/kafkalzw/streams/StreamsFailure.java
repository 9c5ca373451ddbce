package io.github.kafkalzw.streams;

import static io.github.kafkalzw.streams.setup.AppException.causes;
import static io.github.kafkalzw.streams.setup.AppException.rootMessage;

import io.github.kafkalzw.store.StoreException;
import io.github.kafkalzw.streams.setup.AppException;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.errors.ApplicationRecoverableException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.TransactionAbortableException;

/** Finds, among the causes of what ended a run of Streams, whether another run could succeed. */
final class StreamsFailure {
  /** An outage, a transaction that it cost, or a race with another instance. */
  private static final List<Class<? extends Throwable>> PASSING =
      List.of(
          RetriableException.class,
          ApplicationRecoverableException.class,
          InvalidTxnStateException.class,
          TransactionAbortableException.class,
          TopicExistsException.class);

  private static final List<Class<? extends Throwable>> REFUSED_SEND =
      List.of(
          RecordTooLargeException.class,
          InvalidRecordException.class,
          InvalidTimestampException.class);

  private StreamsFailure() {}

  /** Whether waiting is enough, however long it takes. */
  static boolean isPassing(Throwable failure) {
    return find(failure, PASSING).isPresent();
  }

  /** The failure as the user is to see it, if only the user can mend it. */
  static Optional<AppException> asFinal(Throwable failure, AppConfig config) {
    return find(failure, List.of(AppException.class, StoreException.class))
        .map(known -> String.valueOf(known.getMessage()))
        .or(
            () ->
                find(failure, List.of(AuthorizationException.class))
                    .map(denial -> rootMessage(denial) + " " + neededRights(config)))
        .or(
            () ->
                find(failure, List.of(AuthenticationException.class))
                    .map(denial -> rootMessage(denial) + " Check the sasl.* and ssl.* settings."))
        .or(
            () ->
                find(failure, REFUSED_SEND)
                    .map(
                        refusal ->
                            "The broker refused a record: %s Nothing was skipped. The app reads the topics' limits when it starts, so check them and start it again."
                                .formatted(rootMessage(refusal))))
        .or(
            () ->
                find(failure, List.of(OutOfMemoryError.class))
                    .map(error -> "Out of memory. Give Java more, as with JAVA_OPTS=-Xmx1g."))
        .map(message -> new AppException(message, failure));
  }

  /** The cause of that kind, if such a one ended the run. */
  static <T extends Throwable> Optional<T> as(Class<T> kind, Throwable failure) {
    return find(failure, List.of(kind)).map(kind::cast);
  }

  private static String neededRights(AppConfig config) {
    String id = config.applicationId();
    return "The app needs Read on %s and group %s; Write on the output, its dead letters and topic %s; Create, Read and Write on topics that start with %s-open-window; and Write on transactional ids that start with %s."
        .formatted(config.routing().inputs(), id, config.metricsTopic(), id, id);
  }

  private static Optional<Throwable> find(
      Throwable failure, List<Class<? extends Throwable>> kinds) {
    return causes(failure)
        .filter(cause -> kinds.stream().anyMatch(kind -> kind.isInstance(cause)))
        .findFirst();
  }
}
