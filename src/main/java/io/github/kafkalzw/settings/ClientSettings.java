package io.github.kafkalzw.settings;

import static org.apache.kafka.clients.CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG;
import static org.apache.kafka.clients.CommonClientConfigs.CLIENT_DNS_LOOKUP_CONFIG;
import static org.apache.kafka.clients.CommonClientConfigs.CLIENT_ID_CONFIG;

import io.github.kafkalzw.host.HostLoader;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The part of a user's client configuration that says where the cluster is and how to log in, with
 * the {@code lzw.client.} settings over it. A group, a transactional id, interceptors, reporters
 * and serializers are left behind. Equal instances may share a connection. Immutable and
 * thread-safe.
 */
public final class ClientSettings {
  /** What to say in place of a failure that {@link #isBadJaas} knows. */
  public static final String BAD_JAAS =
      "sasl.jaas.config is missing or cannot be parsed. Write it as: LOGIN_MODULE required"
          + " name=\"value\" ...; with each value in quotes and a semicolon at the end.";

  private static final AtomicInteger CLIENTS = new AtomicInteger();

  /** Any other mechanism is a plug-in's, and its client is handed the settings too. */
  private static final Set<String> KAFKAS_MECHANISMS =
      Set.of("GSSAPI", "PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER");

  private final Map<String, Object> inherited;
  private final Map<String, Object> settings;
  private final HostLoader host;

  private ClientSettings(
      Map<String, Object> inherited, Map<String, Object> overrides, HostLoader host) {
    this.inherited = inherited;
    this.settings = new HashMap<>(inherited);
    this.host = host;
    settings.putAll(overrides);
    settings.computeIfPresent(BOOTSTRAP_SERVERS_CONFIG, (name, servers) -> joined(servers));
  }

  /**
   * Takes what it needs from a client's whole configuration, and this thread's class loader.
   *
   * @throws org.apache.kafka.common.config.ConfigException for a bad {@code lzw.client.} setting
   */
  public static ClientSettings of(Map<String, ?> userConfig) {
    return ofResolved(Placeholders.resolve(userConfig));
  }

  static ClientSettings ofResolved(Map<String, ?> userConfig) {
    HostLoader host = HostLoader.current();
    return host.call(
        () -> {
          Map<String, Object> overrides = ClientOverrides.of(userConfig);
          boolean hasPlugIn = namesPlugIn(userConfig) || namesPlugIn(overrides);
          return new ClientSettings(inherit(userConfig, hasPlugIn), overrides, host);
        });
  }

  /** For a client that reads the user's own topics, to which {@code lzw.client.} does not apply. */
  public ClientSettings withoutOverrides() {
    return new ClientSettings(inherited, Map.of(), host);
  }

  /**
   * A mutable copy for one new client, with a client id that is unique in this JVM unless the user
   * has set one. Add tuning with {@code putIfAbsent}, and make the client {@link #underLoader}.
   */
  public Map<String, Object> forClient(String role) {
    Map<String, Object> copy = new HashMap<>(settings);
    copy.putIfAbsent(CLIENT_ID_CONFIG, "kafka-lzw-" + role + "-" + CLIENTS.incrementAndGet());
    return copy;
  }

  public HostLoader host() {
    return host;
  }

  /** Does the work under the class loader that was in force when these settings were read. */
  public <T> T underLoader(Supplier<T> work) {
    return host.call(work);
  }

  public boolean hasBootstrapServers() {
    return !bootstrapServers().isEmpty();
  }

  /** The servers with commas between them; empty where none is set. */
  public String bootstrapServers() {
    return settings.getOrDefault(BOOTSTRAP_SERVERS_CONFIG, "").toString();
  }

  /**
   * Whether Kafka's JAAS parser refused the login. Its message must not be shown: it quotes the
   * word that it stopped at, which may be the password.
   */
  public static boolean isBadJaas(@Nullable Throwable failure) {
    return failure != null
        && (Arrays.stream(failure.getStackTrace())
                .anyMatch(frame -> frame.getClassName().endsWith(".JaasContext"))
            || isBadJaas(failure.getCause()));
  }

  private static Map<String, Object> inherit(Map<String, ?> userConfig, boolean hasPlugIn) {
    Map<String, Object> kept = new HashMap<>();
    for (Map.Entry<?, ?> entry : userConfig.entrySet()) {
      if (entry.getKey() instanceof String name && entry.getValue() != null) {
        if (isForConnecting(name)) {
          // Read with get(), which tells a Kafka client that the setting is in use.
          kept.put(name, userConfig.get(name));
        } else if (hasPlugIn && mayBeForPlugIn(name)) {
          kept.put(name, entry.getValue());
        }
      }
    }
    return kept;
  }

  private static boolean namesPlugIn(Map<?, ?> config) {
    return config.entrySet().stream()
        .filter(entry -> entry.getValue() != null && !"".equals(entry.getValue()))
        .anyMatch(entry -> namesPlugIn(String.valueOf(entry.getKey()), entry.getValue()));
  }

  private static boolean namesPlugIn(String name, Object value) {
    return switch (name) {
      case "security.providers" -> true;
      case "sasl.mechanism" -> !KAFKAS_MECHANISMS.contains(value.toString().strip());
      default -> isForConnecting(name) && !name.startsWith("config.") && name.endsWith(".class");
    };
  }

  /** Kafka hands a TLS or login plug-in every setting that it does not define itself. */
  private static boolean mayBeForPlugIn(String name) {
    return !name.startsWith(SettingChecks.PREFIX) && KafkaSettings.find(name).isEmpty();
  }

  private static boolean isForConnecting(String name) {
    return name.equals(BOOTSTRAP_SERVERS_CONFIG)
        || name.equals(CLIENT_DNS_LOOKUP_CONFIG)
        || name.startsWith("config.providers") // They fill in secrets.
        || name.startsWith("security.")
        || name.startsWith("sasl.")
        || name.startsWith("ssl.");
  }

  private static String joined(Object servers) {
    return servers instanceof Collection<?> list
        ? list.stream().map(String::valueOf).collect(Collectors.joining(","))
        : servers.toString().strip();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ClientSettings that
        && host.equals(that.host)
        && settings.equals(that.settings);
  }

  /** Leaves out the values that are a plug-in's objects, whose hash codes may change. */
  @Override
  public int hashCode() {
    return 31 * bootstrapServers().hashCode() + settings.keySet().hashCode();
  }

  /** Names the servers only, since the rest may be secret. */
  @Override
  public String toString() {
    return bootstrapServers();
  }
}
