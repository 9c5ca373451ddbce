package io.github.kafkalzw.benchmark;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * One contender on some records: checks that they come back, and times it, with JMH in new JVMs or
 * as a {@link Pass} in this one.
 */
final class Timing implements AutoCloseable {
  private static final TimeValue ITERATION = TimeValue.milliseconds(200);

  private final Contender contender;
  private final Contender.Codec codec;
  private final List<byte[]> records;
  private final List<byte[]> values;
  private final Path dictionaryFile = Files.createTempFile("benchmark", ".dictionary");
  private final Path inputFile = Files.createTempFile("benchmark", ".inputs");

  Timing(Contender contender, byte[] dictionary, List<byte[]> records) throws IOException {
    this.contender = contender;
    this.records = records;
    codec = contender.open(Files.write(dictionaryFile, dictionary));
    values = records.stream().map(codec.compress()).toList();
    for (int i = 0; i < records.size(); i++) {
      if (!Arrays.equals(records.get(i), codec.decompress().apply(values.get(i)))) {
        throw new IllegalStateException(contender.label + " changed record " + i);
      }
    }
  }

  double ratio() {
    return meanBytes(records) / meanBytes(values);
  }

  Pass compressionPass() {
    return new Pass(codec.compress(), records, meanBytes(records));
  }

  Pass decompressionPass() {
    return new Pass(codec.decompress(), values, meanBytes(records));
  }

  /** In MB/s of original bytes. */
  double compression(int forks, int threads) throws IOException, RunnerException {
    return run(true, forks, threads);
  }

  double decompression(int forks) throws IOException, RunnerException {
    return run(false, forks, 1);
  }

  @Override
  public void close() throws IOException {
    Files.delete(dictionaryFile);
    Files.delete(inputFile);
  }

  static byte[][] readInputs(Path file) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(Files.readAllBytes(file));
    byte[][] inputs = new byte[in.getInt()][];
    for (int i = 0; i < inputs.length; i++) {
      inputs[i] = new byte[in.getInt()];
      in.get(inputs[i]);
    }
    return inputs;
  }

  private void writeInputs(List<byte[]> inputs) throws IOException {
    try (var out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(inputFile)))) {
      out.writeInt(inputs.size());
      for (byte[] input : inputs) {
        out.writeInt(input.length);
        out.write(input);
      }
    }
  }

  private double run(boolean compress, int forks, int threads) throws IOException, RunnerException {
    writeInputs(compress ? records : values);
    OptionsBuilder options = new OptionsBuilder();
    options
        .include(SerdeCalls.class.getName())
        .param("contender", contender.name())
        .param("compress", String.valueOf(compress))
        .param("dictionaryFile", dictionaryFile.toString())
        .param("inputFile", inputFile.toString())
        .forks(forks)
        .threads(threads)
        .jvmArgs(
            "-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch", "--enable-native-access=ALL-UNNAMED")
        .warmupIterations(4)
        .warmupTime(ITERATION)
        .measurementIterations(forks > 1 ? 4 : 2)
        .measurementTime(ITERATION)
        .shouldFailOnError(true)
        .verbosity(VerboseMode.SILENT);
    RunResult run = new Runner(options.build()).runSingle();
    return run.getPrimaryResult().getScore() * meanBytes(records) / 1e6;
  }

  static double meanBytes(List<byte[]> arrays) {
    return arrays.stream().mapToInt(array -> array.length).average().orElseThrow();
  }
}
