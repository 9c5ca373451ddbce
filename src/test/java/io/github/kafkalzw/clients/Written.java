package io.github.kafkalzw.clients;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.spec.CodeStream;
import io.github.kafkalzw.spec.PlainDictionary;
import io.github.kafkalzw.spec.RandomDictionary;
import io.github.kafkalzw.testing.SampleRecords;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * What Java writes, with trained dictionaries and those of odd shapes, for other writers to match.
 * It adds to the folder {@code dictionaries}, and writes {@code written.txt}, whose columns are a
 * case, the dictionary's file name, whether there is a checksum, the record and the value.
 */
final class Written {
  private static final int ODD_DICTIONARIES = 12;
  private static final int RECORDS_EACH = 12;

  private final Random random = new Random(2);
  private final Table table = new Table();

  void write(Path folder) throws IOException {
    Path files = Files.createDirectories(folder.resolve("dictionaries"));
    List<byte[]> mixed = new ArrayList<>(SampleRecords.orders(100, 7));
    mixed.addAll(SampleRecords.pumpLogs(5, 7));
    mixed.addAll(batches(5));
    mixed.add(joined(SampleRecords.pumpLogs(1_500, 7)));
    for (int length : List.of(1, 7, 8, 9, 300, 70_000)) {
      byte[] noise = new byte[length];
      mixed.add(noise.clone());
      random.nextBytes(noise);
      noise[0] = (byte) 0x81;
      mixed.add(noise);
    }
    add(files, "orders", DictionaryTrainer.train(SampleRecords.orders(2_000, 1), 16), mixed);
    var version2 = TrainingOptions.of(16).withVersion(2);
    add(
        files,
        "contexts",
        DictionaryTrainer.train(SampleRecords.orders(5_000, 1), version2),
        mixed);
    add(files, "batches", DictionaryTrainer.train(batches(200), 16), mixed);

    for (int number = 0; number < ODD_DICTIONARIES; number++) {
      byte[] file = RandomDictionary.file(random, 1_500);
      var plain = new PlainDictionary(file);
      List<byte[]> records = new ArrayList<>();
      while (records.size() < RECORDS_EACH) {
        records.add(CodeStream.random(plain, random, random.nextInt(30)).record());
      }
      add(files, "odd-" + number, Dictionary.parse(file), records);
    }
    table.write(folder.resolve("written.txt"));
  }

  /** Records in which text recurs that no other record has, so that repeats pay. */
  private List<byte[]> batches(int count) {
    List<byte[]> batches = new ArrayList<>();
    while (batches.size() < count) {
      byte[] tag = new byte[24];
      random.nextBytes(tag);
      List<byte[]> orders = SampleRecords.orders(4, random.nextLong());
      batches.add(joined(orders.stream().map(order -> joined(List.of(order, tag))).toList()));
    }
    return batches;
  }

  private void add(Path files, String name, Dictionary dictionary, List<byte[]> records)
      throws IOException {
    String file = name + ".lzwd";
    Files.write(files.resolve(file), dictionary.toBytes());
    for (int number = 0; number < records.size(); number++) {
      boolean checksum = random.nextInt(4) == 0;
      byte[] record = records.get(number);
      byte[] value = new FrameWriter(16, checksum, 1 << 24).write(record, dictionary);
      table.add(
          name + ", record " + number, file, "" + checksum, Table.cell(record), Table.cell(value));
    }
  }

  private static byte[] joined(List<byte[]> parts) {
    var all = new ByteArrayOutputStream();
    parts.forEach(all::writeBytes);
    return all.toByteArray();
  }
}
