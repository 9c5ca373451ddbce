package io.github.kafkalzw.serde;

import static io.github.kafkalzw.testing.Customers.piecesIn;
import static io.github.kafkalzw.testing.LzwClients.patiently;
import static io.github.kafkalzw.testing.SampleDictionaries.dictionaryOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.offset;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.exclusion.Exclusion;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.testing.CapturedLog;
import io.github.kafkalzw.testing.Cli;
import io.github.kafkalzw.testing.Customers;
import io.github.kafkalzw.testing.LzwClients;
import io.github.kafkalzw.testing.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The exclusion settings reach serdes and commands. {@code RecompressIT} has the app. */
class ExclusionIT {
  private static final Customers CUSTOMERS = new Customers(20);
  private static final List<byte[]> ORDERS = CUSTOMERS.orders(2_000, 1);
  private static final String NAMES = "lzw.dictionary.exclude.fields=street, name";

  private final TestBroker broker = TestBroker.shared();
  private final LzwClients clients = new LzwClients(broker.clientConfig());
  @TempDir private Path folder;

  @AfterEach
  void closeClients() {
    clients.close();
  }

  @Test
  void aSerializerLearnsNamesOnlyWithoutTheSettingAndAddressesNever() {
    Dictionary usual = learn("usual", ORDERS);
    Dictionary careful = learn("careful", ORDERS, NAMES);

    assertThat(piecesIn(usual, CUSTOMERS.names())).isNotEmpty();
    assertThat(piecesIn(usual, CUSTOMERS.localParts())).isEmpty();
    assertThat(piecesIn(careful, CUSTOMERS.names())).isEmpty();
  }

  @Test
  void aTextThatTheSampleCutsOffFromItsEndIsNotLearned() {
    String secret = "Quxwyz Vexjog ".repeat(20);
    String start = new String(ORDERS.get(0), UTF_8).repeat(200);
    String record =
        start.substring(0, Exclusion.CUT_RECORD_BYTES - 500) + "<" + secret.repeat(3) + ">";
    List<byte[]> records = Collections.nCopies(10, record.getBytes(UTF_8));

    assertThat(piecesIn(learn("usual", records), List.of(secret))).isNotEmpty();
    assertThat(
            piecesIn(
                learn("careful", records, "lzw.dictionary.exclude.pattern=<[^>]*>"),
                List.of(secret)))
        .isEmpty();
  }

  @Test
  void aPatternThatRunsAwayKeepsThoseRecordsOutAndRunsOnAnotherThread() {
    List<byte[]> records = new ArrayList<>(ORDERS);
    for (int i = 0; i < records.size(); i += 10) {
      records.set(i, ("Quxwyz " + "~".repeat(60)).getBytes(UTF_8));
    }

    try (CapturedLog log = new CapturedLog()) {
      Dictionary learned = learn("t", records, "lzw.dictionary.exclude.pattern=(~+){20}!!");

      assertThat(piecesIn(learned, List.of("Quxwyz"))).isEmpty();
      assertThat(log.linesWith("took too long")).isNotEmpty().allMatch(l -> l.contains("trainer"));
    }
  }

  @Test
  void settingsThatCouldExcludeNothingAreRefused() {
    for (String wrong : List.of("pattern=(", "fields=\"name\"", "fields=[name]", "fields=$.name")) {
      assertThatThrownBy(() -> clients.serializer("lzw.dictionary.exclude." + wrong))
          .isInstanceOf(ConfigException.class)
          .hasMessageContaining("lzw.dictionary.exclude.");
    }
  }

  @Test
  void trainKeepsNamesOutAndWarnsOfWhatItNeverMet() throws IOException {
    String topic = topicOfOrders();
    Path file = folder.resolve("orders.lzwd");

    Cli run =
        run(
            NAMES + "\nlzw.dictionary.exclude.pattern=\\d{9}",
            "train",
            "--topic",
            topic,
            "-o",
            file);

    assertThat(piecesIn(Dictionary.parse(Files.readAllBytes(file)), CUSTOMERS.names())).isEmpty();
    assertThat(run.err()).contains("key \"street\"", "pattern d{9}").doesNotContain("\"name\"");
  }

  @Test
  void compareAndSurveyForetellTheSizeWithTheTextKeptOut() throws IOException {
    String topic = topicOfOrders();
    String all = "lzw.dictionary.exclude.fields=customer,state,currency";
    var json = new ObjectMapper();
    var usual = json.readTree(run("", "survey", "--topic", topic, "--json").out());
    var careful = json.readTree(run(all, "survey", "--topic", topic, "--json").out());
    var compared = json.readTree(run(all, "compare", "--topic", topic, "--json").out());
    Cli trained = run(all, "train", "--topic", topic);

    String bytes = "bytesPerRecordWithLzw";
    assertThat(careful.get(bytes).asDouble()).isGreaterThan(usual.get(bytes).asDouble());
    assertThat(compared.get(bytes)).isEqualTo(careful.get(bytes));
    assertThat(compared.at("/methods/0/valueRatio").asDouble())
        .isCloseTo(Double.parseDouble(trained.out().split(" ", -1)[1]), offset(0.005));
  }

  private String topicOfOrders() {
    String topic = broker.createTopic("orders", 1);
    broker.produce(topic, ORDERS);
    return topic;
  }

  private Cli run(String settings, Object... args) throws IOException {
    Path config = Files.writeString(Files.createTempFile(folder, "client", ""), settings);
    var where = Stream.of("--bootstrap-server", broker.bootstrapServers(), "--config", config);
    Cli run = Cli.run(Stream.concat(Stream.of(args), where).toArray());
    assertThat(run.status()).as(run::toString).isZero();
    return run;
  }

  /** The first dictionary that a serializer with these settings writes with. */
  private Dictionary learn(String topic, List<byte[]> records, String... settings) {
    Serializer<byte[]> serializer = clients.serializer(settings);
    records.forEach(record -> serializer.serialize(topic, record));
    OptionalInt id =
        patiently()
            .until(
                () -> dictionaryOf(serializer.serialize(topic, records.get(1))),
                OptionalInt::isPresent);
    DictionaryStore store = clients.store();
    return store.read(store.finder().locate(id.getAsInt()));
  }
}
