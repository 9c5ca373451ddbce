package io.github.kafkalzw.streams;

import io.github.kafkalzw.metrics.Origin;
import io.github.kafkalzw.settings.LzwConfig;
import io.github.kafkalzw.settings.Placeholders;
import io.github.kafkalzw.streams.setup.Inputs;
import io.github.kafkalzw.streams.setup.Routing;
import io.github.kafkalzw.streams.setup.StreamsSettings;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.streams.StreamsConfig;

/** All that the app is told, checked as far as it can be without a cluster. Immutable. */
public final class AppConfig {
  /** Below the transaction timeout, so that a look-up alone does not cost the transaction. */
  private static final int DICTIONARY_WAIT_MS = 5_000;

  private final Direction direction;
  private final Routing routing;
  private final String metricsTopic;
  private final Origin origin;
  private final LzwConfig lzw;
  private final StreamsSettings streams;

  /** For one input. */
  public AppConfig(
      Direction direction,
      String inputTopic,
      String outputTopic,
      String metricsTopic,
      Map<String, ?> settings) {
    this(direction, Inputs.of(inputTopic), outputTopic, metricsTopic, settings);
  }

  /**
   * Checks the names and the settings.
   *
   * @param outputTopic may hold {@code {topic}}, which stands for the input's name
   * @param settings {@code bootstrap.servers}, and any Streams, client or {@code lzw.} setting
   * @throws ConfigException for a bad name or value, or a topic with two roles
   */
  public AppConfig(
      Direction direction,
      Inputs inputs,
      String outputTopic,
      String metricsTopic,
      Map<String, ?> settings) {
    Map<String, Object> all = new HashMap<>(Placeholders.resolve(settings));
    all.put(LzwConfig.MODE, text(all, LzwConfig.MODE, "dictionary"));
    all.putIfAbsent(LzwConfig.DICTIONARY_WAIT_MS, DICTIONARY_WAIT_MS);
    String applicationId = text(all, StreamsConfig.APPLICATION_ID_CONFIG, "");
    if (applicationId.isEmpty()) {
      applicationId = defaultId(direction, inputs, outputTopic);
    }
    String deadLetters = text(all, StreamsSettings.DEAD_LETTER_TOPIC, outputTopic + "-dlq");

    this.direction = direction;
    this.metricsTopic = metricsTopic;
    this.origin =
        new Origin(Origin.Source.APP, applicationId, Origin.thisProcess(), direction.operation());
    this.lzw = new LzwConfig(all);
    this.routing =
        new Routing(
            inputs, outputTopic, deadLetters, metricsTopic, lzw.dictionaryTopics(), applicationId);
    this.streams = new StreamsSettings(all, applicationId);
  }

  public String applicationId() {
    return origin.applicationId();
  }

  Direction direction() {
    return direction;
  }

  Routing routing() {
    return routing;
  }

  String metricsTopic() {
    return metricsTopic;
  }

  Origin origin() {
    return origin;
  }

  LzwConfig lzw() {
    return lzw;
  }

  StreamsSettings streams() {
    return streams;
  }

  private static String defaultId(Direction direction, Inputs inputs, String outputTopic) {
    if (!inputs.isOneTopic()) {
      throw new ConfigException(
          "Several inputs, or a pattern, need --application-id. An id made of their names would change with them, and the app would copy everything again.");
    }
    String input = inputs.topics().get(0);
    return "lzw-" + direction.label() + "-" + input + "-to-" + Routing.fill(outputTopic, input);
  }

  /** An empty value counts as unset, since that is how templates and the environment unset one. */
  private static String text(Map<String, Object> settings, String name, String otherwise) {
    String value = String.valueOf(settings.getOrDefault(name, "")).strip();
    return value.isEmpty() ? otherwise : value;
  }
}
