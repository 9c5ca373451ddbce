package io.github.kafkalzw.clients;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import io.github.kafkalzw.dictionary.Dictionary;
import io.github.kafkalzw.dictionary.DictionaryTrainer;
import io.github.kafkalzw.frame.FrameHeader;
import io.github.kafkalzw.serde.LzwSerde;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.testing.SampleDictionaries;
import io.github.kafkalzw.testing.SampleRecords;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;

/**
 * The broker of {@code clients/with-broker}. It fills its topics, writes tables of what they hold
 * to a folder, prints its address, and runs until it is ended.
 *
 * <p>Logins are SASL/PLAIN, with the name as the password, or an unsigned OAUTHBEARER token. {@code
 * admin} has every right, {@code outsider} none, and {@code reader} may read all topics and use
 * groups that start with "app-". {@code slow} may read all topics, at 100 kB/s for each client id.
 */
public final class ReadersBroker {
  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required"
          + " username=\"admin\" password=\"admin\"";

  private final Map<String, Object> connection;
  private final KafkaProducer<byte[], byte[]> producer;

  private ReadersBroker(String address) {
    connection =
        Map.of(
            "bootstrap.servers",
            address,
            "security.protocol",
            "SASL_PLAINTEXT",
            "sasl.mechanism",
            "PLAIN",
            "sasl.jaas.config",
            LOGIN + ";");
    producer =
        new KafkaProducer<>(connection, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Takes the folder. */
  public static void main(String[] args) throws InterruptedException {
    Path folder = Path.of(args[0]);
    EmbeddedBroker broker =
        EmbeddedBroker.start(
            Map.of(
                "listener.security.protocol.map",
                "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms",
                "PLAIN,OAUTHBEARER",
                "listener.name.client.oauthbearer.sasl.jaas.config",
                "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required"
                    + " unsecuredLoginStringClaim_sub=admin;",
                "sasl.mechanism.inter.broker.protocol",
                "PLAIN",
                "listener.name.client.plain.sasl.jaas.config",
                LOGIN
                    + " user_admin=admin user_reader=reader user_outsider=outsider user_slow=slow;",
                "authorizer.class.name",
                "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                // Only the controller's listener lets an anonymous user in.
                "super.users",
                "User:admin;User:ANONYMOUS"));
    Runtime.getRuntime().addShutdownHook(new Thread(broker::close));
    try {
      var self = new ReadersBroker(broker.bootstrapServers());
      self.setUp();
      self.writeWhileLearning().write(folder.resolve("orders.txt"));
      self.crowd("crowded", SampleDictionaries.ORDERS, 80).write(folder.resolve("crowded.txt"));
      Dictionary large = DictionaryTrainer.train(SampleRecords.orders(8_000, 1), 14);
      self.crowd("heavy", large, 70).write(folder.resolve("heavy.txt"));
      new Verdicts().write(folder);
      new Written().write(folder);
    } catch (IOException | ExecutionException | RuntimeException e) {
      // The broker's threads would keep the JVM up.
      e.printStackTrace();
      System.exit(1);
    }
    System.out.println("Broker: " + broker.bootstrapServers());
    Thread.currentThread().join();
  }

  private void setUp() throws ExecutionException, InterruptedException {
    var read =
        new AccessControlEntry("User:reader", "*", AclOperation.READ, AclPermissionType.ALLOW);
    var slowly =
        new AccessControlEntry("User:slow", "*", AclOperation.READ, AclPermissionType.ALLOW);
    Map<String, String> eachSlowClient = new HashMap<>(Map.of(ClientQuotaEntity.USER, "slow"));
    eachSlowClient.put(ClientQuotaEntity.CLIENT_ID, null);
    var quota =
        new ClientQuotaAlteration(
            new ClientQuotaEntity(eachSlowClient),
            List.of(new ClientQuotaAlteration.Op("consumer_byte_rate", 100_000.0)));
    var topics = new ResourcePattern(ResourceType.TOPIC, "*", PatternType.LITERAL);
    var groups = new ResourcePattern(ResourceType.GROUP, "app-", PatternType.PREFIXED);
    try (Admin admin = Admin.create(connection)) {
      admin
          .createAcls(
              List.of(
                  new AclBinding(topics, read),
                  new AclBinding(groups, read),
                  new AclBinding(topics, slowly)))
          .all()
          .get();
      admin.alterClientQuotas(List.of(quota)).all().get();
      admin.createTopics(List.of(new NewTopic("orders", 1, (short) 1))).all().get();
    }
  }

  /** Fills "orders" until two dictionaries have been used. The columns are key and value. */
  private Table writeWhileLearning() throws InterruptedException {
    Table table = new Table();
    Set<Integer> dictionaries = new HashSet<>();
    Instant deadline = Instant.now().plus(PATIENCE);
    try (var keys = LzwSerde.forKeys(Serdes.ByteArray());
        var values = LzwSerde.forValues(Serdes.ByteArray(), with(LzwConfig.MODE, "dictionary"))) {
      for (int round = 0; dictionaries.size() < 2; round++) {
        if (Instant.now().isAfter(deadline)) {
          throw new IllegalStateException("The producer used only " + dictionaries);
        }
        List<byte[]> records = new ArrayList<>(SampleRecords.orders(100, round));
        records.add(null);
        records.add(new byte[0]);
        records.add(new byte[] {(byte) 0x81, 7});
        byte[] key = "shop/north/".repeat(round % 9).getBytes(StandardCharsets.UTF_8);
        for (byte[] record : records) {
          byte[] value = values.serializer().serialize("orders", record);
          send("orders", keys.serializer().serialize("orders", key), value);
          table.add(Table.cell(key), Table.cell(record));
          if (value != null) {
            FrameHeader header = FrameHeader.of(value, 0, value.length);
            if (header.mode() == FrameHeader.Mode.DICTIONARY) {
              dictionaries.add(header.dictionaryId());
            }
          }
        }
        // A pace at which the topic stays small, however long training takes.
        Thread.sleep(100);
      }
    }
    producer.flush();
    return table;
  }

  /**
   * Fills a dictionary topic. Its second record is a stray one, which only a reader that ignores
   * the index meets. The columns are a record and its frame, for each dictionary.
   */
  private Table crowd(String topic, Dictionary first, int dictionaries) {
    Table table = new Table();
    try (var store = new DictionaryStore(new LzwConfig(with(LzwConfig.DICTIONARY_TOPIC, topic)))) {
      Dictionary dictionary = first;
      for (int count = 0; count < dictionaries; count++) {
        dictionary = store.publish(dictionary.salted());
        table.add(
            Table.cell(SampleDictionaries.ORDER),
            Table.cell(SampleDictionaries.frameFor(dictionary)));
        if (count == 0) {
          send(topic, "stray".getBytes(StandardCharsets.UTF_8), new byte[1]);
          producer.flush();
        }
      }
    }
    return table;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The readers' tests would miss a lost record.
  private void send(String topic, byte[] key, byte[] value) {
    producer.send(new ProducerRecord<>(topic, key, value));
  }

  private Map<String, Object> with(String name, String value) {
    Map<String, Object> settings = new HashMap<>(connection);
    settings.put(name, value);
    return settings;
  }
}
