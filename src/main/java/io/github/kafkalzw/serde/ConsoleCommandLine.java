package io.github.kafkalzw.serde;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the console consumer's client settings on its command line, since it hands none of them to
 * its formatter.
 */
final class ConsoleCommandLine {
  private static final Logger LOG = LoggerFactory.getLogger(ConsoleCommandLine.class);

  private ConsoleCommandLine() {}

  /**
   * Applies the file, then single properties, then {@code --bootstrap-server}, as the console
   * consumer does.
   *
   * @param command the JVM's arguments with spaces between them; a value ends at the next option
   */
  static Map<String, Object> clientSettings(String command) {
    Map<String, Object> settings = new HashMap<>();
    Matcher file = option("command-config|consumer\\.config", command);
    if (file.find()) {
      try (InputStream in = new FileInputStream(file.group(1))) {
        var properties = new Properties();
        properties.load(in);
        properties.forEach((name, value) -> settings.put(name.toString(), value));
      } catch (IOException e) {
        LOG.warn("Cannot read {} again. Name it with --formatter-config too.", file.group(1));
      }
    }
    Matcher property = option("command-property|consumer-property", command);
    while (property.find()) {
      String[] nameAndValue = property.group(1).split("=", 2);
      settings.put(nameAndValue[0], nameAndValue.length == 2 ? nameAndValue[1] : "");
    }
    Matcher servers = option("bootstrap-server", command);
    if (servers.find()) {
      settings.put("bootstrap.servers", servers.group(1));
    }
    return settings;
  }

  private static Matcher option(String names, String command) {
    return Pattern.compile(" --(?:" + names + ")[ =](.+?)(?= --[a-z]|$)", Pattern.DOTALL)
        .matcher(command);
  }
}
