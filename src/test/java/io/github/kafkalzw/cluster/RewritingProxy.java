package io.github.kafkalzw.cluster;

import io.github.kafkalzw.cli.broker.EmbeddedBroker;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.protocol.ApiMessage;
import org.apache.kafka.common.requests.AbstractResponse;
import org.apache.kafka.common.requests.RequestHeader;
import org.apache.kafka.common.requests.RequestUtils;
import org.apache.kafka.common.requests.ResponseHeader;
import org.apache.kafka.common.utils.Utils;

/** A broker behind a relay that changes its answers about itself, as another service gives them. */
final class RewritingProxy implements AutoCloseable {
  private static final Set<ApiKeys> REWRITTEN =
      Set.of(ApiKeys.API_VERSIONS, ApiKeys.METADATA, ApiKeys.DESCRIBE_TOPIC_PARTITIONS);

  private final Relay relay = new Relay(this::brokerPort, this::newLine);
  private final EmbeddedBroker broker;
  private volatile int brokerPort;
  private volatile Consumer<ApiMessage> change = answer -> {};

  RewritingProxy() {
    broker = EmbeddedBroker.start(Map.of("advertised.listeners", "CLIENT://" + relay.address()));
    brokerPort = Utils.getPort(broker.bootstrapServers());
  }

  String address() {
    return relay.address();
  }

  /** A client asks for versions once a connection, so this is for clients that come later. */
  void rewrite(Consumer<ApiMessage> change) {
    this.change = change;
  }

  @Override
  public void close() {
    broker.close();
    relay.close();
  }

  private int brokerPort() {
    return brokerPort;
  }

  private Relay.Line newLine() {
    Map<Integer, RequestHeader> asked = new ConcurrentHashMap<>();
    return new Relay.Line(
        (from, to) -> {
          while (true) {
            ByteBuffer request = read(from);
            RequestHeader header = RequestHeader.parse(request.duplicate());
            asked.put(header.correlationId(), header);
            write(to, request);
          }
        },
        (from, to) -> {
          while (true) {
            ByteBuffer answer = read(from);
            RequestHeader header = Objects.requireNonNull(asked.remove(answer.getInt(0)));
            write(to, REWRITTEN.contains(header.apiKey()) ? changed(answer, header) : answer);
          }
        });
  }

  private ByteBuffer changed(ByteBuffer answer, RequestHeader asked) {
    ApiMessage data = AbstractResponse.parseResponse(answer, asked).data();
    change.accept(data);
    ResponseHeader header = asked.toResponseHeader();
    return RequestUtils.serialize(header.data(), header.headerVersion(), data, asked.apiVersion());
  }

  private static ByteBuffer read(InputStream from) throws IOException {
    var in = new DataInputStream(from);
    byte[] message = new byte[in.readInt()];
    in.readFully(message);
    return ByteBuffer.wrap(message);
  }

  private static void write(OutputStream to, ByteBuffer message) throws IOException {
    to.write(
        ByteBuffer.allocate(Integer.BYTES + message.remaining())
            .putInt(message.remaining())
            .put(message)
            .array());
  }
}
