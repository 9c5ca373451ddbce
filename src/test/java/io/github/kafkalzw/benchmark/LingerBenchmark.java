package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Markdown.fixed;
import static io.github.kafkalzw.benchmark.Markdown.printHeadings;
import static io.github.kafkalzw.benchmark.Markdown.printRow;
import static io.github.kafkalzw.testing.PacedProducers.framed;
import static io.github.kafkalzw.testing.PacedProducers.plain;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.cli.shared.Logging;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.testing.PacedProducers;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Bytes of disk for a record, as real producers write it at each rate and {@code linger.ms}. Takes
 * one file of records, which it also writes as Avro if it is JSON or CSV.
 */
public final class LingerBenchmark {
  private static final List<Integer> RATES = List.of(20, 200, 2_000);
  private static final List<Integer> LINGERS_MS = List.of(5, 100, 1_000);
  private static final int MAX_SECONDS = 60;

  /** Rows run side by side up to this rate in all, since a busy broker makes batches deeper. */
  private static final int MAX_RATE_OF_ROWS = 600;

  private record Workload(String name, Path dictionary, List<byte[]> records) {}

  private record Row(Workload workload, int lingerMs) {
    List<Map<String, Object>> settings() {
      return List.of(
          plain(lingerMs, "none"),
          plain(lingerMs, "zstd"),
          framed(lingerMs, "none", workload.dictionary()),
          framed(lingerMs, "zstd", workload.dictionary()));
    }
  }

  private LingerBenchmark() {}

  public static void main(String[] args) throws IOException {
    Logging.configure(false);
    if (args.length != 1 || !Files.isRegularFile(Path.of(args[0]))) {
      System.err.println("Give one file that holds a record on each line.");
      System.exit(2);
    }
    Corpus corpus = Corpus.read(Path.of(args[0]));
    List<Workload> workloads = new ArrayList<>();
    workloads.add(train(corpus.name(), corpus.training(), corpus.measured()));
    Optional<Table> table = Table.of(corpus);
    if (table.isPresent()) {
      workloads.add(
          train(
              "as Avro",
              BinaryFormat.AVRO.encode(table.get(), corpus.training()),
              BinaryFormat.AVRO.encode(table.get(), corpus.measured())));
    }
    printHeadings(
        List.of("Records", "A second", "`linger.ms`", "none", "zstd", "LZW", "LZW + zstd"));
    try (TestBroker broker = TestBroker.on(EmbeddedBroker.start())) {
      for (int rate : RATES) {
        List<Row> rows = new ArrayList<>();
        workloads.forEach(each -> LINGERS_MS.forEach(linger -> rows.add(new Row(each, linger))));
        int together = Math.max(1, MAX_RATE_OF_ROWS / rate);
        for (int first = 0; first < rows.size(); first += together) {
          measure(broker, rows.subList(first, Math.min(rows.size(), first + together)), rate);
        }
      }
    }
  }

  private static void measure(TestBroker broker, List<Row> rows, int rate) {
    try (PacedProducers producers = new PacedProducers(broker)) {
      List<List<String>> topics = new ArrayList<>();
      for (Row row : rows) {
        topics.add(
            row.settings().stream()
                .map(settings -> producers.add(settings, 1, false, row.workload().records()))
                .toList());
      }
      topics.forEach(row -> row.forEach(producers::warmUp));
      int records = Math.min(MAX_SECONDS * rate, rows.get(0).workload().records().size());
      double reached = producers.send(records, rate);
      for (int i = 0; i < rows.size(); i++) {
        Row row = rows.get(i);
        List<String> cells = new ArrayList<>(List.of(row.workload().name()));
        cells.add(fixed(rate, 0) + (reached < 0.9 * rate ? ", missed: " + fixed(reached, 0) : ""));
        cells.add(fixed(row.lingerMs(), 0));
        topics.get(i).forEach(topic -> cells.add(fixed(producers.bytesPerRecord(topic), 0)));
        printRow(cells);
      }
    }
  }

  private static Workload train(String name, List<byte[]> training, List<byte[]> measured)
      throws IOException {
    Path file = Files.createTempFile("linger", ".lzwd");
    file.toFile().deleteOnExit();
    Files.write(file, DictionaryTrainer.train(training, 16).toBytes());
    return new Workload(name, file, measured);
  }
}
