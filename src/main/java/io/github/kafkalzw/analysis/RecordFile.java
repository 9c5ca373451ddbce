package io.github.kafkalzw.analysis;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file of one record a line, however it was saved: with LF, CRLF or CR, a byte-order mark,
 * UTF-16, blank lines, no final newline, or gzipped. It holds a few records at a time, whatever the
 * file's size. Every {@link IOException} has a message for the user. Not thread-safe.
 */
public final class RecordFile implements Closeable {
  /** The longest line: the default of {@code lzw.max.record.bytes}. */
  static final int MAX_RECORD_BYTES = 16 * 1024 * 1024;

  private static final String ARRAY_ADVICE = "convert it with: jq -c '.[]' FILE > records.jsonl";

  private final String name;
  private final SavedText text;
  private final List<byte[]> firstRecords = new ArrayList<>();
  private final byte lineEnd;
  private byte[] chunk;
  private int position;
  private long lineNumber;

  private RecordFile(InputStream in, String name) throws IOException {
    this.name = name;
    this.text = new SavedText(in);
    this.chunk = text.read();
    this.lineEnd = lineEndOf(chunk);
  }

  /** A lone CR is part of a record, unless the file starts with several and no LF. */
  private static byte lineEndOf(byte[] head) {
    String text = new String(head, StandardCharsets.ISO_8859_1);
    boolean onlyReturns = text.indexOf('\n') < 0 && text.indexOf('\r') != text.lastIndexOf('\r');
    return (byte) (onlyReturns ? '\r' : '\n');
  }

  /** Opens a file or a named pipe. */
  public static RecordFile open(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException(file + " is a folder. Name a file of one record a line.");
    }
    if (!Files.exists(file)) {
      throw new IOException(file + " does not exist. Check the name.");
    }
    // Unlike the stream from Files, this one can be buffered when the file is a pipe.
    return open(new FileInputStream(file.toFile()), file.toString());
  }

  /** Takes over the stream, which messages call {@code name}. */
  public static RecordFile open(InputStream in, String name) throws IOException {
    try {
      RecordFile file = new RecordFile(in, name);
      file.checkLayout();
      return file;
    } catch (IOException e) {
      in.close();
      throw explained(e, name);
    }
  }

  /** The next record, which is never empty, or null after the last. */
  public byte @Nullable [] next() throws IOException {
    try {
      return firstRecords.isEmpty() ? readRecord() : firstRecords.remove(0);
    } catch (IOException e) {
      throw explained(e, name);
    }
  }

  private void checkLayout() throws IOException {
    byte[] record;
    while (firstRecords.size() < JsonLayout.LINES_NEEDED && (record = readRecord()) != null) {
      firstRecords.add(record);
    }
    JsonLayout layout = firstRecords.isEmpty() ? JsonLayout.LINES : JsonLayout.of(firstRecords);
    if (layout == JsonLayout.ARRAY) {
      throw new IOException(name + " is a JSON array, not one record a line; " + ARRAY_ADVICE);
    }
    if (layout == JsonLayout.PRETTY_PRINTED) {
      throw new IOException(
          name
              + " is pretty-printed JSON, not one record a line; convert it with:"
              + " jq -c . FILE > records.jsonl (or jq -c '.FIELD[]' if a field holds the records)");
    }
  }

  private byte @Nullable [] readRecord() throws IOException {
    while (chunk.length > 0) {
      byte[] line = readLine();
      if (!isBlank(line)) {
        return line;
      }
    }
    return null;
  }

  private byte[] readLine() throws IOException {
    lineNumber++;
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    // A carriage return is held back until it is known not to be part of the line's end.
    boolean heldReturn = false;
    while (chunk.length > 0) {
      int end = position;
      while (end < chunk.length && chunk[end] != lineEnd) {
        end++;
      }
      if (end > position) {
        if (heldReturn) {
          line.write('\r');
        }
        heldReturn = chunk[end - 1] == '\r';
        int length = end - position - (heldReturn ? 1 : 0);
        checkLength(line.size() + length);
        line.write(chunk, position, length);
      }
      position = end + 1;
      if (end < chunk.length) {
        break;
      }
      chunk = text.read();
      position = 0;
    }
    return line.toByteArray();
  }

  private void checkLength(int length) throws IOException {
    if (length > MAX_RECORD_BYTES) {
      throw new IOException(
          "Line %d of %s is longer than the limit of 16 MiB; the file must hold one record a line. If it is a JSON array, %s"
              .formatted(lineNumber, name, ARRAY_ADVICE));
    }
  }

  private static boolean isBlank(byte[] line) {
    for (byte b : line) {
      if (b != ' ' && b != '\t' && b != '\r') {
        return false;
      }
    }
    return true;
  }

  private static IOException explained(IOException e, String name) {
    if (e instanceof CharacterCodingException) {
      return new IOException(
          name + " starts as UTF-16 or UTF-32 but does not go on so; save it as UTF-8.", e);
    }
    if (e instanceof ZipException || e instanceof EOFException) {
      return new IOException(name + " is a cut or damaged gzip file. Copy or pack it again.", e);
    }
    return e;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
