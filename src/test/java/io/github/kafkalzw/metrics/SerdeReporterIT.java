package io.github.kafkalzw.metrics;

import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.serde.LzwDeserializer;
import io.github.kafkalzw.serde.LzwSerializer;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.SecuredBroker;
import io.github.kafkalzw.testing.TestBroker;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;

class SerdeReporterIT {
  private static final MBeanServer JMX = ManagementFactory.getPlatformMBeanServer();
  private static final String TEXT = "again and ".repeat(30);

  private final TestBroker broker = TestBroker.shared();
  private final String metrics = TestBroker.uniqueName("metrics");
  private final String name = TestBroker.uniqueName("shop");

  @Test
  void aProducersReportsAndJmxEqualWhatIsInTheTopic() throws JMException {
    String topic = broker.createTopic("orders", 2);
    List<byte[]> orders = SampleRecords.orders(500, 1);
    long originalBytes = orders.stream().mapToLong(order -> order.length).sum();
    try (var producer = producer(broker.clientConfig())) {
      orders.stream()
          .map(order -> producer.send(new ProducerRecord<>(topic, new String(order, UTF_8))))
          .toList()
          .forEach(TestBroker::get);
      broker.awaitRecords(metrics, 1);
      TestBroker.get(producer.send(new ProducerRecord<>(topic, null)));

      assertThat(JMX.getAttribute(bean("compress", topic), "Records")).isEqualTo(501L);
      assertThat(JMX.getAttribute(bean("compress", topic), "OriginalBytes"))
          .isEqualTo(originalBytes);
    }

    long storedBytes =
        broker.readAll(topic).stream().mapToLong(r -> Math.max(0, r.serializedValueSize())).sum();
    Counts total = awaitTotal(broker, 501);
    assertThat(total).isEqualTo(new Counts(501, 0, originalBytes, storedBytes, total.codecNanos()));
    assertThat(total.codecNanos()).isPositive();
    assertThat(reports(broker))
        .allSatisfy(
            report -> {
              assertThat(report.origin())
                  .isEqualTo(
                      new Origin(
                          Origin.Source.SERDE, name, Origin.thisProcess(), Operation.COMPRESS));
              assertThat(report.topic()).isEqualTo(topic);
              assertThat(report.partition()).isNull();
              assertThat(report.coding().reason()).isEqualTo("configured");
            });
    assertThat(JMX.isRegistered(bean("compress", topic))).isFalse();
  }

  @Test
  void aReaderCountsItsErrorsAndReportsWhenItIsClosed() throws JMException {
    byte[] frame = new LzwSerializer<String>().serialize("t", TEXT);
    Map<String, Object> config = broker.clientConfig();
    config.putAll(
        Map.of(
            "group.id", name, "lzw.metrics.topic", metrics, "lzw.metrics.interval.ms", 3_600_000));

    try (var deserializer = new LzwDeserializer<String>()) {
      deserializer.configure(config, false);
      assertThat(deserializer.deserialize("t", frame)).isEqualTo(TEXT);
      assertThatException()
          .isThrownBy(() -> deserializer.deserialize("t", Arrays.copyOf(frame, frame.length - 1)));
      assertThat(JMX.getAttribute(bean("decompress", "t"), "LastErrorCause"))
          .isEqualTo("malformed");
    }

    Counts total = awaitTotal(broker, 1);
    assertThat(total).isEqualTo(new Counts(1, 1, TEXT.length(), frame.length, total.codecNanos()));
    assertThat(reports(broker).get(0).origin().applicationId()).isEqualTo(name);
    assertThat(reports(broker))
        .extracting(MetricsRecord::lastError)
        .containsExactly(new LastError("malformed", null, null, false));
  }

  @Test
  void jmxShowsTheReasonAndThenTheDictionaryWithNoMetricsTopic() throws JMException {
    var bean = new ObjectName("kafka.lzw:type=writer,application-id=" + name + ",topic=t");
    try (var clients = new LzwClients(broker.clientConfig())) {
      Serializer<byte[]> first = clients.serializer("client.id=" + name);
      Serializer<byte[]> second = clients.serializer("client.id=" + name);
      first.serialize("t", SampleDictionaries.ORDER);
      second.serialize("t", SampleDictionaries.ORDER);
      assertThat(JMX.getAttribute(bean, "Reason")).isEqualTo("learning");
      assertThat(JMX.getAttribute(bean, "DictionaryId")).isNull();

      first.close();
      SampleRecords.orders(2000, 1).forEach(order -> second.serialize("t", order));
      byte[] frame = LzwClients.awaitFrame(second, "t", OptionalInt::isPresent);

      assertThat(JMX.getAttribute(bean, "Reason")).isNull();
      assertThat(JMX.getAttribute(bean, "DictionaryId"))
          .isEqualTo(Dictionary.formatId(SampleDictionaries.dictionaryOf(frame).orElseThrow()));
    }
    assertThat(JMX.isRegistered(bean)).isFalse();
  }

  @Test
  void sendsGoOnWithoutTheRightToReportAndReportsFollowOnceItIsGranted() {
    SecuredBroker secured = SecuredBroker.shared();
    String user = secured.newUser();
    String topic = secured.superUser().createTopic("orders", 1);
    secured.allow(user, ResourceType.TOPIC, topic, AclOperation.WRITE);

    try (var producer = producer(secured.clientConfig(user))) {
      for (int i = 0; i < 100; i++) {
        TestBroker.get(producer.send(new ProducerRecord<>(topic, TEXT)));
      }
      assertThat(secured.superUser().topicExists(metrics)).isFalse();

      secured.allow(user, ResourceType.TOPIC, metrics, AclOperation.CREATE, AclOperation.WRITE);

      assertThat(awaitTotal(secured.superUser(), 100).originalBytes())
          .isEqualTo(100L * TEXT.length());
    }
  }

  @Test
  void serdesShareOneDaemonThreadThatEndsWithTheLastOfThem() throws JMException {
    Set<Thread> before = reporterThreads();
    List<LzwSerializer<String>> serializers =
        List.of(new LzwSerializer<>(), new LzwSerializer<>(), new LzwSerializer<>());
    for (LzwSerializer<String> serializer : serializers) {
      serializer.configure(reporting(broker.clientConfig()), false);
      assertThat(serializer.serialize("t", TEXT)).isNotEmpty();
    }
    Set<Thread> started = reporterThreads();
    started.removeAll(before);
    assertThat(started).singleElement().matches(Thread::isDaemon);

    serializers.get(0).close();
    serializers.get(0).close();
    serializers.get(1).close();
    assertThat(JMX.getAttribute(bean("compress", "t"), "Records")).isEqualTo(3L);

    serializers.get(2).close();
    await().atMost(PATIENCE).until(() -> started.stream().noneMatch(Thread::isAlive));
  }

  @Test
  void aLoginThatDoesNotParseIsLoggedWithoutItsPassword() {
    Map<String, Object> config = reporting(broker.clientConfig());
    config.put("security.protocol", "SASL_PLAINTEXT");
    config.put("sasl.mechanism", "PLAIN");
    config.put("sasl.jaas.config", "PlainLoginModule required password=open hunter2;");

    try (var log = new CapturedLog();
        var serializer = new LzwSerializer<String>()) {
      serializer.configure(config, false);
      assertThat(serializer.serialize("t", TEXT)).isNotEmpty();

      await().atMost(PATIENCE).until(() -> !log.linesWith(metrics).isEmpty());
      assertThat(log.text()).contains("sasl.jaas.config").doesNotContain("hunter2");
    }
  }

  private static Set<Thread> reporterThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("kafka-lzw-metrics"))
        .collect(Collectors.toSet());
  }

  private Map<String, Object> reporting(Map<String, Object> config) {
    config.putAll(
        Map.of("client.id", name, "lzw.metrics.topic", metrics, "lzw.metrics.interval.ms", 200));
    return config;
  }

  private KafkaProducer<String, String> producer(Map<String, Object> config) {
    config.put("key.serializer", StringSerializer.class);
    config.put("value.serializer", LzwSerializer.class);
    return new KafkaProducer<>(reporting(config));
  }

  private ObjectName bean(String operation, String topic) throws JMException {
    return new ObjectName(
        "kafka.lzw:type=serde,operation=%s,application-id=%s,topic=%s"
            .formatted(operation, name, topic));
  }

  private Counts awaitTotal(TestBroker cluster, long records) {
    return await()
        .atMost(PATIENCE)
        .until(
            () ->
                reports(cluster).stream()
                    .map(MetricsRecord::counts)
                    .reduce(Counts.ZERO, Counts::plus),
            total -> total.records() >= records);
  }

  private List<MetricsRecord> reports(TestBroker cluster) {
    return cluster.readAll(metrics).stream()
        .map(record -> MetricsRecord.parse(record.value()).orElseThrow())
        .toList();
  }
}
