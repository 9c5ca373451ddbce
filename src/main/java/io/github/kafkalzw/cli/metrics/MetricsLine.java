package io.github.kafkalzw.cli.metrics;

import io.github.kafkalzw.cli.shared.ByteSize;
import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.MetricsRecord;
import io.github.kafkalzw.metrics.Operation;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** A metrics record as one line of plain text. */
public final class MetricsLine {
  private MetricsLine() {}

  /** Returns the line, escaped for a terminal. */
  public static String of(MetricsRecord record) {
    Operation operation = record.origin().operation();
    Counts counts = record.counts();
    return Terminal.escape(
        String.format(
            Locale.ROOT,
            "%s %s %s %6d records %8s -> %8s  ratio %5.2f  %s%s",
            Instant.ofEpochMilli(record.windowEnd()).truncatedTo(ChronoUnit.SECONDS),
            operation.label(),
            record.topic() + (record.partition() == null ? "" : "[" + record.partition() + "]"),
            counts.records(),
            ByteSize.format(counts.bytesIn(operation)),
            ByteSize.format(counts.bytesOut(operation)),
            counts.ratio(),
            coding(record.coding()),
            counts.errors() == 0 ? "" : "  errors " + counts.errors()));
  }

  private static String coding(Coding coding) {
    return coding.dictionaryId() == null
        ? "no dictionary"
        : "dictionary " + coding.dictionaryId() + " (" + coding.dictionaryEntries() + " entries)";
  }
}
