package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Markdown.fixed;
import static io.github.kafkalzw.benchmark.Markdown.printHeadings;
import static io.github.kafkalzw.benchmark.Markdown.printRow;
import static io.github.kafkalzw.testing.TestBroker.PATIENCE;
import static io.github.kafkalzw.testing.TestBroker.get;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.cli.shared.Logging;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.streams.AppConfig;
import io.github.kafkalzw.streams.Direction;
import io.github.kafkalzw.streams.LzwApp;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToDoubleFunction;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaStreams.State;

/**
 * Every byte that the app makes the broker write while it keeps up with a topic: the growth of all
 * logs but the input's. Takes one file of records, and prints a Markdown table.
 */
public final class AppBytes {
  private static final List<Integer> RATES = List.of(20, 200, 2_000);
  private static final int SECONDS = 30;

  /** These wait when the app starts, which chooses the output's compression by them. */
  private static final int SECONDS_BEFORE = 5;

  private static final Map<String, Object> QUICK =
      Map.of("commit.interval.ms", 100, "producer.linger.ms", 100);

  private final TestBroker broker;
  private final Dictionary dictionary;
  private final List<byte[]> records;
  private int sent;

  private AppBytes(TestBroker broker, Dictionary dictionary, List<byte[]> records) {
    this.broker = broker;
    this.dictionary = dictionary;
    this.records = records;
  }

  public static void main(String[] args) throws IOException {
    Logging.configure(false);
    if (args.length != 1) {
      System.err.println("Give one file that holds a record on each line.");
      System.exit(2);
    }
    Corpus corpus = Corpus.read(Path.of(args[0]));
    Dictionary dictionary = DictionaryTrainer.train(corpus.training(), 16);
    System.out.println("Bytes in the broker's logs for each record of " + corpus.name() + ".");
    printHeadings(
        List.of(
            "Records a second",
            "Commit and linger",
            "Input",
            "Output",
            "Changelog",
            "Metrics",
            "Offsets",
            "Transactions",
            "Other",
            "All but the input"));
    try (TestBroker broker = TestBroker.on(EmbeddedBroker.start())) {
      for (int rate : RATES) {
        new AppBytes(broker, dictionary, corpus.measured()).measure(rate, "1 s", Map.of());
        new AppBytes(broker, dictionary, corpus.measured()).measure(rate, "100 ms", QUICK);
      }
    }
  }

  private void measure(int rate, String title, Map<String, Object> latency) {
    String input = broker.createTopic("in", 1);
    String output = input + "-lzw";
    String metrics = input + "-metrics";
    Map<String, Object> settings = broker.clientConfig();
    settings.put(LzwConfig.DICTIONARY_LEARN, "off");
    try (DictionaryStore store = new DictionaryStore(new LzwConfig(settings))) {
      store.publishAsCurrent(dictionary, output);
    }
    settings.putAll(latency);
    AppConfig config = new AppConfig(Direction.COMPRESS, input, output, metrics, settings);
    AtomicLong reported = new AtomicLong();
    Map<String, Long> grown;
    feed(input, rate, SECONDS_BEFORE);
    try (LzwApp app = new LzwApp(config, report -> reported.addAndGet(report.counts().records()))) {
      app.start();
      await().atMost(PATIENCE).until(() -> app.state() == State.RUNNING);
      Map<String, Long> before = logsAtRest(reported);
      feed(input, rate, SECONDS);
      grown = logsAtRest(reported);
      before.forEach((topic, bytes) -> grown.merge(topic, -bytes, Long::sum));
    }
    if (reported.get() != sent) {
      throw new IllegalStateException("A transaction was aborted, and its records take disk too.");
    }

    double count = (double) rate * SECONDS;
    ToDoubleFunction<String> take = topic -> grown.remove(topic) / count;
    String inputBytes = fixed(take.applyAsDouble(input), 1);
    double all = grown.values().stream().mapToLong(Long::longValue).sum() / count;
    printRow(
        List.of(
            fixed(rate, 0),
            title,
            inputBytes,
            fixed(take.applyAsDouble(output), 1),
            fixed(take.applyAsDouble(config.applicationId() + "-open-window-changelog"), 1),
            fixed(take.applyAsDouble(metrics), 1),
            fixed(take.applyAsDouble("__consumer_offsets"), 1),
            fixed(take.applyAsDouble("__transaction_state"), 1),
            fixed(grown.values().stream().mapToLong(Long::longValue).sum() / count, 1),
            fixed(all, 1)));
  }

  /** At an even pace, in zstd batches of a tenth of a second. */
  private void feed(String input, int rate, int seconds) {
    Map<String, Object> config = broker.clientConfig();
    config.putAll(Map.of("compression.type", "zstd", "linger.ms", 100, "batch.size", 1_000_000));
    try (var producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      long start = System.nanoTime();
      for (long n = 0; n < (long) rate * seconds; n++) {
        LockSupport.parkNanos(start + Duration.ofSeconds(n).toNanos() / rate - System.nanoTime());
        var unused =
            producer.send(new ProducerRecord<>(input, records.get(sent++ % records.size())));
      }
    }
  }

  /** By topic, once all records are reported and no log has grown for two seconds. */
  private Map<String, Long> logsAtRest(AtomicLong reported) {
    await().atMost(PATIENCE).until(() -> reported.get() >= sent);
    Map<String, Long> last = new HashMap<>();
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofSeconds(2))
        .until(
            () -> {
              Map<String, Long> now = logs();
              boolean same = now.equals(last);
              last.putAll(now);
              return same;
            });
    return last;
  }

  private Map<String, Long> logs() {
    Node node = get(broker.admin().describeCluster().nodes()).iterator().next();
    Map<String, Long> bytes = new HashMap<>();
    get(broker.admin().describeLogDirs(List.of(node.id())).allDescriptions())
        .get(node.id())
        .values()
        .forEach(
            folder ->
                folder
                    .replicaInfos()
                    .forEach(
                        (partition, log) -> bytes.merge(partition.topic(), log.size(), Long::sum)));
    return bytes;
  }
}
