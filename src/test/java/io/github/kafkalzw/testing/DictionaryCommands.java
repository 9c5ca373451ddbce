package io.github.kafkalzw.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Mark;
import io.github.kafkalzw.store.format.Standing;
import io.github.kafkalzw.store.format.StoreFormat;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Runs {@code kafka-lzw dictionary} on one dictionary topic. A dictionary stands for its id. */
public record DictionaryCommands(TestBroker broker, String topic) {
  public static String id(Dictionary dictionary) {
    return Dictionary.formatId(dictionary.id());
  }

  public Cli run(Object... args) {
    return answering("", args);
  }

  public Cli answering(String input, Object... args) {
    return Cli.runWithInput(input.getBytes(UTF_8), call(args));
  }

  /** The arguments of the whole program. */
  public Object[] call(Object... args) {
    return Stream.of(
            Stream.of("dictionary"),
            Stream.of(args).map(arg -> arg instanceof Dictionary it ? id(it) : arg),
            Stream.of("--bootstrap-server", broker.bootstrapServers(), "--dictionary-topic", topic))
        .flatMap(part -> part)
        .toArray();
  }

  /** Returns standard output. */
  public String succeeds(Object... args) {
    Cli run = run(args);
    assertThat(run.status()).as(run::toString).isZero();
    return run.out();
  }

  /** Returns all that was printed. */
  public String fails(Object... args) {
    Cli run = run(args);
    assertThat(run.status()).as(run::toString).isEqualTo(1);
    return run.out() + run.err();
  }

  /** Writes the mark that {@code retire} would have written that long ago. */
  public void retiredAgo(Duration time, DictionaryHash hash) {
    var mark = new Mark(hash, Standing.RETIRED);
    long then = Instant.now().minus(time).toEpochMilli();
    broker.produce(
        List.of(
            new ProducerRecord<>(topic, 0, then, StoreFormat.key(mark), StoreFormat.value(mark))));
  }

  /** Retires the dictionary, and spares the test the five minutes. */
  public void retireLongAgo(Dictionary dictionary) {
    succeeds("retire", dictionary);
    retiredAgo(Duration.ofMinutes(6), DictionaryHash.of(dictionary));
  }
}
