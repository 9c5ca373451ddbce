package io.github.kafkalzw.analysis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Named.named;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordFileTest {
  /** Long enough that line ends and surrogate pairs fall on the edges of the reader's buffers. */
  private static final List<String> RECORDS =
      IntStream.range(0, 40_000).mapToObj(i -> " {\"n\":" + i + ",\"é\":\"🙂🙂\"} ").toList();

  static Stream<Named<byte[]>> savedFiles() throws IOException {
    String clean = String.join("\n", RECORDS) + "\n";
    String windows = "\uFEFF" + clean.replace("\n", "\r\n");
    return Stream.of(
        named("clean", clean.getBytes(UTF_8)),
        named("no final newline", clean.stripTrailing().concat(" ").getBytes(UTF_8)),
        named("CR", clean.replace('\n', '\r').getBytes(UTF_8)),
        named("CRLF and a mark", windows.getBytes(UTF_8)),
        named("blank lines", ("\n" + clean.replace("\n", "\n\r\n \t\n")).getBytes(UTF_8)),
        named("UTF-16LE", windows.getBytes(UTF_16LE)),
        named("UTF-16BE", windows.getBytes(UTF_16BE)),
        named("UTF-16LE without a mark", clean.getBytes(UTF_16LE)),
        named("UTF-16BE without a mark", clean.getBytes(UTF_16BE)),
        named("UTF-32LE", windows.getBytes(Charset.forName("UTF-32LE"))),
        named("gzip", gzip(clean.getBytes(UTF_8))),
        named("gzipped UTF-16", gzip(windows.getBytes(UTF_16LE))));
  }

  @ParameterizedTest
  @MethodSource("savedFiles")
  void everyWayOfSavingGivesTheSameRecords(byte[] file) throws IOException {
    assertThat(read(file, UTF_8)).isEqualTo(RECORDS);
  }

  @Test
  void otherBytesAreTakenAsTheyAre() throws IOException {
    assertThat(read("caf\u00e9\na\rb\n\0\1\u0081 \n".getBytes(ISO_8859_1), ISO_8859_1))
        .containsExactly("caf\u00e9", "a\rb", "\0\1\u0081 ");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\n\r\n", "\uFEFF"})
  void anEmptyFileHasNoRecords(String file) throws IOException {
    assertThat(read(file.getBytes(UTF_8), UTF_8)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{\"a\":1},{\"a\":2}]\n",
        "[{\"a\":1},\n{\"a\":2},\n{\"a\":3},\n{\"a\":4}]",
        "\uFEFF[\r\n  {\r\n    \"a\": 1\r\n  }\r\n]"
      })
  void aJsonArrayGetsTheCommandThatConvertsIt(String file) {
    assertRefused(file.getBytes(UTF_8), "is a JSON array", "jq -c '.[]'");
  }

  @Test
  void prettyPrintedJsonGetsTheCommandThatConvertsIt() {
    assertRefused("{\n  \"a\": 1\n}\n{\n  \"a\": 2\n}".getBytes(UTF_8), "pretty", "jq -c .");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[1,2]\n[3,4]",
        "[2026-01-01 10:00] started",
        "[INFO] a\n[INFO] b",
        "{\"a\":\n{\"a\":2}\n{\"a\":3}",
        "{\"a\":1}"
      })
  void linesThatOnlyResembleThoseAreRecords(String file) throws IOException {
    assertThat(read(file.getBytes(UTF_8), UTF_8)).isEqualTo(file.lines().toList());
  }

  @Test
  void aLineMayReachTheLimit() throws IOException {
    byte[] file = ("x".repeat(RecordFile.MAX_RECORD_BYTES) + "\r\n").getBytes(UTF_8);

    assertThat(read(file, UTF_8).get(0).length()).isEqualTo(RecordFile.MAX_RECORD_BYTES);
  }

  @Test
  void anEndlessLineIsRefused() {
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return 'x';
          }

          @Override
          public int read(byte[] bytes, int offset, int length) {
            Arrays.fill(bytes, offset, offset + length, (byte) 'x');
            return length;
          }
        };

    assertThatIOException()
        .isThrownBy(() -> RecordFile.open(endless, "input"))
        .withMessageContaining("Line 1 of input is longer than the limit of 16 MiB");
  }

  @Test
  void aCutFileIsRefused() throws IOException {
    byte[] gzip = gzip(String.join("\n", RECORDS).getBytes(UTF_8));

    assertRefused(Arrays.copyOf(gzip, gzip.length - 20), "cut or damaged gzip");
    assertRefused(Arrays.copyOf("\uFEFFabc".getBytes(UTF_16LE), 7), "save it as UTF-8");
  }

  @Test
  void aFolderAndAMissingFileAreNamed(@TempDir Path folder) {
    assertThatIOException()
        .isThrownBy(() -> RecordFile.open(folder))
        .withMessageContaining(folder + " is a folder");
    assertThatIOException()
        .isThrownBy(() -> RecordFile.open(folder.resolve("gone")))
        .withMessageContaining("gone does not exist");
  }

  private static void assertRefused(byte[] file, String... message) {
    assertThatIOException().isThrownBy(() -> read(file, UTF_8)).withMessageContainingAll(message);
  }

  private static List<String> read(byte[] bytes, Charset charset) throws IOException {
    List<String> records = new ArrayList<>();
    try (RecordFile file = RecordFile.open(new ByteArrayInputStream(bytes), "input")) {
      for (byte[] record = file.next(); record != null; record = file.next()) {
        records.add(new String(record, charset));
      }
    }
    return records;
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }
}
