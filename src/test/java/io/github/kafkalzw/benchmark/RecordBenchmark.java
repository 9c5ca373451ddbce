package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Markdown.fixed;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.openjdk.jmh.runner.RunnerException;

/**
 * Every contender on every record file of a folder. Contenders named after the folder are the only
 * ones run, beside the peer.
 */
public final class RecordBenchmark {
  private static final Contender PEER = Contender.ZSTD_DICTIONARY_3;
  private static final int TRAININGS = 3;

  private record Row(
      double ratio, Timing.Speed compression, Timing.Speed decompression, double trainingMillis) {}

  private RecordBenchmark() {}

  public static void main(String[] args) throws IOException, RunnerException {
    if (args.length == 0) {
      System.err.println("Give a folder of files that hold a record on each line.");
      System.exit(2);
    }
    List<String> named = Arrays.asList(args).subList(1, args.length);
    Map<Contender, List<Row>> rows = new EnumMap<>(Contender.class);
    rows.put(PEER, new ArrayList<>());
    (named.isEmpty() ? Arrays.stream(Contender.values()) : named.stream().map(Contender::valueOf))
        .forEach(contender -> rows.put(contender, new ArrayList<>()));

    System.out.println("Java " + Runtime.version());
    Markdown.printHeadings(
        List.of(
            "Corpus",
            "Codec",
            "Ratio",
            "Compress, MB/s",
            "Decompress, MB/s",
            "Bytes allocated to compress",
            "to decompress",
            "Training, ms",
            "Dictionary, KiB"));
    for (Corpus corpus : Corpus.readFolder(Path.of(args[0]))) {
      for (Map.Entry<Contender, List<Row>> entry : rows.entrySet()) {
        entry.getValue().add(measure(corpus, entry.getKey()));
      }
    }
    rows.forEach((contender, own) -> printMeans(contender, own, rows.get(PEER)));
  }

  private static Row measure(Corpus corpus, Contender contender)
      throws IOException, RunnerException {
    byte[] dictionary = {};
    double trainingMillis = Double.MAX_VALUE;
    for (int i = 0; i < TRAININGS; i++) {
      long start = System.nanoTime();
      dictionary = contender.train(corpus.training());
      trainingMillis = Math.min(trainingMillis, (System.nanoTime() - start) / 1e6);
    }
    // The JIT's choices differ from one JVM to the next, so the two that matter most get three.
    int forks = contender == Contender.LZW_DICTIONARY || contender == PEER ? 3 : 1;
    try (Timing timing = new Timing(contender, dictionary, corpus.measured())) {
      Row row =
          new Row(
              timing.ratio(),
              timing.compression(forks, 1),
              timing.decompression(forks),
              dictionary.length == 0 ? 0 : trainingMillis);
      Markdown.printRow(
          List.of(
              corpus.name(),
              contender.label,
              fixed(row.ratio(), 2),
              row.compression().withError(),
              row.decompression().withError(),
              fixed(row.compression().bytesAllocated(), 0),
              fixed(row.decompression().bytesAllocated(), 0),
              dictionary.length == 0 ? "" : fixed(trainingMillis, 0),
              dictionary.length == 0 ? "" : fixed(dictionary.length / 1024.0, 0)));
      return row;
    }
  }

  private static void printMeans(Contender contender, List<Row> own, List<Row> peer) {
    Markdown.printRow(
        List.of(
            "geometric mean ÷ " + PEER.label,
            contender.label,
            meanRatio(own, peer, Row::ratio),
            meanRatio(own, peer, row -> row.compression().megabytesPerSecond()),
            meanRatio(own, peer, row -> row.decompression().megabytesPerSecond()),
            "",
            "",
            own.get(0).trainingMillis() == 0 ? "" : meanRatio(own, peer, Row::trainingMillis),
            ""));
  }

  private static String meanRatio(List<Row> own, List<Row> peer, ToDoubleFunction<Row> figure) {
    return fixed(
            SystemBenchmark.geometricMean(
                IntStream.range(0, own.size())
                    .mapToDouble(
                        i -> figure.applyAsDouble(own.get(i)) / figure.applyAsDouble(peer.get(i)))),
            2)
        + "×";
  }
}
