package io.github.kafkalzw.cli.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes files of one record a line. */
final class RecordLines {
  private RecordLines() {}

  static Path write(Path file, List<byte[]> records) throws IOException {
    return Files.write(file, records.stream().map(record -> new String(record, UTF_8)).toList());
  }
}
