package io.github.kafkalzw.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;

/** An answer to an HTTP request. Immutable. */
final class Response {
  /** The browser runs and loads nothing but this server's files, whatever the topic holds. */
  private static final String CONTENT_POLICY =
      "default-src 'self'; base-uri 'none'; form-action 'none'";

  private final int status;
  private final String contentType;
  private final byte[] body;

  private Response(int status, String contentType, byte[] body) {
    this.status = status;
    this.contentType = contentType;
    this.body = body;
  }

  static Response of(int status, String contentType, String body) {
    return new Response(status, contentType, body.getBytes(UTF_8));
  }

  static Response text(int status, String line) {
    return of(status, "text/plain; charset=utf-8", line + "\n");
  }

  void sendTo(HttpExchange exchange) throws IOException {
    Headers headers = exchange.getResponseHeaders();
    headers.set("Content-Type", contentType);
    headers.set("Content-Security-Policy", CONTENT_POLICY);
    headers.set("X-Content-Type-Options", "nosniff");
    headers.set("Cache-Control", "no-store");
    headers.set("Allow", "GET, HEAD");
    if (exchange.getRequestMethod().equals("HEAD")) {
      exchange.sendResponseHeaders(status, -1);
    } else {
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body);
    }
  }
}
