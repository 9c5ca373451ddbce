package io.github.kafkalzw.benchmark;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import io.github.kafkalzw.frame.FrameWriter;
import io.github.kafkalzw.testing.Corpora;
import io.github.kafkalzw.testing.Customers;
import io.github.kafkalzw.upgrade.Release;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The ratio that is lost by keeping text out, against the trainer of 1.1.0, which learns all. It
 * trains on the first half of the records, and measures on the second.
 */
public final class ExclusionCost {
  private static final int BITS = 16;

  private ExclusionCost() {}

  public static void main(String[] args) throws ReflectiveOperationException {
    Exclusion names = new Exclusion(Set.of("name"), "");
    for (int customers : List.of(20, 200, 2_000)) {
      kept(
          "orders of " + customers + " customers",
          new Customers(customers).orders(30_000, 1),
          names);
    }
    List<Path> corpora = Corpora.list("records");
    double sum = 0;
    for (Path corpus : corpora) {
      String name = corpus.getFileName().toString();
      sum += kept(name, Corpora.records(name), Exclusion.ADDRESSES);
    }
    System.out.printf(
        Locale.ROOT, "Mean of the corpora: %.2f%% kept%n", 100 * sum / corpora.size());
  }

  private static double kept(String name, List<byte[]> records, Exclusion exclusion)
      throws ReflectiveOperationException {
    List<byte[]> training = records.subList(0, records.size() / 2);
    List<byte[]> measured = records.subList(records.size() / 2, records.size());
    Object old =
        Release.V1_1_0
            .type("dictionary.DictionaryTrainer")
            .getMethod("train", List.class, int.class)
            .invoke(null, training, BITS);
    byte[] file = (byte[]) old.getClass().getMethod("toBytes").invoke(old);
    double before = ratio(Dictionary.parse(file), measured);
    double after =
        ratio(DictionaryTrainer.train(training, new TrainingOptions(BITS, exclusion)), measured);
    System.out.printf(
        Locale.ROOT, "%-28s %6.2f %6.2f %7.2f%% kept%n", name, before, after, 100 * after / before);
    return after / before;
  }

  private static double ratio(Dictionary dictionary, List<byte[]> records) {
    FrameWriter writer = new FrameWriter(BITS, false, FrameWriter.MAX_LIMIT);
    return records.stream().mapToDouble(record -> record.length).sum()
        / records.stream().mapToDouble(record -> writer.write(record, dictionary).length).sum();
  }
}
