package io.github.kafkalzw.cli.broker;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.metadata.storage.Formatter;
import org.jspecify.annotations.Nullable;

/**
 * A one-node KRaft cluster on free loopback ports, with its data in a temporary folder that {@link
 * #close} deletes. Clients use the listener named {@code CLIENT}. Thread-safe.
 */
public final class EmbeddedBroker implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final int NODE_ID = 1;
  private static final String CONTROLLER_LISTENER = "CONTROLLER";

  /** One replica of everything, few threads and small buffers, so that it starts in seconds. */
  private static final Map<String, String> SMALL_NODE =
      Map.ofEntries(
          Map.entry("offsets.topic.replication.factor", "1"),
          Map.entry("offsets.topic.num.partitions", "1"),
          Map.entry("transaction.state.log.replication.factor", "1"),
          Map.entry("transaction.state.log.min.isr", "1"),
          Map.entry("transaction.state.log.num.partitions", "1"),
          Map.entry("share.coordinator.state.topic.replication.factor", "1"),
          Map.entry("share.coordinator.state.topic.min.isr", "1"),
          Map.entry("group.initial.rebalance.delay.ms", "0"),
          Map.entry("group.min.session.timeout.ms", "1000"),
          Map.entry("controlled.shutdown.enable", "false"),
          Map.entry("num.network.threads", "2"),
          Map.entry("num.io.threads", "4"),
          Map.entry("background.threads", "2"),
          Map.entry("log.cleaner.dedupe.buffer.size", "2097152"),
          Map.entry("log.index.size.max.bytes", "1048576"));

  private final Path folder;
  private final String address;
  private final Properties properties = new Properties();
  private @Nullable KafkaRaftServer server;

  private EmbeddedBroker(Map<String, String> overrides) throws IOException {
    String controller;
    // Both sockets are open at once, so that the two ports differ.
    try (ServerSocket first = freePort();
        ServerSocket second = freePort()) {
      address = HOST + ":" + first.getLocalPort();
      controller = HOST + ":" + second.getLocalPort();
    }
    folder = Files.createTempDirectory("kafka-lzw-broker-");
    properties.putAll(SMALL_NODE);
    properties.put("process.roles", "broker,controller");
    properties.put("node.id", Integer.toString(NODE_ID));
    properties.put("log.dirs", folder.toString());
    properties.put("listeners", "CLIENT://" + address + ",CONTROLLER://" + controller);
    properties.put("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
    properties.put("inter.broker.listener.name", "CLIENT");
    properties.put("controller.listener.names", CONTROLLER_LISTENER);
    properties.put("controller.quorum.voters", NODE_ID + "@" + controller);
    properties.putAll(overrides);
  }

  /** Returns once the broker takes requests. */
  public static EmbeddedBroker start() {
    return start(Map.of());
  }

  /** Like {@link #start()}, with broker properties that replace the defaults. */
  public static EmbeddedBroker start(Map<String, String> overrides) {
    EmbeddedBroker broker;
    try {
      broker = new EmbeddedBroker(overrides);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot get a port and a temporary folder for the broker", e);
    }
    try {
      broker.format();
      broker.restart();
      return broker;
    } catch (RuntimeException e) {
      broker.close();
      throw e;
    }
  }

  /** The value for a client's {@code bootstrap.servers}. */
  public String bootstrapServers() {
    return address;
  }

  /** Stops the broker if it runs, and starts it on the same port and data. */
  public synchronized void restart() {
    stop();
    server = new KafkaRaftServer(KafkaConfig.fromProps(properties, false), Time.SYSTEM);
    server.startup();
  }

  /** Stops the broker and keeps its data for {@link #restart}. */
  public synchronized void stop() {
    if (server != null) {
      server.shutdown();
      server.awaitShutdown();
      server = null;
    }
  }

  @Override
  public synchronized void close() {
    stop();
    try {
      Utils.delete(folder.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot delete the broker's folder " + folder, e);
    }
  }

  Path folder() {
    return folder;
  }

  private void format() {
    try {
      new Formatter()
          .setPrintStream(
              new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
          .setNodeId(NODE_ID)
          .setClusterId(Uuid.randomUuid().toString())
          .setControllerListenerName(CONTROLLER_LISTENER)
          .setMetadataLogDirectory(folder.toString())
          .addDirectory(folder.toString())
          .run();
    } catch (Exception e) {
      throw new KafkaException("Cannot format the broker's folder " + folder, e);
    }
  }

  private static ServerSocket freePort() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }
}
