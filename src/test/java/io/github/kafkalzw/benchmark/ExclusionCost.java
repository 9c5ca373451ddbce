package io.github.kafkalzw.benchmark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.testing.Corpora;
import io.github.kafkalzw.testing.SampleRecords;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The ratio that is lost by keeping text out, against a dictionary that learns all. It trains on
 * the first half of the records, and measures on the second.
 */
public final class ExclusionCost {
  private static final int BITS = 16;
  private static final String FIRST_NAMES =
      "James Mary Robert Patricia John Jennifer Michael Linda David Elizabeth William Barbara"
          + " Richard Susan Joseph Jessica Thomas Sarah Charles Karen Daniel Lisa Matthew Nancy"
          + " Anthony Betty Mark Sandra Donald Margaret Steven Ashley Andrew Kimberly Paul Emily"
          + " Joshua Donna Kenneth Michelle Kevin Carol Brian Amanda George Melissa Timothy Deborah";
  private static final String LAST_NAMES =
      "Smith Johnson Williams Brown Jones Garcia Miller Davis Rodriguez Martinez Hernandez Lopez"
          + " Gonzalez Wilson Anderson Taylor Moore Jackson Martin Lee Perez Thompson White Harris"
          + " Sanchez Clark Ramirez Lewis Robinson Walker Young Allen King Wright Scott Torres"
          + " Nguyen Hill Flores Green Adams Nelson Baker Hall Rivera Campbell Mitchell Carter";

  private ExclusionCost() {}

  public static void main(String[] args) {
    kept("orders: no setting", orders(2_000), Exclusion.ADDRESSES);
    kept("orders: name", orders(2_000), new Exclusion(Set.of("name"), ""));
    kept("orders: name,email", orders(2_000), new Exclusion(Set.of("name", "email"), ""));
    kept("orders: name,street", orders(2_000), new Exclusion(Set.of("name", "street"), ""));
    kept("orders of 20 customers: name", orders(20), new Exclusion(Set.of("name"), ""));
    List<Path> corpora = Corpora.list("records");
    double sum = 0;
    for (Path corpus : corpora) {
      String name = corpus.getFileName().toString();
      sum += kept(name, Corpora.records(name), Exclusion.ADDRESSES);
    }
    System.out.printf(
        Locale.ROOT, "Mean of the corpora: %.2f%% kept%n", 100 * sum / corpora.size());
  }

  /** Few and common names are the dear case, since a dictionary would have learned them well. */
  private static List<byte[]> orders(int customers) {
    Random random = new Random(1);
    List<String> fields = Stream.generate(() -> customer(random)).limit(customers).toList();
    return SampleRecords.orders(30_000, 2).stream()
        .map(order -> new String(order, UTF_8))
        .map(order -> order.replaceFirst("\"id\":\\d+", fields.get(random.nextInt(customers))))
        .map(order -> order.getBytes(UTF_8))
        .toList();
  }

  private static String customer(Random random) {
    String name = pick(FIRST_NAMES, random) + " " + pick(LAST_NAMES, random);
    return "\"name\":\"%s\",\"email\":\"%s%d@example.com\",\"street\":\"%d %s Road\""
        .formatted(
            name,
            name.toLowerCase(Locale.ROOT).replace(' ', '.'),
            random.nextInt(100),
            1 + random.nextInt(300),
            pick(LAST_NAMES, random));
  }

  private static String pick(String words, Random random) {
    String[] choices = words.split(" ", -1);
    return choices[random.nextInt(choices.length)];
  }

  private static double kept(String name, List<byte[]> records, Exclusion exclusion) {
    List<byte[]> training = records.subList(0, records.size() / 2);
    List<byte[]> measured = records.subList(records.size() / 2, records.size());
    double before = ratio(DictionaryTrainer.train(disguised(training), BITS), disguised(measured));
    double after =
        ratio(DictionaryTrainer.train(training, new TrainingOptions(BITS, exclusion, 1)), measured);
    System.out.printf(
        Locale.ROOT, "%-28s %6.2f %6.2f %7.2f%% kept%n", name, before, after, 100 * after / before);
    return after / before;
  }

  /** Addresses are always excluded, but with control bytes for their signs they are plain text. */
  private static List<byte[]> disguised(List<byte[]> records) {
    return records.stream()
        .map(record -> new String(record, ISO_8859_1).replace('@', '\1').replace('%', '\2'))
        .map(record -> record.getBytes(ISO_8859_1))
        .toList();
  }

  private static double ratio(Dictionary dictionary, List<byte[]> records) {
    FrameWriter writer = new FrameWriter(BITS, false, FrameWriter.MAX_LIMIT);
    return records.stream().mapToDouble(record -> record.length).sum()
        / records.stream().mapToDouble(record -> writer.write(record, dictionary).length).sum();
  }
}
