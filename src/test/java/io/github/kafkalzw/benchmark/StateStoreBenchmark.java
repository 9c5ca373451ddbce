package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Markdown.fixed;
import static io.github.kafkalzw.benchmark.Markdown.printHeadings;
import static io.github.kafkalzw.benchmark.Markdown.printRow;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.cli.shared.Logging;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.serde.LzwSerde;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.testing.BatchedTopics;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.CompressionType;
import org.rocksdb.Options;

/**
 * The changelog and the RocksDB files of the manual's Streams recipe, after a backlog. Takes one
 * file of records; each key gets three of its second half in a row.
 */
public final class StateStoreBenchmark {
  private static final int RECORDS_OF_KEY = 3;

  private enum Values {
    PLAIN,
    /** In dictionary mode, and learning from the start. */
    LEARNING,
    /** With a dictionary from the file's first half. */
    TRAINED
  }

  /** Streams leaves RocksDB's own compression off. */
  public static final class RocksDbZstd implements RocksDBConfigSetter {
    @Override
    public void setConfig(String store, Options options, Map<String, Object> settings) {
      options.setCompressionType(CompressionType.ZSTD_COMPRESSION);
    }

    @Override
    public void close(String store, Options options) {}
  }

  private final TestBroker broker;
  private final Path folder;
  private final String input;
  private final int records;

  private StateStoreBenchmark(TestBroker broker, Path folder, List<byte[]> values) {
    this.broker = broker;
    this.folder = folder;
    this.input = broker.createTopic("orders", 1);
    this.records = values.size();
    broker.produce(
        IntStream.range(0, records)
            .mapToObj(
                i ->
                    new ProducerRecord<>(
                        input, ("customer-" + i / RECORDS_OF_KEY).getBytes(UTF_8), values.get(i)))
            .toList());
  }

  public static void main(String[] args) throws IOException {
    Logging.configure(false);
    if (args.length != 1 || !Files.isRegularFile(Path.of(args[0]))) {
      System.err.println("Give one file that holds a record on each line.");
      System.exit(2);
    }
    Corpus corpus = Corpus.read(Path.of(args[0]));
    Path folder = Files.createTempDirectory("state");
    try (TestBroker broker = TestBroker.on(EmbeddedBroker.start())) {
      Files.write(
          folder.resolve("a.lzwd"), DictionaryTrainer.train(corpus.training(), 16).toBytes());
      var benchmark = new StateStoreBenchmark(broker, folder, corpus.measured());
      printHeadings(List.of("Values", "Kafka and RocksDB", "Changelog, MB", "RocksDB, MB"));
      for (Values values : Values.values()) {
        benchmark.measure(values, "none");
        benchmark.measure(values, "zstd");
      }
    } finally {
      Utils.delete(folder.toFile());
    }
  }

  private void measure(Values values, String compressionType) throws IOException {
    String application = TestBroker.uniqueName("bills");
    Map<String, Object> settings = broker.clientConfig();
    settings.put("application.id", application);
    settings.put("state.dir", folder.resolve(application).toString());
    settings.put("compression.type", compressionType);
    settings.put(LzwConfig.MODE, "dictionary");
    if (values == Values.TRAINED) {
      settings.put(LzwConfig.DICTIONARY_PATH, folder.resolve("a.lzwd").toString());
    }
    if (compressionType.equals("zstd")) {
      settings.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, RocksDbZstd.class);
    }
    Serde<String> text = Serdes.String();
    AtomicInteger seen = new AtomicInteger();
    try (Serde<String> stored =
        values == Values.PLAIN ? text : LzwSerde.forValues(text, settings)) {
      var builder = new StreamsBuilder();
      builder.stream(input, Consumed.with(text, text))
          .peek((key, order) -> seen.incrementAndGet())
          .groupByKey()
          .reduce((bill, order) -> bill + "; " + order, Materialized.with(text, stored));
      try (var streams = new KafkaStreams(builder.build(), new StreamsConfig(settings))) {
        streams.start();
        await().atMost(TestBroker.PATIENCE).until(() -> seen.get() == records);
      }
    }
    long changelog =
        TestBroker.get(broker.admin().listTopics().names()).stream()
            .filter(topic -> topic.startsWith(application + "-"))
            .mapToLong(topic -> BatchedTopics.logBytes(broker, topic))
            .sum();
    try (Stream<Path> files = Files.walk(folder.resolve(application))) {
      long tables =
          files
              .filter(f -> f.toString().endsWith(".sst"))
              .mapToLong(f -> f.toFile().length())
              .sum();
      printRow(
          List.of(
              values.name().toLowerCase(Locale.ROOT),
              compressionType,
              fixed(changelog / 1e6, 2),
              fixed(tables / 1e6, 2)));
    }
  }
}
