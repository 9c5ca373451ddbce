package io.github.kafkalzw.cli.shared;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.CommonClientConfigs;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options by which a command reaches a cluster, named as in Kafka's own tools. A mixin. */
public final class ClusterOptions {
  @Option(
      names = "--bootstrap-server",
      paramLabel = "HOST:PORT",
      description = "The Kafka broker to connect to, or several with commas between them.")
  private @Nullable String bootstrapServer;

  @Option(
      names = "--command-config",
      paramLabel = "FILE",
      description = "A properties file with Kafka client settings (SASL, TLS) and lzw.* settings.")
  private @Nullable Path commandConfig;

  /** Whether either option was given. */
  public boolean isGiven() {
    return bootstrapServer != null || commandConfig != null;
  }

  /**
   * The file's settings, then the {@link Environment}'s, then the broker's address, of which the
   * later wins, in a new, modifiable map. Asks no broker.
   */
  public Map<String, Object> settings() {
    Map<String, Object> settings = new HashMap<>();
    if (commandConfig != null) {
      settings.putAll(PropertiesFile.read(commandConfig));
    }
    settings.putAll(new Environment().settings());
    if (bootstrapServer != null) {
      settings.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, bootstrapServer);
    }
    return settings;
  }

  /** The {@link #settings}, after {@link ClusterCheck#requireReachable} has passed them. */
  public Map<String, Object> connect() {
    Map<String, Object> settings = settings();
    ClusterCheck.requireReachable(settings);
    return settings;
  }
}
