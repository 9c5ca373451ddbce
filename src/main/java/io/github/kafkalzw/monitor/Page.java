package io.github.kafkalzw.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kafkalzw.metrics.Operation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The web page: its files, and the JSON that its script polls. Thread-safe. */
final class Page {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final String metricsTopic;
  private final MetricsHistory history;
  private final @Nullable AppMeters app;
  private volatile @Nullable String conclusion;

  /** All that the script draws. {@code details} is null where the choice has no report. */
  private record State(
      String metricsTopic,
      long now,
      FeedStatus feed,
      AppMeters.@Nullable Status app,
      @Nullable String conclusion,
      List<Trouble> troubles,
      Details.Rows<JobSummary> jobs,
      @Nullable Details details) {}

  Page(String metricsTopic, MetricsHistory history, @Nullable AppMeters app) {
    this.metricsTopic = metricsTopic;
    this.history = history;
    this.app = app;
  }

  void conclude(String sentence) {
    conclusion = sentence;
  }

  /** Returns the page's files by path. Nothing else on the class path can be asked for. */
  static Map<String, Response> files() throws IOException {
    return Map.of(
        "/", file("index.html", "text/html"),
        "/page/icon.svg", file("icon.svg", "image/svg+xml"),
        "/page/style.css", file("style.css", "text/css"),
        "/page/main.js", file("main.js", "text/javascript"),
        "/page/charts.js", file("charts.js", "text/javascript"),
        "/page/tables.js", file("tables.js", "text/javascript"),
        "/page/troubles.js", file("troubles.js", "text/javascript"),
        "/page/format.js", file("format.js", "text/javascript"),
        "/page/uplot.css", response(PageFiles.uPlot("dist/uPlot.min.css"), "text/css"),
        "/page/uplot.js", response(PageFiles.uPlot("dist/uPlot.esm.js"), "text/javascript"));
  }

  private static Response file(String resource, String type) throws IOException {
    return response(PageFiles.beside(Page.class, resource), type);
  }

  private static Response response(String text, String type) {
    return Response.of(200, type + "; charset=utf-8", text);
  }

  /** Answers a query that may hold a {@code range}, and the three parts of a {@link Job}. */
  Response state(@Nullable String rawQuery, FeedStatus feed) {
    Range range;
    Job job;
    try {
      Map<String, String> query = parse(rawQuery);
      range = Range.valueOf(query.getOrDefault("range", Range.MINUTES.name()));
      job = chosenJob(query);
    } catch (IllegalArgumentException e) {
      return Response.text(400, "Unknown range or operation. Open the page without them.");
    }
    var state =
        new State(
            metricsTopic,
            System.currentTimeMillis(),
            feed,
            app == null ? null : app.status(),
            conclusion,
            history.troubles(),
            new Details.Rows<>(history.summaries(), history.hasForgottenJobs()),
            history.details(job, range).orElse(null));
    try {
      return Response.of(200, "application/json", JSON.writeValueAsString(state));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static @Nullable Job chosenJob(Map<String, String> query) {
    String operation = query.get("operation");
    return operation == null
        ? null
        : new Job(
            Operation.valueOf(operation),
            query.getOrDefault("topic", ""),
            query.getOrDefault("reader", ""));
  }

  private static Map<String, String> parse(@Nullable String rawQuery) {
    Map<String, String> query = new HashMap<>();
    for (String pair : Objects.requireNonNullElse(rawQuery, "").split("&", -1)) {
      String[] parts = pair.split("=", 2);
      if (parts.length == 2) {
        query.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
      }
    }
    return query;
  }
}
