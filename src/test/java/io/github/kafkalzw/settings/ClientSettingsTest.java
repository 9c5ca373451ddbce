package io.github.kafkalzw.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kafkalzw.host.HostLoader;
import io.github.kafkalzw.testing.CapturedLog;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClientSettingsTest {
  @Test
  void onlyTheAddressAndTheLoginAreInherited() {
    ClientSettings client =
        ClientSettings.of(
            Map.of(
                "bootstrap.servers", List.of("a:1", "b:2"),
                "security.protocol", "SASL_SSL",
                "sasl.jaas.config", "hunter2",
                "ssl.truststore.location", "trust.jks",
                "group.id", "readers",
                "transactional.id", "writers",
                "interceptor.classes", "Tracer",
                "value.serializer", "LzwSerializer",
                "client.id", "mine"));

    assertThat(client.forClient("test"))
        .containsOnlyKeys(
            "bootstrap.servers",
            "security.protocol",
            "sasl.jaas.config",
            "ssl.truststore.location",
            "client.id")
        .doesNotContainValue("mine");
    assertThat(client).hasToString("a:1,b:2");
  }

  @Test
  void clientsShareAConnectionOnlyWithTheSameLogin() {
    Map<String, String> alice = Map.of("bootstrap.servers", "a:1", "sasl.jaas.config", "alice");

    assertThat(ClientSettings.of(alice))
        .isEqualTo(
            ClientSettings.of(
                Map.of(
                    "bootstrap.servers", List.of("a:1"), "sasl.jaas.config", "alice", "acks", "1")))
        .isNotEqualTo(
            ClientSettings.of(Map.of("bootstrap.servers", "a:1", "sasl.jaas.config", "bob")));
  }

  @ParameterizedTest
  @CsvSource({
    "ssl.engine.factory.class, com.example.Engines",
    "sasl.login.class, com.example.Login",
    "sasl.login.callback.handler.class, com.example.Tokens",
    "sasl.client.callback.handler.class, com.example.Tokens",
    "sasl.oauthbearer.jwt.retriever.class, com.example.Tokens",
    "security.providers, com.example.Providers",
    "sasl.mechanism, EXAMPLE"
  })
  void aPlugInGetsItsOwnSettingsButNoGroupTransactionInterceptorOrReporter(
      String name, String value) {
    Object credential = new Object();
    Map<String, Object> user = new HashMap<>();
    user.put(name, value);
    user.put("com.example.Credential", credential);
    user.put("lzw.mode", "dictionary");
    Stream.of(
            "group.id",
            "group.instance.id",
            "transactional.id",
            "interceptor.classes",
            "metric.reporters",
            "value.serializer",
            "acks",
            "client.id")
        .forEach(left -> user.put(left, "the user's"));

    assertThat(ClientSettings.of(user).forClient("test"))
        .containsOnlyKeys(name, "com.example.Credential", "client.id")
        .containsEntry("com.example.Credential", credential)
        .doesNotContainValue("the user's");
  }

  @Test
  void aSettingOfNoKnownUseDividesConnectionsOnlyWhereAPlugInMayReadIt() {
    assertThat(ClientSettings.of(Map.of("sasl.mechanism", "PLAIN", "tenant", "a")))
        .isEqualTo(ClientSettings.of(Map.of("sasl.mechanism", "PLAIN", "tenant", "b")));
    assertThat(ClientSettings.of(Map.of("sasl.login.class", "Login", "tenant", "a")))
        .isEqualTo(ClientSettings.of(Map.of("sasl.login.class", "Login", "tenant", "a")))
        .isNotEqualTo(ClientSettings.of(Map.of("sasl.login.class", "Login", "tenant", "b")));
  }

  @Test
  void aPlugInMayChangeItsObjectsWithoutHidingTheConnection() {
    List<String> tokens = new ArrayList<>();
    ClientSettings client =
        ClientSettings.of(Map.of("sasl.login.class", "Login", "tokens", tokens));
    Map<ClientSettings, String> connections = new HashMap<>(Map.of(client, "open"));

    tokens.add("refreshed");

    assertThat(connections.remove(client)).isEqualTo("open");
  }

  @Test
  void overridesApplyToOurClientsAndNotToReadersOfTheUsersTopics() {
    ClientSettings client =
        new LzwConfig(
                Map.of(
                    "bootstrap.servers", "data:1",
                    "lzw.client.bootstrap.servers", "dictionaries:1",
                    "lzw.client.client.id", "quota",
                    "lzw.client.request.timeout.ms", "60000"))
            .client();

    assertThat(client.forClient("test"))
        .isEqualTo(
            Map.of(
                "bootstrap.servers",
                "dictionaries:1",
                "client.id",
                "quota",
                "request.timeout.ms",
                "60000"));
    assertThat(client.withoutOverrides())
        .isEqualTo(ClientSettings.of(Map.of("bootstrap.servers", "data:1")))
        .isNotEqualTo(client);
  }

  @ParameterizedTest
  @CsvSource({
    "acks, 1",
    "transactional.id, mine",
    "group.id, mine",
    "auto.offset.reset, latest",
    "allow.auto.create.topics, true",
    "compression.type, zstd",
    "request.timeout.ms, soon",
    "request.timeout.ms, -1",
    "'', x"
  })
  void anUnsafeOrBadOverrideIsRefusedByName(String name, String value) {
    assertThatThrownBy(() -> new LzwConfig(Map.of("lzw.client." + name, value)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("lzw.client." + name);
  }

  @Test
  void workAndThreadsGetTheLoaderThatWasInForceAtTheStart() throws IOException {
    try (var application = new URLClassLoader(new URL[0], getClass().getClassLoader())) {
      ClientSettings client = new HostLoader(application).call(() -> ClientSettings.of(Map.of()));

      assertThat(client.underLoader(() -> Thread.currentThread().getContextClassLoader()))
          .isSameAs(application);
      assertThat(client.host().daemons("test").newThread(() -> {}).getContextClassLoader())
          .isSameAs(application);
      assertThat(Thread.currentThread().getContextClassLoader()).isNotSameAs(application);
      assertThat(client).isNotEqualTo(ClientSettings.of(Map.of()));
    }
  }

  @Test
  void aLoaderThatCannotSeeKafkaGivesWayToOurs() {
    var blind = new HostLoader(ClassLoader.getPlatformClassLoader());

    assertThat(blind.call(() -> ClientSettings.of(Map.of())).host())
        .isEqualTo(HostLoader.of(ClientSettings.class));
  }

  @Test
  void aThreadOfOursLogsWhatEndsIt() throws InterruptedException {
    try (var log = new CapturedLog()) {
      Thread doomed =
          ClientSettings.of(Map.of())
              .host()
              .daemons("test")
              .newThread(
                  () -> {
                    throw new NoClassDefFoundError("Gone");
                  });
      doomed.start();
      doomed.join();

      assertThat(log.linesWith("ERROR")).anyMatch(line -> line.contains("kafka-lzw-test"));
    }
  }
}
