package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Contender.LZW_BEST;
import static io.github.kafkalzw.benchmark.Contender.LZW_DICTIONARY;
import static io.github.kafkalzw.benchmark.Contender.PEER;
import static io.github.kafkalzw.benchmark.Markdown.fixed;
import static io.github.kafkalzw.benchmark.SystemBenchmark.geometricMean;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Compression ratios on every record file of a folder. Nothing is timed, so they repeat exactly.
 */
public final class RatioBenchmark {
  private static final List<Integer> DISTANCES = List.of(0, 400);
  private static final List<Integer> OTHER_DISTANCES = List.of(30, 3_000);

  private RatioBenchmark() {}

  public static void main(String[] args) throws IOException {
    if (args.length != 1) {
      System.err.println("Give a folder of files that hold a record on each line.");
      System.exit(2);
    }
    List<Corpus> corpora = Corpus.readFolder(Path.of(args[0]));
    printSelfTaught(corpora);
    printEveryContender(corpora);
    for (BinaryFormat format : BinaryFormat.values()) {
      printBinary(corpora, format);
    }
  }

  private static void printSelfTaught(List<Corpus> corpora) throws IOException {
    Map<String, List<Double>> rows = new LinkedHashMap<>();
    Map<String, List<Double>> otherRows = new LinkedHashMap<>();
    for (Corpus corpus : corpora) {
      List<byte[]> files =
          List.of(
              PEER.train(corpus.training()),
              SelfTaught.dictionary(corpus.training(), 1),
              SelfTaught.dictionary(corpus.training(), 2));
      rows.put(corpus.name(), ratiosAfter(DISTANCES, files, corpus));
      otherRows.put(corpus.name(), ratiosAfter(OTHER_DISTANCES, files, corpus));
    }
    print(headingsAfter(DISTANCES), rows, column -> column / 3 * 3);
    print(headingsAfter(OTHER_DISTANCES), otherRows, column -> column / 3 * 3);
  }

  /** The files are the peer's, and ours of each version. */
  private static List<Double> ratiosAfter(List<Integer> days, List<byte[]> files, Corpus corpus)
      throws IOException {
    List<Double> row = new ArrayList<>();
    for (int distance : days) {
      List<byte[]> records = Later.by(distance, corpus.measured());
      for (int i = 0; i < files.size(); i++) {
        row.add(ratio(i == 0 ? PEER : LZW_DICTIONARY, files.get(i), records));
      }
    }
    return row;
  }

  private static List<String> headingsAfter(List<Integer> days) {
    List<String> headings = new ArrayList<>(List.of("Corpus"));
    for (int distance : days) {
      String when = distance == 0 ? "At once" : fixed(distance, 0) + " days later";
      headings.addAll(List.of(when + ": peer", "version 1", "version 2"));
    }
    return headings;
  }

  private static void printEveryContender(List<Corpus> corpora) throws IOException {
    List<Contender> contenders = Contender.builtIn();
    Map<String, List<Double>> rows = new LinkedHashMap<>();
    for (Corpus corpus : corpora) {
      rows.put(corpus.name(), ratios(contenders, corpus.training(), corpus.measured()));
    }
    print(headings("Corpus", contenders), rows, column -> contenders.indexOf(PEER));
  }

  private static void printBinary(List<Corpus> corpora, BinaryFormat format) throws IOException {
    List<Contender> contenders = List.of(PEER, LZW_DICTIONARY, LZW_BEST, Contender.LZW_VERSION_2);
    Map<String, List<Double>> rows = new LinkedHashMap<>();
    for (Corpus corpus : corpora) {
      Optional<Table> table = Table.of(corpus);
      if (table.isPresent()) {
        List<byte[]> training = format.encode(table.get(), corpus.training());
        List<byte[]> measured = format.encode(table.get(), corpus.measured());
        rows.put(
            corpus.name() + ", " + fixed(Timing.meanBytes(measured), 0) + " bytes",
            ratios(contenders, training, measured));
      }
    }
    if (!rows.isEmpty()) {
      print(headings(format.label, contenders), rows, column -> 0);
    }
  }

  private static List<Double> ratios(
      List<Contender> contenders, List<byte[]> training, List<byte[]> measured) throws IOException {
    List<Double> ratios = new ArrayList<>();
    Map<Contender, byte[]> files = new EnumMap<>(Contender.class);
    for (Contender contender : contenders) {
      byte[] file = files.computeIfAbsent(contender.trainer(), trainer -> trainer.train(training));
      ratios.add(ratio(contender, file, measured));
    }
    return ratios;
  }

  private static double ratio(Contender contender, byte[] dictionary, List<byte[]> records)
      throws IOException {
    try (Timing timing = new Timing(contender, dictionary, records)) {
      return timing.ratio();
    }
  }

  private static List<String> headings(String first, List<Contender> contenders) {
    List<String> headings = new ArrayList<>(List.of(first));
    contenders.forEach(contender -> headings.add(contender.label));
    return headings;
  }

  /** {@code peerOf} gives the column by which another's mean is divided. */
  private static void print(
      List<String> headings, Map<String, List<Double>> rows, IntUnaryOperator peerOf) {
    int columns = headings.size() - 1;
    Markdown.printHeadings(headings);
    rows.forEach((name, row) -> printRow(name, columns, column -> fixed(row.get(column), 2)));
    printRow(
        "**geometric mean ÷ peer**",
        columns,
        column -> {
          int peer = peerOf.applyAsInt(column);
          double mean =
              geometricMean(rows.values().stream().mapToDouble(r -> r.get(column) / r.get(peer)));
          return column == peer ? "" : "**" + fixed(mean, 2) + "×**";
        });
  }

  private static void printRow(String name, int columns, IntFunction<String> cell) {
    List<String> cells = new ArrayList<>(List.of(name));
    IntStream.range(0, columns).mapToObj(cell).forEach(cells::add);
    Markdown.printRow(cells);
  }
}
