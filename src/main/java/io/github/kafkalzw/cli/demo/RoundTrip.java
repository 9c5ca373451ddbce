package io.github.kafkalzw.cli.demo;

import io.github.kafkalzw.cli.shared.CommandException;
import io.github.kafkalzw.cli.shared.TextTable;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.frame.FrameHeader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Checks the records that come back, in order, against those that were sent, and adds up their
 * sizes. A record that fell back to record mode counts against the dictionary of its time.
 */
final class RoundTrip {
  private static final String NO_DICTIONARY = "before the first dictionary";

  private record Sizes(long records, long in, long out) {
    static final Sizes ZERO = new Sizes(0, 0, 0);

    Sizes plus(Sizes other) {
      return new Sizes(records + other.records, in + other.in, out + other.out);
    }

    String ratio() {
      return String.format(Locale.ROOT, "%.2f", (double) in / out);
    }
  }

  private final List<byte[]> sent;
  private final Map<String, Sizes> stages = new LinkedHashMap<>();
  private String stage = NO_DICTIONARY;
  private int checked;

  RoundTrip(List<byte[]> sent) {
    this.sent = sent;
  }

  /** Takes the next record: its value in the topic, and what the deserializer made of it. */
  void check(byte[] stored, byte @Nullable [] decoded) {
    if (checked == sent.size() || !Arrays.equals(decoded, sent.get(checked))) {
      throw CommandException.failed(
          "Record " + (checked + 1) + " is not the one that was sent. This is a bug in kafka-lzw.");
    }
    int length = sent.get(checked++).length;
    FrameHeader header = FrameHeader.of(stored, 0, stored.length);
    if (header.mode() == FrameHeader.Mode.DICTIONARY) {
      stage = "dictionary " + Dictionary.formatId(header.dictionaryId());
    }
    stages.merge(stage, new Sizes(1, length, stored.length), Sizes::plus);
  }

  boolean isComplete() {
    return checked == sent.size();
  }

  /** The result, for the user. */
  List<String> report() {
    TextTable table =
        new TextTable("", "records", "bytes in", "bytes out", "ratio").flushRight(1, 2, 3, 4);
    stages.forEach((name, sizes) -> addRow(table, name, sizes));
    addRow(table, "total", stages.values().stream().reduce(Sizes.ZERO, Sizes::plus));

    List<String> lines = new ArrayList<>();
    lines.add("All " + grouped(checked) + " records came back unchanged through LzwDeserializer.");
    lines.add("");
    lines.addAll(table.lines());
    lines.add("");
    lines.add(unseen());
    return lines;
  }

  /** The app starts on an empty topic, so a dictionary only meets records later than its sample. */
  private String unseen() {
    Sizes unseen =
        stages.entrySet().stream()
            .filter(entry -> !entry.getKey().equals(NO_DICTIONARY))
            .map(Map.Entry::getValue)
            .reduce(Sizes.ZERO, Sizes::plus);
    if (unseen.records() == 0) {
      return "No dictionary was used. One is trained after 256 KiB of records, and taken if it pays.";
    }
    return "Ratio on records that training never saw: %s (%s records, each newer than its dictionary)."
        .formatted(unseen.ratio(), grouped(unseen.records()));
  }

  private static void addRow(TextTable table, String name, Sizes sizes) {
    table.add(
        name, grouped(sizes.records()), grouped(sizes.in()), grouped(sizes.out()), sizes.ratio());
  }

  static String grouped(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
