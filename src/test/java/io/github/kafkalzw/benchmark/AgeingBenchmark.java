package io.github.kafkalzw.benchmark;

import static io.github.kafkalzw.benchmark.Markdown.fixed;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.dictionary.TrainingOptions;
import io.github.kafkalzw.frame.FrameWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * The share of its ratio that a corpus keeps as time goes by, with its times, which must read like
 * {@code 2019-03-23 20:21:09}, spelt in each usual way. Nothing is timed.
 */
public final class AgeingBenchmark {
  private static final List<String> SPELLINGS =
      List.of(
          "uuuu-MM-dd HH:mm:ss",
          "uuuu-MM-dd'T'HH:mm:ssX",
          "EEE MMM ppd HH:mm:ss uuuu",
          "EEE, dd MMM uuuu HH:mm:ss 'GMT'",
          "dd/MMM/uuuu:HH:mm:ss Z",
          "MMM ppd HH:mm:ss",
          "uuuuMMdd-HH:mm:ss",
          "uuuuMMddHHmmss",
          "MM/dd/uuuu hh:mm:ss a",
          "dd.MM.uuuu HH:mm:ss",
          "");

  /** Two years lead to the same month, and the other distance does not. */
  private static final List<Integer> DAYS = List.of(730, 900);

  private static final Pattern TIME =
      Pattern.compile("(\\d{4}-\\d\\d-\\d\\d) (\\d\\d:\\d\\d:\\d\\d)");
  private static final FrameWriter WRITER = new FrameWriter(16, false, 1 << 24);

  private AgeingBenchmark() {}

  public static void main(String[] args) throws IOException {
    if (args.length != 1) {
      System.err.println("Give a file that holds a record on each line.");
      System.exit(2);
    }
    Corpus corpus = Corpus.read(Path.of(args[0]));
    List<String> headings = new ArrayList<>(List.of("Spelling"));
    for (int version = 1; version <= 2; version++) {
      headings.add("Version " + version + ", ratio at once");
      DAYS.forEach(days -> headings.add("kept after " + days + " days"));
    }
    Markdown.printHeadings(headings);
    double[] means = new double[headings.size() - 1];
    for (String spelling : SPELLINGS) {
      double[] row = measure(corpus, formatOf(spelling));
      Arrays.setAll(means, column -> means[column] + row[column] / SPELLINGS.size());
      print("`" + spell("2019-03-23 20:21:09", formatOf(spelling), 0) + "`", row);
    }
    print("**mean**", means);
  }

  private static double[] measure(Corpus corpus, DateTimeFormatter format) {
    List<Double> row = new ArrayList<>();
    for (int version = 1; version <= 2; version++) {
      Dictionary dictionary =
          DictionaryTrainer.train(
              spell(corpus.training(), format, 0), TrainingOptions.of(16).withVersion(version));
      double atOnce = ratio(dictionary, spell(corpus.measured(), format, 0));
      row.add(atOnce);
      for (int days : DAYS) {
        row.add(ratio(dictionary, spell(corpus.measured(), format, days)) / atOnce);
      }
    }
    return row.stream().mapToDouble(figure -> figure).toArray();
  }

  /** No pattern stands for seconds since 1970. */
  private static DateTimeFormatter formatOf(String pattern) {
    return pattern.isEmpty()
        ? new DateTimeFormatterBuilder().appendValue(ChronoField.INSTANT_SECONDS).toFormatter()
        : DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH);
  }

  private static List<byte[]> spell(List<byte[]> records, DateTimeFormatter format, int days) {
    return records.stream()
        .map(record -> spell(new String(record, ISO_8859_1), format, days).getBytes(ISO_8859_1))
        .toList();
  }

  private static String spell(String record, DateTimeFormatter format, int days) {
    return TIME.matcher(record)
        .replaceAll(
            time ->
                LocalDateTime.parse(time.group(1) + "T" + time.group(2))
                    .plusDays(days)
                    .atZone(ZoneOffset.UTC)
                    .format(format));
  }

  private static double ratio(Dictionary dictionary, List<byte[]> records) {
    List<byte[]> values = records.stream().map(record -> WRITER.write(record, dictionary)).toList();
    return Timing.meanBytes(records) / Timing.meanBytes(values);
  }

  private static void print(String name, double[] figures) {
    List<String> cells = new ArrayList<>(List.of(name));
    Arrays.stream(figures).forEach(figure -> cells.add(fixed(figure, 3)));
    Markdown.printRow(cells);
  }
}
