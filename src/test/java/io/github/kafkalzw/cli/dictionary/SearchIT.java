package io.github.kafkalzw.cli.dictionary;

import static io.github.kafkalzw.testing.SampleDictionaries.ORDERS;
import static io.github.kafkalzw.testing.SampleDictionaries.PUMPS;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.StoreFormat;
import io.github.kafkalzw.store.format.StoreRecord.Published;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.TestBroker;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SearchIT {
  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  private final DictionaryStore store = clients.store();

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void everyDictionaryThatHoldsTheTextOrALongPieceIsListedAndNoOther() {
    store.publishAsCurrent(ORDERS, "orders");
    store.publishAsCurrent(PUMPS, "pumps");
    Dictionary newer = store.publishAsCurrent(ORDERS.salted(), "orders");

    assertThat(search("LISBON").out().lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith("ID").endsWith("HOLDS"),
            line -> assertThat(line).matches(Dictionary.formatId(ORDERS.id()) + " .*- +all of it"),
            line -> assertThat(line).matches(Dictionary.formatId(newer.id()) + " .* all of it"),
            line -> assertThat(line).endsWith("is in 2 of 3 dictionaries."));
    assertThat(search("INTAKE_NORTHERN").out())
        .containsPattern(Dictionary.formatId(PUMPS.id()) + " .* pumps +'intake_north'");
    Cli none = search("Quxwyz\033");
    assertThat(none.status()).isZero();
    assertThat(none.out()).hasLineCount(1).contains("0 of 3").doesNotContain("\033");
    assertThat(search("").status()).isEqualTo(2);
  }

  @Test
  void aDictionaryThatCannotBeReadFailsTheSearchAfterTheOthersAreListed() {
    store.publish(ORDERS);
    byte[] file = PUMPS.toBytes();
    file[4] = 99;
    var later = new Published(DictionaryHash.ofFile(file), "", file);
    broker.produce(
        List.of(
            new ProducerRecord<>(
                clients.dictionaryTopic(), 0, StoreFormat.key(later), StoreFormat.value(later))));

    Cli run = search("Lisbon");

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.out()).contains("all of it", "1 of 1");
    assertThat(run.err()).contains("Not searched: " + later.hash() + " (newer format)");
  }

  private Cli search(String text) {
    return Cli.run(
        "dictionary",
        "list",
        "--search",
        text,
        "--bootstrap-server",
        broker.bootstrapServers(),
        "--dictionary-topic",
        clients.dictionaryTopic());
  }
}
