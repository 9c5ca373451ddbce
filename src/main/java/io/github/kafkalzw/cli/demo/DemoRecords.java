package io.github.kafkalzw.cli.demo;

import io.github.kafkalzw.analysis.RecordFile;
import io.github.kafkalzw.cli.shared.CommandException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The records that the demo replays. They stay in memory, to be compared with what comes back.
 *
 * @param source where they are from, for the user
 * @param bytes the sum of their lengths
 */
record DemoRecords(String source, List<byte[]> values, long bytes) {
  static final int MAX_MEGABYTES = 100;

  private static final String SAMPLE = "usgs-earthquakes.jsonl.gz";

  /** The shipped sample; the notice beside it has the full credit. */
  static DemoRecords earthquakes() throws IOException {
    InputStream in = Objects.requireNonNull(DemoRecords.class.getResourceAsStream(SAMPLE));
    try (RecordFile file = RecordFile.open(in, SAMPLE)) {
      return readAll(file, "the U.S. Geological Survey's earthquake feed (public domain)");
    }
  }

  static DemoRecords read(Path path) throws IOException {
    try (RecordFile file = RecordFile.open(path)) {
      return readAll(file, path.toString());
    }
  }

  private static DemoRecords readAll(RecordFile file, String source) throws IOException {
    List<byte[]> values = new ArrayList<>();
    long bytes = 0;
    for (byte[] value = file.next(); value != null; value = file.next()) {
      values.add(value);
      bytes += value.length;
      if (bytes > MAX_MEGABYTES * 1_000_000L) {
        throw CommandException.failed(
            "%s holds more than the %d MB that the demo takes. Give it the first %d records or fewer."
                .formatted(source, MAX_MEGABYTES, values.size() - 1));
      }
    }
    if (values.isEmpty()) {
      throw CommandException.failed(
          source + " holds no records. Give a file of one record a line.");
    }
    return new DemoRecords(source, values, bytes);
  }
}
