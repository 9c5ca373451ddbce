package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Contender.LZW_DICTIONARY;
import static io.github.kafkalzw.benchmark.Contender.LZW_VERSION_2;
import static io.github.kafkalzw.benchmark.Contender.PEER;
import static io.github.kafkalzw.benchmark.Markdown.fixed;
import static io.github.kafkalzw.benchmark.SystemBenchmark.geometricMean;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The speed of the contenders on every record file of a folder. They take turns in this JVM, so
 * that the host's noise hits all alike, and each one's best pass counts. Contenders named after the
 * folder are the only ones run, beside the peer.
 */
public final class RecordBenchmark {
  private static final int ROUNDS = 30;
  private static final int TRAINING_ROUNDS = 3;

  /** The first brings the contender's tables back into the processor's cache. */
  private static final int PASSES_A_TURN = 2;

  /** These get every turn. The others, some of them slow, get one turn in so many. */
  private static final Set<Contender> MAIN =
      EnumSet.of(LZW_DICTIONARY, LZW_VERSION_2, PEER, Contender.RELEASED);

  private static final int ROUNDS_PER_OTHER_TURN = 3;

  private record Row(
      String corpus, Pass compression, Pass decompression, double trainingMillis, int fileBytes) {}

  private RecordBenchmark() {}

  public static void main(String[] args) throws IOException {
    if (args.length == 0) {
      System.err.println("Give a folder of files that hold a record on each line.");
      System.exit(2);
    }
    Set<Contender> contenders = EnumSet.of(PEER);
    Arrays.stream(args).skip(1).map(Contender::valueOf).forEach(contenders::add);
    if (args.length == 1) {
      contenders.addAll(Contender.builtIn());
      // It would take longer than all the others together.
      contenders.remove(Contender.ZSTD_DICTIONARY_19);
    }
    List<Corpus> corpora = Corpus.readFolder(Path.of(args[0]));
    Map<Contender, List<Row>> rows = new EnumMap<>(Contender.class);
    List<Timing> timings = new ArrayList<>();
    for (Corpus corpus : corpora) {
      prepare(corpus, contenders, rows, timings);
    }
    for (int round = 1; round <= ROUNDS; round++) {
      for (int corpus = 0; corpus < corpora.size(); corpus++) {
        takeTurns(rows, round, corpus, Row::compression);
        takeTurns(rows, round, corpus, Row::decompression);
      }
    }
    for (Timing timing : timings) {
      timing.close();
    }
    System.out.println("Java " + Runtime.version());
    printRows(rows, corpora.size());
    printMeans(rows);
  }

  private static void prepare(
      Corpus corpus, Set<Contender> contenders, Map<Contender, List<Row>> rows, List<Timing> opened)
      throws IOException {
    Map<Contender, byte[]> files = new EnumMap<>(Contender.class);
    Map<Contender, Double> millis = new EnumMap<>(Contender.class);
    for (int round = 0; round < TRAINING_ROUNDS; round++) {
      for (Contender trainer : contenders.stream().map(Contender::trainer).distinct().toList()) {
        long start = Pass.processorNanos();
        files.put(trainer, trainer.train(corpus.training()));
        millis.merge(trainer, (Pass.processorNanos() - start) / 1e6, Math::min);
      }
    }
    for (Contender contender : contenders) {
      byte[] file = files.get(contender.trainer());
      Timing timing = new Timing(contender, file, corpus.measured());
      opened.add(timing);
      boolean trains = file.length > 0 && contender.trainer() == contender;
      rows.computeIfAbsent(contender, key -> new ArrayList<>())
          .add(
              new Row(
                  corpus.name(),
                  timing.compressionPass(),
                  timing.decompressionPass(),
                  trains ? millis.get(contender) : 0,
                  trains ? file.length : 0));
    }
  }

  private static void takeTurns(
      Map<Contender, List<Row>> rows, int round, int corpus, Function<Row, Pass> direction) {
    rows.forEach(
        (contender, own) -> {
          if (MAIN.contains(contender) || round % ROUNDS_PER_OTHER_TURN == 0) {
            IntStream.range(0, PASSES_A_TURN).forEach(i -> direction.apply(own.get(corpus)).run());
          }
        });
  }

  private static void printRows(Map<Contender, List<Row>> rows, int corpora) {
    Markdown.printHeadings(
        List.of(
            "Corpus",
            "Codec",
            "Compress, MB/s",
            "Decompress, MB/s",
            "Bytes allocated to compress",
            "to decompress",
            "Training, ms",
            "Dictionary, KiB"));
    for (int corpus = 0; corpus < corpora; corpus++) {
      for (Contender contender : rows.keySet()) {
        Row row = rows.get(contender).get(corpus);
        Markdown.printRow(
            List.of(
                row.corpus(),
                contender.label,
                fixed(row.compression().megabytesPerSecond(), 0),
                fixed(row.decompression().megabytesPerSecond(), 0),
                fixed(row.compression().bytesAllocatedPerCall(), 0),
                fixed(row.decompression().bytesAllocatedPerCall(), 0),
                row.fileBytes() == 0 ? "" : fixed(row.trainingMillis(), 0),
                row.fileBytes() == 0 ? "" : fixed(row.fileBytes() / 1024.0, 0)));
      }
    }
  }

  private static void printMeans(Map<Contender, List<Row>> rows) {
    Markdown.printHeadings(
        List.of(
            "Codec",
            "Compression",
            "worst corpus",
            "Decompression",
            "worst corpus",
            "Training time"));
    List<Row> peer = rows.get(PEER);
    rows.forEach(
        (contender, own) -> {
          if (contender != PEER) {
            printMean(contender.label, own, peer);
          }
        });
    if (rows.containsKey(LZW_DICTIONARY) && rows.containsKey(LZW_VERSION_2)) {
      printMean("version 2 ÷ version 1", rows.get(LZW_VERSION_2), rows.get(LZW_DICTIONARY));
    }
    if (rows.containsKey(LZW_DICTIONARY) && rows.containsKey(Contender.RELEASED)) {
      printMean("this build ÷ 1.1.0", rows.get(LZW_DICTIONARY), rows.get(Contender.RELEASED));
    }
  }

  private static void printMean(String label, List<Row> own, List<Row> peer) {
    List<String> cells = new ArrayList<>(List.of(label));
    for (Function<Row, Pass> direction :
        List.<Function<Row, Pass>>of(Row::compression, Row::decompression)) {
      ToDoubleFunction<Row> speed = row -> direction.apply(row).megabytesPerSecond();
      cells.add(times(geometricMean(relative(own, peer, speed))));
      cells.add(times(relative(own, peer, speed).min().orElseThrow()));
    }
    boolean train = own.get(0).fileBytes() > 0 && peer.get(0).fileBytes() > 0;
    cells.add(train ? times(geometricMean(relative(own, peer, Row::trainingMillis))) : "");
    Markdown.printRow(cells);
  }

  private static DoubleStream relative(
      List<Row> own, List<Row> peer, ToDoubleFunction<Row> figure) {
    return IntStream.range(0, own.size())
        .mapToDouble(i -> figure.applyAsDouble(own.get(i)) / figure.applyAsDouble(peer.get(i)));
  }

  private static String times(double factor) {
    return fixed(factor, 2) + "×";
  }
}
