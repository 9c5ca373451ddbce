package io.github.kafkalzw.settings;

import io.github.kafkalzw.host.HostLoader;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;

/** Fills in the {@code ${provider:path:key}} of Kafka's config providers, as a client does. */
public final class Placeholders {
  private Placeholders() {}

  /**
   * The same map where there is nothing to fill in: a client's own map notes which settings are
   * read, and the client logs the rest as unused.
   */
  public static Map<String, ?> resolve(Map<String, ?> settings) {
    if (settings.values().stream().noneMatch(Placeholders::isHeldBy)) {
      return settings;
    }
    return HostLoader.current()
        .call(
            () -> new HashMap<>(new AbstractConfig(new ConfigDef(), settings, false).originals()));
  }

  private static boolean isHeldBy(Object value) {
    return value instanceof String text && text.contains("${");
  }
}
