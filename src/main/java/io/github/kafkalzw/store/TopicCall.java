package io.github.kafkalzw.store;

import io.github.kafkalzw.diagnosis.ConnectionFault;
import io.github.kafkalzw.settings.ClientSettings;
import io.github.kafkalzw.store.StoreException.Reason;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;

/** The things that are done to a dictionary topic, and what a failure of each means to a user. */
enum TopicCall {
  READ("read", "Read"),
  WRITE("write to", "Write"),
  CREATE("create", "Create"),
  CHECK("check the cleanup policy of", "DescribeConfigs");

  private final String verb;
  private final String right;

  TopicCall(String verb, String right) {
    this.verb = verb;
    this.right = right;
  }

  /** Runs {@code call}, and turns each failure but an interrupt into a StoreException. */
  <T> T run(String topic, ClientSettings cluster, Supplier<T> call) {
    try {
      return call.get();
    } catch (StoreException | InterruptException e) {
      throw e;
    } catch (KafkaException e) {
      throw explain(topic, cluster, e);
    }
  }

  StoreException explain(String topic, ClientSettings cluster, KafkaException failure) {
    String cannot = "Cannot " + verb + " the dictionary topic " + topic + " at " + cluster + ": ";
    Throwable root = ConnectionFault.root(failure);
    if (ClientSettings.isBadJaas(failure)) {
      return new StoreException(Reason.REFUSED, cannot + ClientSettings.BAD_JAAS);
    }
    if (root instanceof AuthorizationException) {
      String advice =
          "the login lacks the "
              + right
              + " right on that topic. Grant it with kafka-acls.sh --add --operation "
              + right
              + " --topic "
              + topic;
      return new StoreException(Reason.DENIED, cannot + advice, failure);
    }
    if (root instanceof AuthenticationException) {
      String advice =
          "the login failed (" + root.getMessage() + "). Check the sasl. and ssl. settings.";
      return new StoreException(Reason.DENIED, cannot + advice, failure);
    }
    if (root instanceof RecordTooLargeException) {
      String advice =
          "the dictionary is over its size limit. Raise that with: "
              + TopicLayout.alterCommand(
                  topic, cluster, "max.message.bytes=" + TopicLayout.MAX_MESSAGE_BYTES);
      return new StoreException(Reason.REFUSED, cannot + advice, failure);
    }
    if (root instanceof TimeoutException) {
      String advice =
          ConnectionFault.find(cluster)
              .orElse(
                  "no answer in time. Check that the brokers are up, and that bootstrap.servers and security.protocol are right.");
      return new StoreException(Reason.UNREACHABLE, cannot + advice, failure);
    }
    boolean refused = root instanceof ApiException && !(root instanceof RetriableException);
    return new StoreException(
        refused ? Reason.REFUSED : Reason.UNREACHABLE,
        cannot + ConnectionFault.describe(failure),
        failure);
  }
}
