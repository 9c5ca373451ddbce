package io.github.kafkalzw.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.streams.AppConfig;
import io.github.kafkalzw.streams.Direction;
import io.github.kafkalzw.streams.LzwApp;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.testing.SampleRecords;
import io.github.kafkalzw.testing.TestBroker;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.message.ApiVersionsResponseData;
import org.apache.kafka.common.message.DescribeClusterResponseData;
import org.apache.kafka.common.message.DescribeTopicPartitionsResponseData;
import org.apache.kafka.common.message.MetadataResponseData;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.protocol.ApiMessage;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The app and a writer on services that speak Kafka's protocol, but keep no replicas or know older
 * requests.
 */
class OtherServicesIT {
  private static final List<byte[]> VALUES = SampleRecords.orders(20, 1);

  private static RewritingProxy proxy;
  private static TestBroker broker;

  @BeforeAll
  static void start() {
    proxy = new RewritingProxy();
    broker = new TestBroker(Map.of("bootstrap.servers", proxy.address()), proxy::close);
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  /** Version 5 of CreateTopics brought the settings in the answer, and 4 the default replicas. */
  @ParameterizedTest
  @CsvSource({"false, 7", "true, 4", "false, 3"})
  void theAppCreatesItsTopicsAndRuns(boolean listsReplicas, short createTopicsVersion) {
    String input = broker.createTopic("in", 2);
    broker.produce(input, VALUES);
    proxy.rewrite(
        answer -> {
          if (answer instanceof ApiVersionsResponseData versions) {
            versions.apiKeys().find(ApiKeys.CREATE_TOPICS.id).setMaxVersion(createTopicsVersion);
          } else if (!listsReplicas) {
            hideReplicas(answer);
          }
        });
    Map<String, Object> settings = broker.clientConfig();
    settings.put("lzw.mode", "record");
    var config =
        new AppConfig(Direction.COMPRESS, input, input + "-lzw", input + "-stats", settings);

    try (LzwApp app = new LzwApp(config, report -> {})) {
      app.start();

      assertThat(broker.awaitRecords(input + "-lzw", VALUES.size())).hasSameSizeAs(VALUES);
    }
  }

  /** Such a service refuses the command that would add replicas. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void oneReplicaOrNoneOnSeveralBrokersIsEnoughWhereNoTopicHasMore(boolean listsReplicas) {
    broker.createTopic("other", 1);
    proxy.rewrite(
        answer -> {
          if (answer instanceof DescribeClusterResponseData cluster) {
            var only = cluster.brokers().iterator().next();
            Stream.of(101, 102)
                .forEach(id -> cluster.brokers().add(only.duplicate().setBrokerId(id)));
          } else if (!listsReplicas) {
            hideReplicas(answer);
          }
        });
    try (var clients = new LzwClients(broker.clientConfig())) {
      clients.store().publishAsCurrent(SampleDictionaries.ORDERS, "not-yet-made");

      LzwClients.awaitFrame(clients.serializer(), "not-yet-made", SampleDictionaries.ORDERS);
      assertThat(new DictionaryCli(broker, clients.dictionaryTopic()).run(0, "check"))
          .contains("No findings");
    } finally {
      proxy.rewrite(answer -> {});
    }
  }

  private static void hideReplicas(ApiMessage answer) {
    if (answer instanceof MetadataResponseData metadata) {
      metadata.topics().stream()
          .flatMap(topic -> topic.partitions().stream())
          .forEach(partition -> partition.setReplicaNodes(List.of()).setIsrNodes(List.of()));
    } else if (answer instanceof DescribeTopicPartitionsResponseData described) {
      described.topics().stream()
          .flatMap(topic -> topic.partitions().stream())
          .forEach(partition -> partition.setReplicaNodes(List.of()).setIsrNodes(List.of()));
    }
  }
}
