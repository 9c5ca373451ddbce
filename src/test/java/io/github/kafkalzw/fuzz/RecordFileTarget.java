package io.github.kafkalzw.fuzz;

import static io.github.kafkalzw.fuzz.Target.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.github.luben.zstd.Zstd;
import io.github.kafkalzw.records.Packing;
import io.github.kafkalzw.records.Reading;
import io.github.kafkalzw.records.RecordFile;
import io.github.kafkalzw.records.RecordFormat;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Files of records; the input's first byte chooses the format. A refusal names the file, packing
 * changes no record, splitting text loses nothing, and an array gives the elements that Jackson
 * sees.
 */
final class RecordFileTarget implements Target {
  private static final List<RecordFormat> FORMATS = List.of(RecordFormat.values());
  private static final String NAME = "the input";
  private static final int MAX_SAMPLE_BYTES = 1 << 20;
  private static final Pattern PLAIN_TEXT = Pattern.compile("[ -~\t\r\n]*");
  private static final Pattern BLANKS = Pattern.compile("[ \t\r\n]");

  /** Every console's export has this name, in some spelling. Only its values are records. */
  private static final Pattern OFFSET =
      Pattern.compile(String.join("[\"_ .-]*", "offset".split("")), Pattern.CASE_INSENSITIVE);

  private static final Set<RecordFormat> KEEP_ALL_TEXT =
      Set.of(RecordFormat.LINES, RecordFormat.CSV, RecordFormat.LOG, RecordFormat.WHOLE);
  private static final JsonFactory JSON = new JsonFactory();

  @Override
  public List<byte[]> seeds() {
    String array = "[\n {\"a\": [1.5e3, true, null], \"b\": \"\\\"]\\u00e9\"},\n {},\n \"c\"\n]\n";
    String envelope = "{\"topic\":\"t\",\"partition\":0,\"offset\":1,\"key\":null,\"%s\":\"%s\"}\n";
    String log = "2026-01-05 10:00:00 failed\njava.io.IOException: x\n\tat a.B.c(B.java:1)\n";
    List<byte[]> seeds = new ArrayList<>();
    add(seeds, RecordFormat.JSON, array);
    add(seeds, RecordFormat.JSON, "{\"all\":" + array + "}");
    add(seeds, RecordFormat.JSON, "{\n\"a\":1}{\"a\":2}\n");
    add(seeds, RecordFormat.LINES, "{\"a\": 1}\r\n\r\n{\"a\": 2}\r\n");
    add(seeds, RecordFormat.KCAT, envelope.formatted("payload", "a\\n\\ud83d\\ude42").repeat(2));
    add(seeds, RecordFormat.KCAT, envelope.formatted("valueBase64", "AP+A").repeat(2));
    add(seeds, RecordFormat.CONSOLE, "CreateTime:1\tOffset:2\ta:b\tk\t{\"a\":\n1}\n".repeat(2));
    add(seeds, RecordFormat.CONSOLE, "k:{}\nk:{}\nProcessed a total of 2 messages\n");
    add(seeds, RecordFormat.CSV, "id,text\n1,\"a \"\"b\"\"\nc\"\n2,d\n");
    add(seeds, RecordFormat.CSV, "sep=;\nPartition;Offset;Key;Value\n0;1;k;\"a\"\"\n\"\n0;2;;b\n");
    String redpanda = "{'partitionID':0,'offset':1,'value':{'payload':%s,'encoding':'%s'}}\n";
    for (String export :
        List.of(
            redpanda.formatted("{'a':1}", "json"),
            redpanda.formatted("{},'rawPayload':'AP+A'", "avro"),
            "[{'Content':'a','Offset':1,'Key':'k','Partition':0,'Headers':{}}]",
            "{'meta':{'partition':0,'offset':1},'valueSchemaId':7,'value':'a'}\n")) {
      add(seeds, RecordFormat.KCAT, export.replace('\'', '"'));
    }
    add(seeds, RecordFormat.LOG, log.repeat(2));
    byte[] wide = ("\uFEFF" + array).getBytes(UTF_16LE);
    for (byte[] file :
        List.of(wide, Reading.gzip(wide), Zstd.compress(wide), Reading.zip("a", log, "b", array))) {
      seeds.add(Target.input(file, FORMATS.indexOf(RecordFormat.AUTO)));
    }
    return seeds;
  }

  private static void add(List<byte[]> seeds, RecordFormat format, String text) {
    seeds.add(Target.input(text.getBytes(UTF_8), FORMATS.indexOf(RecordFormat.AUTO)));
    seeds.add(Target.input(text.getBytes(UTF_8), FORMATS.indexOf(format)));
  }

  @Override
  public boolean check(byte[] input) {
    RecordFormat format = FORMATS.get(Target.choice(input, 0) % FORMATS.size());
    byte[] file = Target.body(input, 1);
    List<String> records = read(file, format);
    if (Packing.of(file).isEmpty()) {
      require(
          String.valueOf(records).equals(String.valueOf(read(Reading.gzip(file), format))),
          "gzip changes the records");
      String text = new String(file, ISO_8859_1);
      if (PLAIN_TEXT.matcher(text).matches()) {
        checkText(text, format, records);
      }
    }
    return records != null;
  }

  private static void checkText(String text, RecordFormat format, List<String> records) {
    boolean mayBeDump = OFFSET.matcher(text).find();
    boolean keepsAll = KEEP_ALL_TEXT.contains(format) && !(format == RecordFormat.CSV && mayBeDump);
    if (keepsAll && !text.contains("Processed") && !text.contains("% ")) {
      require(
          records != null && withoutBlanks(String.join("", records)).equals(withoutBlanks(text)),
          "Text is lost");
    }
    List<String> array = tokens(text);
    boolean readsArrays = format == RecordFormat.AUTO || format == RecordFormat.JSON;
    if (readsArrays && array != null && !mayBeDump) {
      require(
          records != null && array.equals(tokens("[" + String.join(",", records) + "]")),
          "The records are not the array's elements");
    }
  }

  /** The first records, or null if the file is refused. */
  private static List<String> read(byte[] bytes, RecordFormat format) {
    List<String> records = new ArrayList<>();
    try (RecordFile file = RecordFile.open(new ByteArrayInputStream(bytes), NAME, format)) {
      int size = 0;
      for (byte[] record; size < MAX_SAMPLE_BYTES && (record = file.next()) != null; ) {
        require(record.length > 0, "A record is empty");
        records.add(new String(record, ISO_8859_1));
        size += record.length + 100;
      }
      require(file.summary().isPresent() != records.isEmpty(), "The summary is missing");
      return records;
    } catch (IOException e) {
      require(String.valueOf(e.getMessage()).contains(NAME), "The file is not named in " + e);
      return null;
    }
  }

  /** The tokens of a text that is one JSON array, or else null. */
  private static List<String> tokens(String text) {
    List<String> tokens = new ArrayList<>();
    try (JsonParser parser = JSON.createParser(text)) {
      if (parser.nextToken() != JsonToken.START_ARRAY) {
        return null;
      }
      while (!parser.getParsingContext().inRoot()) {
        tokens.add(parser.nextToken() + parser.getText());
      }
      return parser.nextToken() == null ? tokens : null;
    } catch (IOException notJson) {
      return null;
    }
  }

  private static String withoutBlanks(String text) {
    return BLANKS.matcher(text).replaceAll("");
  }
}
