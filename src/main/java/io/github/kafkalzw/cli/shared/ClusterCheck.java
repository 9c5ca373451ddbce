package io.github.kafkalzw.cli.shared;

import static org.apache.kafka.clients.CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG;
import static org.apache.kafka.clients.CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG;

import io.github.kafkalzw.diagnosis.Answers;
import io.github.kafkalzw.settings.ClientSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Utils;

/** Finds a wrong address or login at once. Kafka's clients would retry in silence for minutes. */
public final class ClusterCheck {
  private static final int DEFAULT_TIMEOUT_MS = 15_000;

  private ClusterCheck() {}

  /**
   * Makes one request that needs no rights. Waits for 15 seconds, or for {@code
   * default.api.timeout.ms} where that is set.
   *
   * @throws CommandException if no broker is named, none answers, or the login is refused
   */
  public static void requireReachable(Map<String, ?> settings) {
    requireNamed(settings);
    Map<String, Object> config = new HashMap<>(settings);
    config.putIfAbsent(DEFAULT_API_TIMEOUT_MS_CONFIG, DEFAULT_TIMEOUT_MS);
    // Parsing also resolves the ${...} of config providers.
    AdminClientConfig parsed = new AdminClientConfig(config);
    String servers = checkedAddresses(parsed.getList(BOOTSTRAP_SERVERS_CONFIG));
    int timeoutMs = parsed.getInt(DEFAULT_API_TIMEOUT_MS_CONFIG);
    // The admin client refuses a limit below its request timeout, so the request carries it.
    config.remove(DEFAULT_API_TIMEOUT_MS_CONFIG);
    Admin admin = create(config, servers);
    try {
      var options = new DescribeClusterOptions().timeoutMs(timeoutMs);
      Answers.await(admin.describeCluster(options).nodes());
    } catch (TimeoutException e) {
      String where = servers + " within " + Math.round(timeoutMs / 1000.0) + " s";
      throw CommandException.failed(Answers.noBroker(where), e);
    } catch (KafkaException e) {
      throw cannotConnect(servers, Failures.describe(e), e);
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  static void requireNamed(Map<String, ?> settings) {
    if (Objects.toString(settings.get(BOOTSTRAP_SERVERS_CONFIG), "").isBlank()) {
      throw CommandException.wrongCall("No broker is named. Add --bootstrap-server HOST:PORT.");
    }
  }

  private static String checkedAddresses(List<String> servers) {
    for (String server : servers) {
      if (!isHostAndPort(server)) {
        throw CommandException.wrongCall(
            "The broker address '" + server + "' is not HOST:PORT, such as localhost:9092.");
      }
    }
    return String.join(",", servers);
  }

  private static boolean isHostAndPort(String server) {
    try {
      Integer port = Utils.getPort(server);
      return port != null && port <= 0xFFFF;
    } catch (NumberFormatException tooManyDigits) {
      return false;
    }
  }

  private static Admin create(Map<String, Object> config, String servers) {
    try {
      return Admin.create(config);
    } catch (KafkaException e) {
      if (ClientSettings.isBadJaas(e)) {
        throw CommandException.failed(ClientSettings.BAD_JAAS);
      }
      throw cannotConnect(servers, Failures.describe(e), e);
    }
  }

  private static CommandException cannotConnect(String servers, String reason, Exception cause) {
    return CommandException.failed("Cannot connect to " + servers + ": " + reason, cause);
  }
}
