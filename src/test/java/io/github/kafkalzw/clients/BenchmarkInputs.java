package io.github.kafkalzw.clients;

import com.github.luben.zstd.ZstdCompressCtx;
import io.github.kafkalzw.analysis.ZstdWithDictionary;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.records.RecordFile;
import io.github.kafkalzw.records.RecordFormat;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Makes a folder for each corpus, for the other languages' benchmarks: two dictionaries trained on
 * its first half, and its second half as it is and under each. Each value follows its length, in
 * four bytes.
 */
public final class BenchmarkInputs {
  private static final int ZSTD_LEVEL = 3;

  private BenchmarkInputs() {}

  /** Takes the folder of corpora, the folder to fill, and the version of dictionary to ask for. */
  public static void main(String[] args) throws IOException {
    try (Stream<Path> files = Files.list(Path.of(args[0]))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String name = file.getFileName().toString().replaceFirst("\\.[^.]*$", "");
        prepare(
            read(file), Files.createDirectories(Path.of(args[1], name)), Integer.parseInt(args[2]));
      }
    }
  }

  private static void prepare(List<byte[]> records, Path folder, int version) throws IOException {
    List<byte[]> training = records.subList(0, records.size() / 2);
    List<byte[]> measured = records.subList(training.size(), records.size());
    write(folder.resolve("records"), measured, record -> record);

    Dictionary dictionary =
        DictionaryTrainer.train(training, TrainingOptions.of(16).withVersion(version));
    var writer = new FrameWriter(16, false, FrameWriter.MAX_LIMIT);
    Files.write(folder.resolve("lzw.dictionary"), dictionary.toBytes());
    write(folder.resolve("lzw"), measured, record -> writer.write(record, dictionary));

    // With the magic number, without which most bindings read no frame.
    byte[] zstdDictionary = ZstdWithDictionary.train(training, ZSTD_LEVEL);
    Files.write(folder.resolve("zstd.dictionary"), zstdDictionary);
    try (var zstd = new ZstdCompressCtx()) {
      zstd.setLevel(ZSTD_LEVEL).setChecksum(false).loadDict(zstdDictionary);
      write(folder.resolve("zstd"), measured, zstd::compress);
    }
  }

  private static List<byte[]> read(Path file) throws IOException {
    List<byte[]> records = new ArrayList<>();
    try (RecordFile lines = RecordFile.open(file, RecordFormat.LINES)) {
      for (byte[] record = lines.next(); record != null; record = lines.next()) {
        records.add(record);
      }
    }
    return records;
  }

  private static void write(Path file, List<byte[]> records, UnaryOperator<byte[]> codec)
      throws IOException {
    try (var out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      for (byte[] record : records) {
        byte[] value = codec.apply(record);
        out.writeInt(value.length);
        out.write(value);
      }
    }
  }
}
