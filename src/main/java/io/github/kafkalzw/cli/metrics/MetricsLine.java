package io.github.kafkalzw.cli.metrics;

import io.github.kafkalzw.cli.shared.ByteSize;
import io.github.kafkalzw.cli.shared.Terminal;
import io.github.kafkalzw.metrics.Coding;
import io.github.kafkalzw.metrics.Counts;
import io.github.kafkalzw.metrics.LastError;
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
            errors(record)));
  }

  private static String errors(MetricsRecord record) {
    long count = record.counts().errors();
    String text = count == 0 ? "" : "  errors " + count;
    LastError last = record.lastError();
    if (last == null) {
      return text;
    }
    return text
        + (last.stopped() ? "  stopped: " : ", the last: ")
        + last.cause()
        + (last.offset() == null ? "" : " at offset " + last.offset())
        + (last.deadLetterTopic() == null ? "" : ", sent to " + last.deadLetterTopic());
  }

  private static String coding(Coding coding) {
    return coding.dictionaryId() == null
        ? "no dictionary" + (coding.reason() == null ? "" : " (" + coding.reason() + ")")
        : "dictionary " + coding.dictionaryId() + " (" + coding.dictionaryEntries() + " entries)";
  }
}
