package io.github.kafkalzw.streams;

import io.github.kafkalzw.testing.ChildProcess;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

/** The routes of an app that was started with {@code --http-port}. */
record Probes(URI page) {
  static Probes of(ChildProcess app) {
    return new Probes(URI.create(app.awaitLine("Web page: ").replaceAll(".*Web page: ", "")));
  }

  HttpResponse<String> get(String route) throws IOException, InterruptedException {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(page.resolve(route)).build(),
            HttpResponse.BodyHandlers.ofString());
  }
}
