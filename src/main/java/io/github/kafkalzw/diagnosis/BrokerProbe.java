package io.github.kafkalzw.diagnosis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kafkalzw.settings.ClientSettings;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.ClientUtils;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.network.ByteBufferSend;
import org.apache.kafka.common.network.ChannelBuilder;
import org.apache.kafka.common.network.ChannelState;
import org.apache.kafka.common.network.NetworkSend;
import org.apache.kafka.common.network.Selectable;
import org.apache.kafka.common.network.Selector;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;

/**
 * Goes through a client's steps with one broker, without retries: the connection, TLS, the login,
 * and one request. Not thread-safe.
 */
final class BrokerProbe implements AutoCloseable {
  private static final String CHANNEL = "0";

  /** A TLS alert or an HTTP answer, read as a size, is larger. */
  private static final int MAX_ANSWER_BYTES = 1 << 20;

  /**
   * Metadata, which needs no right: API key 3 in version 4, correlation id 0, no client id, no
   * topics, and none to create. Its bytes are more stable than Kafka's classes for it.
   */
  private static final byte[] REQUEST = {0, 3, 0, 4, 0, 0, 0, 0, -1, -1, 0, 0, 0, 0, 0};

  private final AbstractConfig config;
  private final long endNanos;
  private final Metrics metrics = new Metrics();

  BrokerProbe(ClientSettings cluster, Duration time) {
    config = new AbstractConfig(AdminClientConfig.configDef(), cluster.forClient("probe"), false);
    endNanos = System.nanoTime() + time.toNanos();
  }

  List<InetSocketAddress> bootstrapServers() {
    return config.getList(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG).stream()
        .map(url -> InetSocketAddress.createUnresolved(Utils.getHost(url), Utils.getPort(url)))
        .toList();
  }

  /**
   * Returns the brokers that this one names.
   *
   * @throws IOException whose message tells a user which step failed, and what to check
   */
  List<InetSocketAddress> ask(InetSocketAddress broker) throws IOException, TimeoutException {
    String name = Utils.formatAddress(broker.getHostString(), broker.getPort());
    InetSocketAddress address = reach(broker, name);
    try (Selector selector = newSelector()) {
      try {
        int buffer = Selectable.USE_DEFAULT_BUFFER_SIZE;
        selector.connect(CHANNEL, address, buffer, buffer);
      } catch (IOException e) {
        throw new IOException(
            "TLS or the login for %s cannot be set up (%s). Check the sasl. and ssl. settings, and those of their plug-ins."
                .formatted(name, ConnectionFault.describe(e)),
            e);
      }
      while (!selector.isChannelReady(CHANNEL)) {
        poll(selector, name);
      }
      selector.send(
          new NetworkSend(CHANNEL, ByteBufferSend.sizePrefixed(ByteBuffer.wrap(REQUEST))));
      while (selector.completedReceives().isEmpty()) {
        poll(selector, name);
      }
      return brokersIn(selector.completedReceives().iterator().next().payload());
    }
  }

  @Override
  public void close() {
    metrics.close();
  }

  /** Kafka's selector does not say why a connection failed, so a plain socket goes first. */
  private InetSocketAddress reach(InetSocketAddress broker, String name)
      throws IOException, TimeoutException {
    try {
      InetAddress[] hosts = InetAddress.getAllByName(broker.getHostString());
      for (int i = 0; ; i++) {
        var address = new InetSocketAddress(hosts[i], broker.getPort());
        try (var socket = new Socket(Proxy.NO_PROXY)) {
          socket.connect(address, remainingMillis());
          return address;
        } catch (IOException e) {
          if (i == hosts.length - 1) {
            throw e;
          }
        }
      }
    } catch (SocketTimeoutException e) {
      throw new TimeoutException(name + " is silent");
    } catch (IOException e) {
      throw new IOException(
          "there is no connection to %s (%s). Check the address, and that the broker is up."
              .formatted(name, e.getMessage()),
          e);
    }
  }

  /** By reflection, since both calls take a LogContext, whose package differs between versions. */
  private Selector newSelector() {
    Method channels =
        Arrays.stream(ClientUtils.class.getMethods())
            .filter(method -> method.getName().equals("createChannelBuilder"))
            .findAny()
            .orElseThrow();
    Class<?> logContext = channels.getParameterTypes()[2];
    try {
      Object log = logContext.getConstructor(String.class).newInstance("[kafka-lzw probe] ");
      return Selector.class
          .getConstructor(
              int.class,
              long.class,
              Metrics.class,
              Time.class,
              String.class,
              Map.class,
              boolean.class,
              ChannelBuilder.class,
              logContext)
          .newInstance(
              MAX_ANSWER_BYTES,
              Selector.NO_IDLE_TIMEOUT_MS,
              metrics,
              Time.SYSTEM,
              "probe",
              Map.of(),
              false,
              channels.invoke(null, config, Time.SYSTEM, log),
              log);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot make Kafka's selector", e);
    }
  }

  private void poll(Selector selector, String name) throws IOException, TimeoutException {
    selector.poll(remainingMillis());
    ChannelState end = selector.disconnected().get(CHANNEL);
    if (end == null) {
      return;
    }
    if (end.exception() != null) {
      throw new IOException(
          "the login at %s failed (%s). Check the sasl. and ssl. settings."
              .formatted(name, end.exception().getMessage()));
    }
    throw new IOException(
        "%s hangs up on a client with security.protocol=%s. Check that this is its listener's protocol."
            .formatted(name, config.getString(AdminClientConfig.SECURITY_PROTOCOL_CONFIG)));
  }

  private int remainingMillis() throws TimeoutException {
    long millis = Duration.ofNanos(endNanos - System.nanoTime()).toMillis();
    if (millis <= 0) {
      throw new TimeoutException("The probe's time is up");
    }
    return (int) millis;
  }

  /** After the correlation id and the throttle time come each broker's id, host, port and rack. */
  private static List<InetSocketAddress> brokersIn(ByteBuffer answer) {
    answer.position(2 * Integer.BYTES);
    List<InetSocketAddress> brokers = new ArrayList<>();
    for (int left = answer.getInt(); left > 0; left--) {
      answer.getInt();
      brokers.add(InetSocketAddress.createUnresolved(text(answer), answer.getInt()));
      text(answer);
    }
    return brokers;
  }

  /** A length of -1 stands for null. */
  private static String text(ByteBuffer answer) {
    byte[] bytes = new byte[Math.max(0, answer.getShort())];
    answer.get(bytes);
    return new String(bytes, UTF_8);
  }
}
