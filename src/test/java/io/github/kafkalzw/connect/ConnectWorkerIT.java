package io.github.kafkalzw.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Jars;
import io.github.kafkalzw.testing.TestBroker;
import io.github.kafkalzw.testing.UsagePage;
import java.io.IOException;
import java.io.Writer;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.connect.cli.ConnectStandalone;
import org.apache.kafka.connect.sink.SinkConnector;
import org.apache.kafka.connect.source.SourceConnector;
import org.apache.kafka.connect.storage.StringConverter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A stock worker with the library jar alone in its plugin folder, set up as the usage page says.
 */
class ConnectWorkerIT {
  private final TestBroker broker = TestBroker.shared();
  private final String topic = broker.createTopic("connect", 1);

  @TempDir Path folder;

  @Test
  void aSinkGetsWhatASourceWroteBeforeAndAfterItLearnedADictionary()
      throws IOException, InterruptedException {
    Map<String, String> converter = UsagePage.properties("Kafka Connect", broker);
    Path source = write("source", converter, connector(CountingSource.class, "topic"));
    Path sink = write("sink", converter, connector(PrintingSink.class, "topics"));
    List<String> options = new ArrayList<>(Jars.classPath(Jars.kafkaLibs(), connectors()));
    options.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=warn");
    options.add("-Dorg.slf4j.simpleLogger.log.org.apache.kafka.connect.runtime.rest=info");

    try (ChildProcess worker =
        ChildProcess.start(
            ChildProcess.java(options, ConnectStandalone.class, workerConfig(), source, sink))) {
      worker.awaitLine("^0 ");
      long last =
          await()
                  .atMost(TestBroker.PATIENCE)
                  .pollInterval(Duration.ofMillis(500))
                  .until(this::firstDictionaryFrame, Optional::isPresent)
                  .orElseThrow()
              + 100;
      worker.awaitLine("^" + last + " ");

      assertThat(worker.out().lines().limit(last).toList())
          .isEqualTo(
              LongStream.range(0, last).mapToObj(n -> n + " " + CountingSource.value(n)).toList());
      assertThat(broker.readAll(topic).get(9).value()).isNull();
      assertThatTheWrappedConvertersSettingsAreChecked(worker);
    }
  }

  private void assertThatTheWrappedConvertersSettingsAreChecked(ChildProcess worker)
      throws IOException, InterruptedException {
    URI api =
        URI.create(
            worker
                .awaitLine("REST server listening at")
                .replaceAll(".*listening at (\\S+),.*", "$1"));
    String settings =
        """
        {"name": "json", "connector.class": "%s", "topics": "%s", "value.converter": "%s",
         "value.converter.lzw.converter": "org.apache.kafka.connect.json.JsonConverter",
         "value.converter.decimal.format": "NUMBER"}
        """
            .formatted(PrintingSink.class.getName(), topic, LzwConverter.class.getName());

    HttpResponse<String> refusal = put(api.resolve("/connectors/json/config"), settings);
    HttpResponse<String> check =
        put(api.resolve("/connector-plugins/PrintingSink/config/validate"), settings);

    assertThat(refusal.statusCode()).isEqualTo(400);
    assertThat(refusal.body()).contains("NUMBER", "decimal.format");
    assertThat(check.body()).contains("value.converter.decimal.format");
  }

  private static HttpResponse<String> put(URI uri, String json)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(uri)
            .header("Content-Type", "application/json")
            .PUT(HttpRequest.BodyPublishers.ofString(json))
            .build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
  }

  private Optional<Long> firstDictionaryFrame() {
    return broker.readAll(topic).stream()
        .filter(record -> record.value() != null)
        .filter(
            record ->
                FrameHeader.of(record.value(), 0, record.value().length).mode()
                    == FrameHeader.Mode.DICTIONARY)
        .map(ConsumerRecord::offset)
        .findFirst();
  }

  private Map<String, String> connector(Class<?> type, String topicSetting) {
    return Map.of(
        "name",
        topic + type.getSimpleName(),
        "connector.class",
        type.getName(),
        topicSetting,
        topic);
  }

  private Path workerConfig() throws IOException {
    Path plugins = folder.resolve("plugins");
    Jars.library(plugins.resolve("kafka-lzw"));
    return write(
        "worker",
        Map.of("plugin.path", plugins.toString(), "plugin.discovery", "service_load"),
        Map.of(
            "bootstrap.servers", broker.bootstrapServers(),
            "listeners", "http://127.0.0.1:0",
            "offset.storage.file.filename", folder.resolve("offsets").toString(),
            "key.converter", StringConverter.class.getName(),
            "value.converter", StringConverter.class.getName()));
  }

  /** Returns a class-path folder with the two connectors, and no other class of the tests. */
  private Path connectors() throws IOException {
    Path root = folder.resolve("connectors");
    for (Class<?> connector : List.of(CountingSource.class, PrintingSink.class)) {
      for (Class<?> type : connector.getNestMembers()) {
        String file = type.getName().replace('.', '/') + ".class";
        Files.createDirectories(root.resolve(file).getParent());
        Files.copy(Jars.locationOf(type).resolve(file), root.resolve(file));
      }
    }
    Path services = Files.createDirectories(root.resolve("META-INF/services"));
    Files.writeString(
        services.resolve(SourceConnector.class.getName()), CountingSource.class.getName());
    Files.writeString(
        services.resolve(SinkConnector.class.getName()), PrintingSink.class.getName());
    return root;
  }

  private Path write(String name, Map<String, String> some, Map<String, String> more)
      throws IOException {
    var properties = new Properties();
    properties.putAll(some);
    properties.putAll(more);
    Path file = folder.resolve(name + ".properties");
    try (Writer out = Files.newBufferedWriter(file)) {
      properties.store(out, null);
    }
    return file;
  }
}
