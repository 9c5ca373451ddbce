package io.github.kafkalzw.cli.shared;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.junit.jupiter.api.Test;

class FailuresTest {
  @Test
  void saysWhatATopicsNameMayHold() {
    assertThat(Failures.describe(new InvalidTopicException("Topic 'a b' is invalid")))
        .startsWith("Topic 'a b' is invalid. ")
        .contains("letters, digits");
  }

  @Test
  void namesAMissingFileWithoutAnyClassName() {
    assertThat(Failures.describe(new UncheckedIOException(new NoSuchFileException("a.txt"))))
        .isEqualTo("a.txt: no such file or folder");
  }

  @Test
  void looksThroughAFutureToTheMissingRight() {
    var failure = new ExecutionException(GroupAuthorizationException.forGroupId("readers"));

    assertThat(Failures.describe(failure))
        .startsWith("Not authorized to access group: readers. Grant");
  }

  @Test
  void addsTheCauseThatKafkasOwnMessageLeavesOut() {
    var failure =
        new KafkaException("Failed to construct kafka consumer", new ConfigException("No address"));

    assertThat(Failures.describe(failure))
        .isEqualTo("Failed to construct kafka consumer: No address");
  }

  @Test
  void doesNotPassOffABugAsTheUsersMistake() {
    assertThat(Failures.describe(new NullPointerException())).contains("A bug in", "--verbose");
  }

  @Test
  void hidesASecretThatHoldsSpacesAndQuotes() {
    assertThat(Failures.printable("Unknown: 'sasl.jaas.config=Plain required user=\"a' b\";'"))
        .isEqualTo("Unknown: 'sasl.jaas.config=[hidden]");
  }
}
