package io.github.kafkalzw.benchmark;

import io.github.kafkalzw.analysis.RecordFile;
import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.cli.shared.Logging;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The whole system on the embedded broker: the app's speed beside a plain copy, and the bytes in
 * the broker's log. Takes a folder of record files, and prints Markdown tables.
 */
public final class SystemBenchmark {
  private static final int BITS = 16;

  /** A dictionary from the first half of a file, and the second half, which it never saw. */
  record Workload(String name, Dictionary dictionary, List<byte[]> records) {}

  private SystemBenchmark() {}

  public static void main(String[] args) throws IOException {
    Logging.configure(false);
    if (args.length != 1 || !Files.isDirectory(Path.of(args[0]))) {
      System.err.println("Give one folder of files that hold a record on each line.");
      System.exit(2);
    }
    List<Workload> workloads = new ArrayList<>();
    try (Stream<Path> files = Files.list(Path.of(args[0]))) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        workloads.add(read(file));
      }
    }
    System.out.printf(
        "Java %s, %d processors, which the broker and its clients share.%n%n",
        Runtime.version(), Runtime.getRuntime().availableProcessors());
    // Gigabytes pass through the broker, so a deleted topic must free its disk at once.
    EmbeddedBroker server = EmbeddedBroker.start(Map.of("log.segment.delete.delay.ms", "0"));
    try (TestBroker broker = TestBroker.on(server)) {
      new LogBytes(broker, workloads).print();
      new AppSpeed(broker).print(workloads);
    }
  }

  static void printHeadings(List<String> headings) {
    printRow(headings);
    System.out.println("|---".repeat(headings.size()) + "|");
  }

  static void printRow(List<?> cells) {
    System.out.println(
        cells.stream().map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
  }

  static double geometricMean(DoubleStream values) {
    return Math.exp(values.map(Math::log).average().orElseThrow());
  }

  private static Workload read(Path file) throws IOException {
    List<byte[]> records = new ArrayList<>();
    try (RecordFile lines = RecordFile.open(file)) {
      for (byte[] record = lines.next(); record != null; record = lines.next()) {
        records.add(record);
      }
    }
    if (records.size() < 2 * LogBytes.DEEPEST_BATCH) {
      throw new IOException(file + " has too few records to fill a batch from its second half.");
    }
    int half = records.size() / 2;
    return new Workload(
        file.getFileName().toString().replaceFirst("\\.[^.]*$", ""),
        DictionaryTrainer.train(records.subList(0, half), BITS),
        records.subList(half, records.size()));
  }
}
