package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Markdown.fixed;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.dictionary.Dictionary;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.openjdk.jmh.runner.RunnerException;

/**
 * For a folder of record files: what a dictionary costs to load, what a second thread gains, and,
 * with the first file's dictionary, the time for a byte as records grow.
 */
public final class ScalingBenchmark {
  private static final int LARGEST = 16 << 20;
  private static final List<Integer> LENGTHS = List.of(100, 10_000, 1 << 20, LARGEST);
  private static final int LOADS = 20;

  private ScalingBenchmark() {}

  public static void main(String[] args) throws IOException, RunnerException {
    if (args.length != 1) {
      System.err.println("Give a folder of files that hold a record on each line.");
      System.exit(2);
    }
    List<Corpus> corpora = Corpus.readFolder(Path.of(args[0]));
    System.out.println("Java " + Runtime.version());
    Markdown.printHeadings(
        List.of(
            "Corpus", "Entries", "Heap, KiB", "in version 2", "Ready in, ms", "Two threads ÷ one"));
    for (Corpus corpus : corpora) {
      printDictionaryCosts(corpus);
    }
    printTimePerByte(corpora.get(0));
  }

  private static void printDictionaryCosts(Corpus corpus) throws IOException, RunnerException {
    byte[] file = Contender.LZW_DICTIONARY.train(corpus.training());
    List<Dictionary> loaded = new ArrayList<>();
    long[] nanos = new long[LOADS];
    for (int i = 0; i < LOADS; i++) {
      long start = System.nanoTime();
      loaded.add(loadForBothDirections(file));
      nanos[i] = System.nanoTime() - start;
    }
    Arrays.sort(nanos);
    try (Timing timing = new Timing(Contender.LZW_DICTIONARY, file, corpus.measured())) {
      double one = timing.compression(2, 1);
      double two = timing.compression(2, 2);
      Markdown.printRow(
          List.of(
              corpus.name(),
              fixed(loaded.get(0).entries(), 0),
              fixed(heapKib(file), 0),
              fixed(heapKib(Contender.LZW_VERSION_2.train(corpus.training())), 0),
              fixed(nanos[LOADS / 2] / 1e6, 1),
              fixed(two / one, 2)));
    }
  }

  static double heapKib(byte[] file) {
    long before = heapInUse();
    List<Dictionary> loaded =
        IntStream.range(0, LOADS).mapToObj(i -> loadForBothDirections(file)).toList();
    try {
      return (heapInUse() - before) / 1024.0 / LOADS;
    } finally {
      Reference.reachabilityFence(loaded);
    }
  }

  private static Dictionary loadForBothDirections(byte[] file) {
    Dictionary dictionary = Dictionary.parse(file);
    byte[] codes = new byte[1024];
    int end = dictionary.encode(new byte[8], codes, 0, 512);
    dictionary.decode(codes, 0, end, 8);
    return dictionary;
  }

  private static long heapInUse() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  private static void printTimePerByte(Corpus corpus) throws IOException, RunnerException {
    List<String> headings = new ArrayList<>(List.of("ns a byte, to compress / decompress", "Mode"));
    LENGTHS.forEach(length -> headings.add(fixed(length, 0) + " bytes"));
    Markdown.printHeadings(headings);
    for (Contender contender : List.of(Contender.LZW_DICTIONARY, Contender.LZW_RECORD)) {
      byte[] dictionary = contender.train(corpus.training());
      for (Map.Entry<String, byte[]> input : inputs(corpus).entrySet()) {
        List<String> cells = new ArrayList<>(List.of(input.getKey(), contender.label));
        for (int length : LENGTHS) {
          try (Timing timing = new Timing(contender, dictionary, cut(input.getValue(), length))) {
            cells.add(
                fixed(1000 / timing.compression(1, 1), 1)
                    + " / "
                    + fixed(1000 / timing.decompression(1), 1));
          }
        }
        Markdown.printRow(cells);
      }
    }
  }

  private static Map<String, byte[]> inputs(Corpus corpus) {
    Random random = new Random(1);
    byte[] noise = new byte[LARGEST];
    random.nextBytes(noise);
    List<byte[]> greekWords =
        IntStream.range(0, 2000)
            .mapToObj(i -> random.ints(2 + random.nextInt(8), 'α', 'ω').toArray())
            .map(letters -> (new String(letters, 0, letters.length) + "·").getBytes(UTF_8))
            .toList();
    Map<String, byte[]> inputs = new LinkedHashMap<>();
    inputs.put(corpus.name() + "'s text", joinAtRandom(corpus.measured(), random));
    inputs.put("a run of one byte", "a".repeat(LARGEST).getBytes(UTF_8));
    inputs.put("random bytes", noise);
    inputs.put("words of Greek letters", joinAtRandom(greekWords, random));
    return inputs;
  }

  private static byte[] joinAtRandom(List<byte[]> pieces, Random random) {
    byte[] text = new byte[LARGEST];
    for (int end = 0; end < text.length; ) {
      byte[] piece = pieces.get(random.nextInt(pieces.size()));
      System.arraycopy(piece, 0, text, end, Math.min(piece.length, text.length - end));
      end += piece.length;
    }
    return text;
  }

  /** A megabyte of records at least, so that the processor cannot learn them by heart. */
  private static List<byte[]> cut(byte[] text, int length) {
    return IntStream.range(0, Math.max(1, (1 << 20) / length))
        .mapToObj(i -> Arrays.copyOfRange(text, i * length, (i + 1) * length))
        .toList();
  }
}
