package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.LzwClients.awaitFrame;
import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDER;
import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static io.github.kafkalzw.testing.SampleDictionaries.frameFor;
import static org.apache.kafka.common.acl.AclOperation.CREATE;
import static org.apache.kafka.common.acl.AclOperation.DESCRIBE;
import static org.apache.kafka.common.acl.AclOperation.DESCRIBE_CONFIGS;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;
import static org.apache.kafka.common.resource.ResourceType.TOPIC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.util.Throwables.getStackTrace;

import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.SecuredBroker;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.Properties;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecuredClusterIT {
  private final SecuredBroker broker = SecuredBroker.shared();
  private final String user = broker.newUser();
  private final LzwClients asUser = new LzwClients(broker.clientConfig(user));
  private final String topic = asUser.dictionaryTopic();
  private final LzwClients asAdmin = new LzwClients(broker.superUser().clientConfig(), topic);

  @AfterEach
  void closeClients() {
    asUser.close();
    asAdmin.close();
  }

  @Test
  void aReaderNeedsOnlyTheRightToReadAndIsToldWhenItLacksIt() {
    asAdmin.store().publishAsCurrent(ORDERS.salted().salted(), "orders");
    byte[] frame = frameFor(ORDERS.salted().salted());
    Deserializer<byte[]> reader = asUser.deserializer();
    assertThat(asAdmin.deserializer().deserialize("orders", frame)).isEqualTo(ORDER);

    assertLacksRead(reader, frame);
    broker.allow(user, TOPIC, topic, DESCRIBE);
    assertLacksRead(reader, frame);

    broker.allow(user, TOPIC, topic, READ);
    assertThat(reader.deserialize("orders", frame)).isEqualTo(ORDER);
  }

  @Test
  void aWriterThatOnlyFollowsNeedsOnlyTheRightToRead() {
    asAdmin.store().publishAsCurrent(ORDERS, "orders");
    broker.allow(user, TOPIC, topic, READ);

    assertThat(awaitFrame(asUser.serializer("lzw.dictionary.learn=off"), "orders", ORDERS))
        .isEqualTo(frameFor(ORDERS));
  }

  @Test
  void aWriterThatMayNotPublishNamesTheRightAndGoesOnInRecordMode() {
    broker.allow(user, TOPIC, topic, READ, CREATE, DESCRIBE_CONFIGS);
    Serializer<byte[]> writer = asUser.serializer();
    try (var log = new CapturedLog()) {
      SampleRecords.orders(3_000, 1).forEach(record -> writer.serialize("orders", record));

      patiently().until(() -> log.text().contains("lacks the Write right"));
    }
    assertThat(dictionaryOf(writer.serialize("orders", ORDER))).isEmpty();
  }

  @Test
  void aWrongOrGarbledLoginIsReportedWithoutThePassword() {
    String login =
        "sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required username=nobody ";
    Throwable wrong =
        catchThrowable(
            () ->
                asUser
                    .deserializer(login + "password=hunter2;")
                    .deserialize("t", frameFor(ORDERS)));
    Throwable garbled =
        catchThrowable(
            () -> asUser.deserializer(login + "hunter2;").deserialize("t", frameFor(ORDERS)));

    assertThat(wrong)
        .isInstanceOf(DictionaryUnavailableException.class)
        .hasMessageContaining("the login failed");
    assertThat(garbled)
        .isInstanceOf(DictionaryUnavailableException.class)
        .hasMessageContaining("sasl.jaas.config");
    assertThat(getStackTrace(wrong) + getStackTrace(garbled)).doesNotContain("hunter2");
  }

  @Test
  void aSerdeLearnsWithItsClientsLoginAndLogsNoSecretAtAnyLevel(@TempDir Path folder) {
    broker.allow(user, TOPIC, topic, READ, WRITE, CREATE, DESCRIBE_CONFIGS);
    List<String> logAll =
        List.of(
            "-Dorg.slf4j.simpleLogger.defaultLogLevel=debug",
            "-Dorg.slf4j.simpleLogger.log.io.github=trace");

    try (var child =
        ChildProcess.start(
            ChildProcess.java(logAll, Learning.class, broker.commandConfig(user, folder), topic))) {
      assertThat(child.awaitExit()).isZero();
      assertThat(child.err())
          .contains("Writing orders with dictionary", "sasl.jaas.config = [hidden]")
          .doesNotContain(SecuredBroker.PASSWORD);
    }
  }

  private void assertLacksRead(Deserializer<byte[]> reader, byte[] frame) {
    assertThatThrownBy(() -> reader.deserialize("orders", frame))
        .isInstanceOf(DictionaryUnavailableException.class)
        .hasMessageContainingAll("lacks the Read right", topic);
  }

  static final class Learning {
    public static void main(String[] args) throws IOException {
      var settings = new Properties();
      try (Reader file = Files.newBufferedReader(Path.of(args[0]))) {
        settings.load(file);
      }
      settings.setProperty("lzw.mode", "dictionary");
      settings.setProperty("lzw.dictionary.topic", args[1]);
      try (var serde = LzwSerde.forValues(Serdes.ByteArray(), settings)) {
        SampleRecords.orders(3_000, 1)
            .forEach(record -> serde.serializer().serialize("orders", record));
        byte[] frame = awaitFrame(serde.serializer(), "orders", OptionalInt::isPresent);
        assertThat(serde.deserializer().deserialize("orders", frame)).isEqualTo(ORDER);
      }
    }
  }
}
