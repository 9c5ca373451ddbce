package io.github.kafkalzw.records;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFilesTest {
  /** A header, a slash, and a row. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,text/1,\"a\nb\"",
        "id,text,n/1,\"a, \"\"b\"\"\n\n\"\"c\"\"\n\",2",
        "id;text/1,5;\"a;\nb\"",
        "id\ttext/1\t\"a\nb\"",
        "id|text/1|\"a\nb\"",
        "id, text/1, \"a\nb\"",
        "\"id\",\"text\"/\"a\nb\",\"c\nd\"",
        "id,text/1,\"a \\\"b\\\"\nc\"",
        "id,path,text/1,\"C:\\\",\"a\nb\"",
        "id,text/1,'a\nb'",
        "size,text/5\" disk,\"a\nb\"",
        "text/\"a\nb\"",
        "Orders of May/1,\"a\n  b\n  c\""
      })
  void aCsvRowStaysWhole(String table) throws IOException {
    List<String> rows = new ArrayList<>(Collections.nCopies(5, table.split("/", 2)[1]));
    rows.add(0, table.split("/", 2)[0]);

    for (String lineEnd : List.of("\n", "\r\n", "\r")) {
      Reading reading = Reading.of(String.join("\n", rows).replace("\n", lineEnd));

      assertThat(reading.sureRecords()).isEqualTo(rows);
      assertThat(reading.summary()).isEqualTo("Read 6 records of input as CSV rows.");
    }
  }

  @Test
  void rowsThatEndInCrAroundQuotedLineFeedsAreDoubted() throws IOException {
    assertThat(Reading.of("id,text\r" + "1,\"a\nb\"\r".repeat(5)).warnings())
        .anyMatch(warning -> warning.contains("tr '\\r' '\\n'"));
  }

  @Test
  void theFirstQuotedBreakMayComeLate() throws IOException {
    assertThat(Reading.of("1;a\n".repeat(30_000) + "2;\"b\nc\"\n").sureRecords())
        .hasSize(30_001)
        .endsWith("2;\"b\nc\"");
  }

  /** Allocation shows copying, and does not depend on how busy the machine is. */
  @Test
  void anUnclosedQuoteCostsWorkInProportionToTheFile() throws IOException {
    String file = "1,a\n".repeat(20) + "2,\"b\n" + ("3," + "c".repeat(70) + "\n").repeat(10_000);
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();

    assertThat(Reading.of(file).bytes()).hasSize(10_021);
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(200L * file.length());
  }

  @Test
  void aStrayQuoteSwallowsNoRows() throws IOException {
    Reading reading = Reading.of("1,a\n".repeat(20) + "2,\"b\n3,c\n4,\"d\ne\"\n5,\"f\n6,g\n");

    assertThat(reading.records()).endsWith("2,\"b", "3,c", "4,\"d\ne\"", "5,\"f", "6,g");
    assertThat(reading.warning()).contains("Line 21 of input opens a quote");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "he said \"go\nand left\" at once\nthe end",
        "a \"GET /\" 200 \"Mozilla (KHTML, like Gecko)\"\nb \"GET /\" 200 \"cut\nc \"GET /\" 200 \"-\"",
        "<rows>\n  <row/>\n  <row/>\n</rows>",
        "  <row/>\n  <row/>",
        "at,n\n2026-01-05 10:00:00,1\n2026-01-05 10:00:01,2"
      })
  void otherTextIsLinesWithoutADoubt(String file) throws IOException {
    Reading reading = Reading.of(file);

    assertThat(reading.sureRecords()).isEqualTo(file.lines().toList());
    assertThat(reading.summary()).endsWith("as lines.");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-01-05 10:00:00,123 ERROR failed\njava.io.IOException: at 10:00:00\n\tat a.B.c(B.java:1)\nCaused by: x\n\t... 3 more",
        "ERROR failed\nTraceback (most recent call last):\n  File \"a.py\", line 1\n    f()\nValueError: no",
        "Jan  5 10:00:00 host db: slow query\nSELECT 1\n\nFROM t",
        "<order>\n  <id>1</id>"
      })
  void linesThatContinueAreDoubtedAndJoinedOnRequest(String event) throws IOException {
    String log = (event + "\n\n").repeat(3);

    assertThat(Reading.of(log).warning()).contains("seem to continue", "--format log");
    assertThat(Reading.of(log, RecordFormat.LOG).sureRecords())
        .containsExactly(event, event, event);
    assertThat(Reading.of(log, RecordFormat.LINES).warnings()).isEmpty();
  }

  @Test
  void aSingleLateStackTraceIsDoubted() throws IOException {
    assertThat(Reading.of("started\n".repeat(20_000) + "\tat a.B.c(B.java:1)\n").warning())
        .startsWith("Line 20001 of input");
  }
}
