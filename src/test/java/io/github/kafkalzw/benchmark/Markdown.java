package io.github.kafkalzw.benchmark;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Prints the benchmarks' tables. */
final class Markdown {
  private Markdown() {}

  static void printHeadings(List<String> headings) {
    System.out.println();
    printRow(headings);
    System.out.println("|---".repeat(headings.size()) + "|");
  }

  static void printRow(List<?> cells) {
    System.out.println(
        cells.stream().map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
  }

  static String fixed(double value, int decimals) {
    return String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }
}
