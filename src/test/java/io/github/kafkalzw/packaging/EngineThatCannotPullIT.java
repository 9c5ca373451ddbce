package io.github.kafkalzw.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import io.github.kafkalzw.testing.ChildProcess;
import io.github.kafkalzw.testing.Docker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How the tests choose their broker, against a server that answers as a Docker engine does. */
class EngineThatCannotPullIT {
  private static final String REFUSAL = "{\"message\":\"proxy says no\"}";

  @TempDir Path home;
  private final AtomicInteger pulls = new AtomicInteger();
  private HttpServer engine;
  private volatile HttpHandler pull = exchange -> reply(exchange, 500, REFUSAL);
  private volatile boolean hasKafka;

  /** The choice is made once in a JVM. */
  static final class Choice {
    public static void main(String[] args) {
      System.out.print(Docker.isAvailable() ? "container" : "embedded");
    }
  }

  @BeforeEach
  void startEngine() throws IOException {
    engine = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    engine.createContext("/", this::answer);
    engine.start();
  }

  @AfterEach
  void stopEngine() {
    engine.stop(0);
  }

  @Test
  void aRefusedPullIsNotRepeated() {
    assertFallsBack("proxy says no");
    assertThat(pulls).hasValue(1);
  }

  @Test
  void aPullMayFailAfterItHasBegun() {
    pull = exchange -> reply(exchange, 200, "{\"errorDetail\":" + REFUSAL + "}");
    assertFallsBack("proxy says no");
  }

  @Test
  void aPullThatHangsIsGivenUp() {
    pull = exchange -> {};
    assertFallsBack("no progress");
  }

  @Test
  void kafkasImageIsOfNoUseWithoutTheReapers() {
    hasKafka = true;
    assertFallsBack("no image of Ryuk");
  }

  @Test
  void whereDockerIsRequiredThereIsNoFallingBack() {
    try (ChildProcess tests = choose("-Ddocker.required")) {
      assertThat(tests.awaitExit()).isOne();
      assertThat(tests.err()).contains("proxy says no");
    }
  }

  private void assertFallsBack(String cause) {
    try (ChildProcess tests = choose()) {
      assertThat(tests.awaitExit()).as("%s", tests).isZero();
      assertThat(tests.out()).as("%s", tests).isEqualTo("embedded");
      assertThat(tests.err().lines().filter(line -> !line.startsWith("Picked up ")))
          .singleElement()
          .asString()
          .contains("cannot pull", "embedded broker", cause);
    }
  }

  private ChildProcess choose(String... more) {
    List<String> options = new ArrayList<>(List.of(more));
    options.add("-Duser.home=" + home);
    options.add("-Dorg.slf4j.simpleLogger.logFile=" + home.resolve("log"));
    ProcessBuilder builder = ChildProcess.java(options, Choice.class);
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.matches("(DOCKER|TESTCONTAINERS)_.*"));
    environment.put("DOCKER_HOST", "tcp://127.0.0.1:" + engine.getAddress().getPort());
    environment.put("TESTCONTAINERS_PULL_PAUSE_TIMEOUT", "5");
    environment.put("TESTCONTAINERS_PULL_TIMEOUT", "2");
    return ChildProcess.start(builder);
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath().replaceFirst("^/v[\\d.]+", "");
    switch (path) {
      case "/_ping" -> reply(exchange, 200, "OK");
      case "/info" -> reply(exchange, 200, "{\"OSType\":\"linux\",\"MemTotal\":1073741824}");
      case "/version" -> reply(exchange, 200, "{\"Version\":\"28.0.0\",\"ApiVersion\":\"1.48\"}");
      case "/images/json" -> reply(exchange, 200, "[]");
      case "/images/create" -> {
        pulls.incrementAndGet();
        pull.handle(exchange);
      }
      default -> reply(exchange, hasKafka && path.contains(Docker.KAFKA_IMAGE) ? 200 : 404, "{}");
    }
  }

  private static void reply(HttpExchange exchange, int status, String body) throws IOException {
    try (exchange) {
      exchange.sendResponseHeaders(status, 0);
      exchange.getResponseBody().write(body.getBytes(UTF_8));
    }
  }
}
