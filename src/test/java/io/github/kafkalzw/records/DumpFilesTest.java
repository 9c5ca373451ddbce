package io.github.kafkalzw.records;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DumpFilesTest {
  private static final String POSITION = "{\"topic\":\"t\",\"partition\":0,\"offset\":7,";
  private static final List<String> JSON = List.of("{\"a\": \"x:y,z|\"}", "{\"a\":\t2}", "[3]");
  private static final List<String> TEXT = List.of("GET /a 200", "GET /b 404", "PUT /c 500");

  /** E stands for an envelope. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "E\nE\n",
        "EE",
        "[\nE,\nE\n]",
        "% Auto-selecting Consumer mode (use -P or -C to override)\nE\nE\n% Reached end of topic t [0] at offset 9: exiting\n"
      })
  void kcatsEnvelopesGiveTheirPayloads(String layout) throws IOException {
    String envelope =
        POSITION
            + "\"tstype\":\"create\",\"ts\":1,\"broker\":1,\"headers\":[\"payload\",\"x\"],\"key\":\"k\","
            + "\"payload\":\"{\\\"a\\\": \\\"\\\\\\\\\\\"}\\n\\u00e9\\ud83d\\ude42\"}";

    assertThat(Reading.of(layout.replace("E", envelope)).sureRecords())
        .containsExactly("{\"a\": \"\\\\\"}\né🙂", "{\"a\": \"\\\\\"}\né🙂");
  }

  /** Single quotes stand for double ones, and V for the value as a JSON string. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        // Redpanda Console: text, JSON, and with the raw bytes.
        "{'partitionID':0,'offset':1,'compression':'lz4','isTransactional':false,'headers':[],'key':{'payload':'k','encoding':'text'},'value':{'payload':V,'encoding':'text'}}",
        "{'partitionID':0,'offset':1,'value':{'payload':{'a': 1},'encoding':'json','size':7}}",
        "{'partitionID':0,'offset':1,'value':{'payload':{},'rawPayload':'eyJhIjoxfQ==','encoding':'avro'}}",
        // Kafbat UI, now and earlier.
        "{'Value':V,'Offset':1,'Key':'k','Partition':0,'Headers':{},'Timestamp':'2026-01-01'}",
        "{'Content':V,'Offset':1,'Key':'k','Partition':0,'Headers':{},'Timestamp':'2026-01-01'}",
        // AKHQ, Kafdrop, Confluent.
        "{'topic':{'name':'t'},'partition':0,'offset':1,'keySchemaId':null,'valueSchemaId':null,'headers':[],'key':'k','value':V,'exceptions':[]}",
        "{'partition':0,'offset':1,'message':V,'key':'k','headers':{},'headersFormatted':'empty'}",
        "{'partition_id':0,'offset':1,'timestamp_type':'CREATE_TIME','key':'k','value':V,'metadata':{}}"
      })
  void whatConsolesSaveGivesItsValues(String shape) throws IOException {
    String envelope = shape.replace("':V", "':'{\\'a\\':1}'").replace('\'', '"');

    assertThat(Reading.of("[\n" + envelope + ",\n" + envelope + "\n]").sureRecords())
        .containsExactly("{\"a\":1}", "{\"a\":1}");
  }

  @Test
  void aConsolesTombstonesAreLeftOutAndItsDecodedValuesDoubted() throws IOException {
    String start = "{\"partitionID\":0,\"offset\":1,\"value\":";
    Reading reading =
        Reading.of(
            (start + "{\"payload\":null,\"encoding\":\"null\"}}\n")
                + (start + "{\"payload\":{\"a\":1},\"encoding\":\"avro\"}}\n").repeat(2));

    assertThat(reading.records()).containsExactly("{\"a\":1}", "{\"a\":1}");
    assertThat(reading.warning()).contains("Avro");
  }

  @Test
  void aConsolesTableGivesItsValues() throws IOException {
    String table =
        "Partition,Offset,Key,Value\n0,1,k,\"{\"\"a\"\":1,\n \"\"b\"\":2}\"\n0,2,k,\n0,3,,plain\n";

    assertThat(Reading.of(table).sureRecords()).containsExactly("{\"a\":1,\n \"b\":2}", "plain");
    assertThat(Reading.of(table).summary()).contains("as the values in a CSV dump of a topic,");
    assertThat(Reading.of("sep=,\n" + table).sureRecords()).hasSize(2).endsWith("plain");
    assertThat(Reading.of("offset;partition;value;\n1;0;a;\n2;0;b;").sureRecords())
        .containsExactly("a", "b");
    assertThat(Reading.of(table, RecordFormat.CSV).records()).hasSize(4);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'partitionId':0,'offset':1,'body':'a'}",
        "{'kafka_topic':'t','kafka_offset':1,'data':'a'}",
        "{'meta':{'partition':0,'offset':1},'value':'a'}",
        "{'key':'k','value':'a','headers':{}}",
        "partition,offset,body"
      })
  void anUnknownShapeThatLooksLikeADumpIsDoubted(String shape) throws IOException {
    String line = shape.replace('\'', '"');
    Reading reading = Reading.of(line + "\n" + line);

    assertThat(reading.records()).containsExactly(line, line);
    assertThat(reading.warning()).contains("like a dump of a topic");
  }

  @Test
  void binaryValuesKeepTheirBytesAndTombstonesAreCounted() throws IOException {
    String dump =
        (POSITION + "\"payload\":\"\\u0000\u00ff\u0080\"}\n")
            + (POSITION + "\"payload\":null}\n")
            + (POSITION + "\"valueBase64\":\"AP+A\",\"dictionaryId\":null}\n");

    Reading reading = Reading.of(dump.getBytes(ISO_8859_1));

    assertThat(reading.bytes()).containsExactly(new byte[] {0, -1, -128}, new byte[] {0, -1, -128});
    assertThat(reading.summary()).endsWith("dump of a topic, leaving out 1 null or empty value.");
  }

  @Test
  void aCutEnvelopeAndDecodedAvroAreDoubted() throws IOException {
    Reading cut = Reading.of(POSITION + "\"payload\":\"a\"}\n" + POSITION + "\"payl");
    Reading avro =
        Reading.of((POSITION + "\"payload\":{\"a\": 1},\"value_schema_id\":3}\n").repeat(2));

    assertThat(cut.records()).containsExactly("a");
    assertThat(cut.warnings()).anyMatch(warning -> warning.contains("left out"));
    assertThat(avro.records()).containsExactly("{\"a\":1}", "{\"a\":1}");
    assertThat(avro.warning()).contains("Avro");
  }

  @Test
  void recordsThatMerelyHaveAPayloadStayWhole() throws IOException {
    String event = "{\"topic\":\"t\",\"payload\":\"a\"}";
    String alike = POSITION + "\"payload\":\"a\",\"shop\":1}";

    assertThat(Reading.of(event + "\n" + event).sureRecords()).containsOnly(event);
    assertThat(Reading.of(alike + "\n" + alike).records()).containsOnly(alike);
    assertThat(Reading.of(alike + "\n" + alike).warning()).contains("--format kcat");
    assertThat(Reading.of(alike, RecordFormat.KCAT).records()).containsOnly("a");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CreateTime:17\t",
        "CreateTime:17\tnull\t",
        "LogAppendTime:17\t{\"id\":1}\t",
        "NO_TIMESTAMP\tPartition:0\tOffset:7\tDelivery:NOT_PRESENT\tEpoch:0\tNO_HEADERS\tkey\t",
        "Partition:0\ta:1,b:2\tkey\t",
        "Offset:7\ta:1\t",
        "Offset:7\t\t",
        "CreateTime:17 | key | ",
        "CreateTime:17,Partition:0,key,",
        "Partition:0-Offset:7-key-",
        "NO_HEADERS\tkey\t",
        "null\t"
      })
  void theConsoleConsumersColumnsAreTakenOff(String columns) throws IOException {
    assertThat(Reading.of(dump(columns, JSON.subList(0, 1))).records())
        .containsExactly(JSON.get(0));
    assertThat(Reading.of(dump(columns, TEXT)).sureRecords()).isEqualTo(TEXT);
  }

  @Test
  void jsonShowsWhereTheValueStartsWhateverHoldsTheSeparator() throws IOException {
    assertThat(Reading.of(dump("CreateTime:17\t", JSON)).sureRecords()).isEqualTo(JSON);
    assertThat(Reading.of(dump("CreateTime:17:user:9:", JSON)).sureRecords()).isEqualTo(JSON);
  }

  @Test
  void aValueMayTakeSeveralLines() throws IOException {
    List<String> values = List.of("{\n\t\"a\": 1\n}", "one\n\ntwo");

    assertThat(Reading.of(dump("Offset:7\tk\t", values) + "Offset:8\tk\tnull\n").records())
        .isEqualTo(values);
  }

  @Test
  void valuesAloneLoseOnlyTheConsumersLastWords() throws IOException {
    assertThat(Reading.of(dump("", JSON)).sureRecords()).isEqualTo(JSON);
    assertThat(Reading.of(dump("", JSON), RecordFormat.LINES).records()).hasSize(4);
  }

  @Test
  void aKeyWithoutLabelsIsDoubted() throws IOException {
    List<String> values = List.of("{\"a\":1}", "{\"a\":2}");
    Reading tabs = Reading.of(dump("user-1\t", values));
    Reading colons = Reading.of(dump("user-1:", values));

    assertThat(tabs.records()).isEqualTo(values);
    assertThat(tabs.warning()).contains("taken for a key", "--format lines");
    assertThat(colons.records()).allMatch(record -> record.startsWith("user-1:"));
    assertThat(colons.warning()).contains("--format console");
    assertThat(Reading.of(dump("user-1:", values), RecordFormat.CONSOLE).records())
        .isEqualTo(values);
    assertThat(Reading.of(dump("user-1\t", TEXT), RecordFormat.CONSOLE).records()).isEqualTo(TEXT);
  }

  @Test
  void valuesWithTabsAreDoubted() throws IOException {
    assertThat(Reading.of(dump("Offset:7\t", List.of("a\tb\tc"))).warning()).contains("separator");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1\tAnn\t3\n2\tBo\t4",
        "null\ta\tb\nnull\tc\td",
        "Epoch:1 loss 0.3\nEpoch:2 loss 0.2"
      })
  void tablesAndLogsAreNoDumps(String file) throws IOException {
    assertThat(Reading.of(file).sureRecords()).isEqualTo(file.lines().toList());
  }

  private static String dump(String columns, List<String> values) {
    return values.stream().map(value -> columns + value + "\n").collect(Collectors.joining())
        + "Processed a total of 3 messages\n";
  }
}
