package io.github.kafkalzw.cli.shared;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.kafkalzw.testing.SecuredBroker;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.provider.FileConfigProvider;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClusterCheckIT {
  private final SecuredBroker secured = SecuredBroker.shared();

  @Test
  void passesAnOpenCluster() {
    assertThatNoException()
        .isThrownBy(() -> ClusterCheck.requireReachable(TestBroker.shared().clientConfig()));
  }

  @Test
  void passesAnAddressFromAConfigProvider(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(folder.resolve("f"), "at=" + TestBroker.shared().bootstrapServers());
    var settings =
        Map.of(
            "config.providers",
            "file",
            "config.providers.file.class",
            FileConfigProvider.class.getName(),
            "bootstrap.servers",
            "${file:" + file + ":at}");

    assertThatNoException().isThrownBy(() -> ClusterCheck.requireReachable(settings));
  }

  @Test
  void passesAUserWithoutAnyRights() {
    assertThatNoException()
        .isThrownBy(() -> ClusterCheck.requireReachable(secured.clientConfig(secured.newUser())));
  }

  @Test
  void givesUpOnAPortThatNeverAnswers() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String address = "127.0.0.1:" + silent.getLocalPort();
      var settings = Map.of("bootstrap.servers", address, "default.api.timeout.ms", "1000");

      assertThatThrownBy(() -> ClusterCheck.requireReachable(settings))
          .hasMessageStartingWith("No Kafka broker answered at " + address + " within 1 s.")
          .isInstanceOfSatisfying(CommandException.class, e -> assertThat(e.status()).isOne());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "localhost", "localhost:port", "localhost:99999", "localhost:99999999999"})
  void takesAnAddressWithoutAValidPortForAWrongCall(String address) {
    assertThatThrownBy(() -> ClusterCheck.requireReachable(Map.of("bootstrap.servers", address)))
        .hasMessageContaining("HOST:PORT")
        .isInstanceOfSatisfying(CommandException.class, e -> assertThat(e.status()).isEqualTo(2));
  }

  @Test
  void saysThatALoginWasRefused() {
    assertThatThrownBy(() -> ClusterCheck.requireReachable(secured.clientConfig("stranger")))
        .hasMessageContaining("Invalid username or password. Check the credentials")
        .hasMessageNotContaining(SecuredBroker.PASSWORD);
  }

  @Test
  void quotesNoPartOfABrokenLogin() {
    Map<String, Object> settings = secured.clientConfig("admin");
    settings.put("sasl.jaas.config", "PlainLoginModule required password=first second;");

    assertThatThrownBy(() -> ClusterCheck.requireReachable(settings))
        .hasMessageStartingWith("sasl.jaas.config is missing or cannot be parsed")
        .hasMessageNotContaining("second")
        .hasNoCause();
  }

  @Test
  void aMissingRightIsDescribedWithItsTopicUntilItIsGranted() {
    String user = secured.newUser();
    String topic = secured.superUser().createTopic("guarded", 1);
    try (var consumer =
        new KafkaConsumer<>(
            secured.clientConfig(user), new StringDeserializer(), new StringDeserializer())) {
      assertThat(Failures.describe(catchThrowable(() -> consumer.partitionsFor(topic))))
          .contains(topic, "kafka-acls.sh");

      secured.allow(user, ResourceType.TOPIC, topic, AclOperation.READ);

      assertThat(consumer.partitionsFor(topic)).hasSize(1);
    }
  }
}
