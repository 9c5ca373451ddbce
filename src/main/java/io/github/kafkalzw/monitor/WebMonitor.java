package io.github.kafkalzw.monitor;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.github.kafkalzw.metrics.MetricsRecord;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The read-only HTTP server: the web page, fed from the metrics topic, and either an app's {@code
 * /metrics}, {@code /health} and {@code /ready}, or the whole fleet's {@code /metrics}.
 * Thread-safe.
 */
public final class WebMonitor implements AutoCloseable {
  private static final int THREADS = 16;
  private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

  static {
    // A client that stalls holds a thread, and the JDK's server has no other way to limit that.
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "10");
    System.getProperties().putIfAbsent("sun.net.httpserver.maxRspTime", "30");
  }

  private final HttpServer server;
  private final MetricsFollower follower;
  private final Page page;
  private final Map<String, Function<URI, Response>> routes;
  private final ExecutorService threads =
      Executors.newFixedThreadPool(THREADS, task -> new Thread(task, "lzw-http"));

  private WebMonitor(
      HttpServer server,
      MetricsFollower follower,
      Page page,
      Map<String, Function<URI, Response>> routes) {
    this.server = server;
    this.follower = follower;
    this.page = page;
    this.routes = Map.copyOf(routes);
  }

  /**
   * Starts to follow the topic and to serve. Neither the topic nor the broker need be there yet.
   *
   * @param app null where the process runs no app, and then {@code /metrics} is the fleet's
   * @throws IOException with a message for the user, if the address is taken or not this machine's
   */
  public static WebMonitor start(
      InetSocketAddress address,
      Map<String, ?> clientSettings,
      String metricsTopic,
      @Nullable AppMeters app)
      throws IOException {
    Map<String, Function<URI, Response>> routes = new HashMap<>();
    Page.files().forEach((path, file) -> routes.put(path, uri -> file));
    var history = new MetricsHistory(InstantSource.system());
    var page = new Page(metricsTopic, history, app);
    MetricsFollower follower;
    if (app == null) {
      var fleet = new FleetMeters(history, InstantSource.system());
      Consumer<MetricsRecord> toHistory = history::add;
      follower = MetricsFollower.start(clientSettings, metricsTopic, toHistory.andThen(fleet::add));
      routes.put(
          "/metrics", uri -> Response.of(200, PROMETHEUS_TEXT, fleet.scrape(follower.status())));
    } else {
      follower = MetricsFollower.start(clientSettings, metricsTopic, history::add);
      routes.put("/metrics", uri -> Response.of(200, PROMETHEUS_TEXT, app.scrape()));
      routes.put("/health", uri -> app.health());
      routes.put("/ready", uri -> app.ready());
    }
    routes.put("/page/state.json", uri -> page.state(uri.getRawQuery(), follower.status()));
    try {
      var monitor = new WebMonitor(HttpServer.create(address, 0), follower, page, routes);
      monitor.serve();
      return monitor;
    } catch (IOException e) {
      follower.close();
      throw new IOException(
          "Cannot serve the web page on %s:%d: %s. Choose another --http-port or --http-host."
              .formatted(address.getHostString(), address.getPort(), e.getMessage()),
          e);
    }
  }

  private void serve() {
    server.createContext("/", this::answer);
    server.setExecutor(threads);
    server.start();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      route(exchange.getRequestMethod(), exchange.getRequestURI()).sendTo(exchange);
    }
  }

  private Response route(String method, URI uri) {
    if (!method.equals("GET") && !method.equals("HEAD")) {
      return Response.text(405, "This server is read-only.");
    }
    Function<URI, Response> route = routes.get(uri.getPath());
    return route == null ? Response.text(404, "No such page.") : route.apply(uri);
  }

  /** Has the page say that the work is done, so that it takes the silence after it for no fault. */
  public void conclude(String sentence) {
    page.conclude(sentence);
  }

  /** Returns the address at which a browser on this machine finds the page. */
  public URI uri() {
    InetSocketAddress bound = server.getAddress();
    InetAddress address = bound.getAddress();
    String host = address.isAnyLocalAddress() ? "localhost" : address.getHostAddress();
    return URI.create(
        "http://%s:%d/".formatted(host.contains(":") ? "[" + host + "]" : host, bound.getPort()));
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
    follower.close();
  }
}
