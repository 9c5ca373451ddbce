package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Markdown.printHeadings;
import static io.github.kafkalzw.benchmark.Markdown.printRow;
import static io.github.kafkalzw.benchmark.SystemBenchmark.geometricMean;
import static io.github.kafkalzw.testing.BatchedTopics.logBytes;
import static org.awaitility.Awaitility.await;

import io.github.kafkalzw.batches.BatchSampler;
import io.github.kafkalzw.benchmark.SystemBenchmark.Workload;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.streams.AppConfig;
import io.github.kafkalzw.streams.Direction;
import io.github.kafkalzw.streams.LzwApp;
import io.github.kafkalzw.streams.setup.Inputs;
import io.github.kafkalzw.streams.setup.Routing;
import io.github.kafkalzw.testing.BatchedTopics;
import io.github.kafkalzw.testing.TestBroker;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;

/**
 * The broker's disk for the app's output over that for its input, which a producer has written in
 * zstd batches. One app takes all the inputs, as a backlog, with dictionaries that are frozen.
 */
final class OutputBytes {
  private static final String OUTPUT = "{topic}-lzw";

  /** An output that exists is left without zstd. */
  private record Column(String title, int depth, boolean outputExists) {}

  private static final List<Column> COLUMNS =
      List.of(
          new Column("1 a batch", 1, false),
          new Column("10 a batch", 10, false),
          new Column("100 a batch", 100, false),
          new Column("100, output without zstd", 100, true));

  private final TestBroker broker;
  private final List<Workload> workloads;
  private final Map<String, Object> settings;

  OutputBytes(TestBroker broker, List<Workload> workloads) {
    this.broker = broker;
    this.workloads = workloads;
    this.settings = broker.clientConfig();
    settings.put(LzwConfig.DICTIONARY_LEARN, "off");
    settings.put("application.id", "disk");
  }

  void print() {
    List<List<String>> inputs;
    try (DictionaryStore store = new DictionaryStore(new LzwConfig(settings))) {
      inputs =
          workloads.stream()
              .map(
                  workload ->
                      COLUMNS.stream().map(column -> fill(workload, column, store)).toList())
              .toList();
    }
    runApp(inputs.stream().flatMap(List::stream).toList());

    System.out.println(
        "Disk of the output / disk of the input. A z marks an output that got zstd.\n");
    printHeadings(Stream.concat(Stream.of("Corpus"), COLUMNS.stream().map(Column::title)).toList());
    try (BatchSampler sampler = new BatchSampler(new LzwConfig(settings).client(), 100_000)) {
      for (int row = 0; row < workloads.size(); row++) {
        List<Object> cells = new ArrayList<>(List.of(workloads.get(row).name()));
        for (String input : inputs.get(row)) {
          String type = sampler.sample(Routing.fill(OUTPUT, input)).compressionType();
          cells.add(format(ratio(input)) + (type.equals("zstd") ? " z" : ""));
        }
        printRow(cells);
      }
    }
    List<Object> means = new ArrayList<>(List.of("**geometric mean**"));
    IntStream.range(0, COLUMNS.size())
        .mapToDouble(
            column -> geometricMean(inputs.stream().mapToDouble(row -> ratio(row.get(column)))))
        .forEach(mean -> means.add(format(mean)));
    printRow(means);
    System.out.println();
  }

  private String fill(Workload workload, Column column, DictionaryStore store) {
    String input = broker.createTopic("disk", 1);
    String output = Routing.fill(OUTPUT, input);
    BatchedTopics.produce(
        broker,
        Map.of("compression.type", "zstd", "batch.size", 1_000_000),
        column.depth(),
        BatchedTopics.records(input, workload.records()));
    if (column.outputExists()) {
      TestBroker.get(
          broker.admin().createTopics(List.of(new NewTopic(output, 1, (short) 1))).all());
    }
    store.publishAsCurrent(workload.dictionary(), output);
    return input;
  }

  private void runApp(List<String> inputs) {
    long records = COLUMNS.size() * workloads.stream().mapToLong(w -> w.records().size()).sum();
    AppConfig config =
        new AppConfig(Direction.COMPRESS, new Inputs(inputs, null), OUTPUT, "metrics", settings);
    AtomicLong reported = new AtomicLong();
    try (LzwApp app = new LzwApp(config, report -> reported.addAndGet(report.counts().records()))) {
      app.start();
      await().atMost(TestBroker.PATIENCE).until(() -> reported.get() >= records);
    }
    if (reported.get() != records) {
      throw new IllegalStateException("A transaction was aborted, and its records take disk too.");
    }
  }

  private double ratio(String input) {
    return (double) logBytes(broker, Routing.fill(OUTPUT, input))
        / (double) logBytes(broker, input);
  }

  private static String format(double ratio) {
    return String.format(Locale.ROOT, "%.2f", ratio);
  }
}
