package io.github.kafkalzw.cluster;

import static io.github.kafkalzw.cluster.Cluster.eventually;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.testing.TestBroker;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * A producer in another language, and the topic that it alone writes.
 *
 * <p>Its program takes the brokers, the dictionary topic, the topic and a file of records. Every 20
 * ms it encodes and sends line n of the file, going round, under the key {@code n/t}, where t is
 * the clock's milliseconds just before. It prints {@code acked KEY} for each acknowledgement, and
 * {@code status X} whenever its dictionary, or its reason for having none, changes.
 */
final class OtherWriter implements AutoCloseable {
  /** A record as the topic holds it. */
  @SuppressWarnings("ArrayRecordComponent") // No two are ever compared.
  record Written(String key, byte[] value) {
    int number() {
      return Integer.parseInt(key.substring(0, key.indexOf('/')));
    }

    long encodedAfter() {
      return timeOf(key);
    }

    OptionalInt dictionary() {
      return dictionaryOf(value);
    }
  }

  private final TestBroker broker;
  private final String topic;
  private final Jvm process;

  OtherWriter(Path program, TestBroker broker, String dictionaries, String topic, Path records) {
    this.broker = broker;
    this.topic = topic;
    String brokers = broker.bootstrapServers();
    process =
        new Jvm(
            new ProcessBuilder(
                program.toString(), brokers, dictionaries, topic, records.toString()));
  }

  String topic() {
    return topic;
  }

  Jvm process() {
    return process;
  }

  /** Waits until it says this, and 50 later records have been acknowledged. */
  void awaitStatus(String wanted) {
    eventually(topic + " at " + wanted)
        .failFast(() -> assertThat(process.process().isAlive()).as(process::log).isTrue())
        .untilAsserted(
            () -> assertThat(printed("status ")).as(process::log).last().isEqualTo(wanted));
    long since = System.currentTimeMillis();
    eventually("later records in " + topic)
        .until(() -> printed("acked ").stream().filter(key -> timeOf(key) > since).count() >= 50);
  }

  void awaitWriting(Dictionary dictionary) {
    awaitStatus(Dictionary.formatId(dictionary.id()));
  }

  /** Ends it, and gives what the topic holds, in which no acknowledged record is missing. */
  List<Written> stop() {
    process.kill();
    List<Written> written = broker.readAll(topic).stream().map(OtherWriter::written).toList();
    assertThat(written).extracting(Written::key).containsAll(printed("acked "));
    return written;
  }

  @Override
  public void close() {
    process.close();
  }

  private static long timeOf(String key) {
    return Long.parseLong(key.substring(key.indexOf('/') + 1));
  }

  private static Written written(ConsumerRecord<byte[], byte[]> record) {
    return new Written(new String(record.key(), UTF_8), record.value());
  }

  private List<String> printed(String prefix) {
    return process
        .out()
        .lines()
        .filter(line -> line.startsWith(prefix))
        .map(line -> line.substring(prefix.length()))
        .toList();
  }
}
