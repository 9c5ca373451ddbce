package io.github.kafkalzw.serde;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.github.kafkalzw.frame.FrameWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.MessageFormatter;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.commons.support.ReflectionSupport;

class LzwMessageFormatterTest {
  private static final byte[] TEXT = "測試 again and ".repeat(20).getBytes(UTF_8);
  private static final byte[] FRAME = new FrameWriter(16, false, 1 << 20).write(TEXT);
  private static final List<String> COLUMNS =
      List.of("timestamp", "partition", "offset", "delivery", "epoch", "headers", "key", "value");

  @Test
  void printsFramesAsTheStockFormatterPrintsTheirRecordsForEveryChoiceOfColumns()
      throws ClassNotFoundException {
    var stock =
        (MessageFormatter)
            ReflectionSupport.newInstance(
                Class.forName("org.apache.kafka.tools.consumer.DefaultMessageFormatter"));
    var bare = new ConsumerRecord<byte[], byte[]>("t", 0, 0, null, null);
    assertThat(FRAME).hasSizeLessThan(TEXT.length);

    for (int choice = 0; choice < 1 << COLUMNS.size(); choice++) {
      Map<String, String> properties =
          new HashMap<>(
              Map.of(
                  "key.separator", " | ",
                  "line.separator", "¶",
                  "headers.separator", ";",
                  "null.literal", "∅"));
      for (int column = 0; column < COLUMNS.size(); column++) {
        properties.put("print." + COLUMNS.get(column), String.valueOf((choice >> column & 1) == 1));
      }
      stock.configure(properties);

      assertThat(print(properties, record(FRAME, FRAME)))
          .isEqualTo(print(stock, record(TEXT, TEXT)));
      assertThat(print(properties, bare)).isEqualTo(print(stock, bare));
    }
  }

  @Test
  void aTombstoneNeverReachesTheValueDeserializer() {
    Map<String, String> properties = Map.of("value.deserializer", LongDeserializer.class.getName());

    assertThat(print(properties, record(null, null))).isEqualTo("null\n");
    assertThat(print(properties, record(null, new byte[] {0, 0, 0, 0, 0, 0, 0, 7})))
        .isEqualTo("7\n");
  }

  @Test
  void aValueDeserializerGetsTheDecodedBytesAndItsOwnSettings() {
    byte[] frame = new FrameWriter(16, true, 100).write(new byte[] {0, 'h', 0, 'i'});
    Map<String, String> properties =
        Map.of(
            "value.deserializer",
            StringDeserializer.class.getName(),
            "value.deserializer.deserializer.encoding",
            "UTF-16BE");

    assertThat(print(properties, record(null, frame))).isEqualTo("hi\n");
  }

  @Test
  void aBinaryKeyThatOnlyStartsLikeAFrameIsShownAsItIs() {
    byte[] key = {FRAME[0], -1, -1, -1, -1, -1, -1, -1};
    Map<String, String> properties =
        Map.of("print.key", "true", "key.deserializer", LongDeserializer.class.getName());

    assertThat(print(properties, record(key, null)))
        .startsWith(new LongDeserializer().deserialize("t", key) + "\t");
  }

  @Test
  void aMalformedValueNamesItsPlaceAndTheWayPast() {
    byte[] cut = Arrays.copyOf(FRAME, FRAME.length - 1);

    assertThatExceptionOfType(SerializationException.class)
        .isThrownBy(() -> print(Map.of(), record(null, cut)))
        .withMessageContainingAll("offset 42 of orders-3", "--skip-message-on-error");
    assertThat(print(Map.of("print.value", "false", "print.offset", "true"), record(null, cut)))
        .isEqualTo("Offset:42\n");
  }

  @Test
  void anUnknownDeserializerIsRefused() {
    assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(() -> print(Map.of("key.deserializer", "no.Such"), record(null, null)))
        .withMessageContainingAll("key.deserializer", "no.Such");
  }

  @Test
  void takesTheClientsSettingsFromTheCommandLine(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(folder.resolve("my client.conf"), "a=1\nb=1\nbootstrap.servers=x");

    assertThat(
            ConsoleCommandLine.clientSettings(
                "ConsoleConsumer --command-config "
                    + file
                    + " --bootstrap-server=h:1,h:2 --topic t --command-property b=x y=z"))
        .containsExactlyInAnyOrderEntriesOf(
            Map.of("a", "1", "b", "x y=z", "bootstrap.servers", "h:1,h:2"));
  }

  private static ConsumerRecord<byte[], byte[]> record(byte[] key, byte[] value) {
    var headers = new RecordHeaders().add("trace", "7".getBytes(UTF_8)).add("none", null);
    return new ConsumerRecord<>(
        "orders",
        3,
        42,
        1000,
        TimestampType.CREATE_TIME,
        0,
        0,
        key,
        value,
        headers,
        Optional.of(5),
        Optional.of((short) 2));
  }

  private static String print(
      Map<String, String> properties, ConsumerRecord<byte[], byte[]> record) {
    try (var formatter = new LzwMessageFormatter()) {
      formatter.configure(properties);
      return print(formatter, record);
    }
  }

  private static String print(MessageFormatter formatter, ConsumerRecord<byte[], byte[]> record) {
    var output = new ByteArrayOutputStream();
    formatter.writeTo(record, new PrintStream(output, true, UTF_8));
    return output.toString(UTF_8);
  }
}
