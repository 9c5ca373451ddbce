package io.github.kafkalzw.records;

/** How a file is split into records. The names are the values of {@code --format}. */
public enum RecordFormat {
  /** Guessed from each file's start; {@link #WHOLE} for the files in a folder. */
  AUTO,
  /** Each line that is not blank. */
  LINES,
  /** JSON values, or the elements of arrays, without white space. */
  JSON,
  /** Rows, which may have line breaks inside quotes. */
  CSV,
  /** A line with those that continue it, as in a stack trace. */
  LOG,
  /** The values in JSON envelopes, as {@code kcat -J} and web consoles save them. */
  KCAT,
  /** The values in the columns that Kafka's console consumer prints. */
  CONSOLE,
  /** Each file's bytes. */
  WHOLE
}
