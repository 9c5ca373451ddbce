package io.github.kafkalzw.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/** A loopback port that passes connections on to another, until it is cut. Thread-safe. */
final class Relay implements AutoCloseable {
  /** Carries one connection's answers back to the caller, or its requests on. */
  interface Answers {
    void copy(InputStream from, OutputStream to) throws IOException;
  }

  /** What carries each direction of one connection. */
  record Line(Answers requests, Answers answers) {}

  private final ServerSocket server;
  private final IntSupplier target;
  private final Supplier<Line> lines;
  private final List<Socket> sockets = new ArrayList<>();
  private boolean cut;

  Relay(int target) {
    this(() -> target, InputStream::transferTo);
  }

  Relay(IntSupplier target, Answers answers) {
    this(target, () -> new Line(InputStream::transferTo, answers));
  }

  Relay(IntSupplier target, Supplier<Line> lines) {
    this.server = listen();
    this.target = target;
    this.lines = lines;
    inBackground(this::accept, server);
  }

  /** A port on which the system accepts connections, whether or not anyone serves them. */
  static ServerSocket listen() {
    try {
      return new ServerSocket(0, 1_000, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String address(int port) {
    return "127.0.0.1:" + port;
  }

  String address() {
    return address(server.getLocalPort());
  }

  /** Drops every connection, and each new one until {@link #mend}. */
  synchronized void cut() {
    cut = true;
    sockets.forEach(socket -> Utils.closeQuietly(socket, "socket"));
    sockets.clear();
  }

  synchronized void mend() {
    cut = false;
  }

  @Override
  public void close() {
    Utils.closeQuietly(server, "relay");
    cut();
  }

  private void accept() throws IOException {
    while (true) {
      Socket caller = server.accept();
      try {
        join(caller);
      } catch (IOException refused) {
        caller.close();
      }
    }
  }

  private synchronized void join(Socket caller) throws IOException {
    if (cut) {
      caller.close();
      return;
    }
    var callee = new Socket(InetAddress.getLoopbackAddress(), target.getAsInt());
    caller.setTcpNoDelay(true);
    callee.setTcpNoDelay(true);
    sockets.removeIf(Socket::isClosed);
    sockets.addAll(List.of(caller, callee));
    Line line = lines.get();
    inBackground(
        () -> line.requests().copy(caller.getInputStream(), callee.getOutputStream()),
        caller,
        callee);
    inBackground(
        () -> line.answers().copy(callee.getInputStream(), caller.getOutputStream()),
        caller,
        callee);
  }

  private interface Work {
    void run() throws IOException;
  }

  private static void inBackground(Work work, AutoCloseable... closedAfter) {
    Runnable task =
        () -> {
          try {
            work.run();
          } catch (IOException hungUp) {
            // Either side may end a connection at any time.
          } finally {
            Stream.of(closedAfter).forEach(socket -> Utils.closeQuietly(socket, "socket"));
          }
        };
    var thread = new Thread(task, "relay");
    thread.setDaemon(true);
    thread.start();
  }
}
