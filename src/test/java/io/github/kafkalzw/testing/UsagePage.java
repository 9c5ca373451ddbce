package io.github.kafkalzw.testing;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.utils.Utils;

/** The recipes of the usage page, so that tests run the very text that users copy. */
public final class UsagePage {
  private UsagePage() {}

  public static String text() {
    try {
      return Files.readString(Path.of("topology-docs/usage.md"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the first code block under the heading, with this broker's address in it. */
  public static String recipe(String heading, TestBroker broker) {
    Matcher block =
        Pattern.compile("\n## " + Pattern.quote(heading) + "\n.*?```\\w+\n(.*?)```", Pattern.DOTALL)
            .matcher(text());
    if (!block.find()) {
      throw new AssertionError("The usage page has no recipe under " + heading);
    }
    return block.group(1).replace("localhost:9092", broker.bootstrapServers());
  }

  public static Map<String, String> properties(String heading, TestBroker broker)
      throws IOException {
    var properties = new Properties();
    properties.load(new StringReader(recipe(heading, broker)));
    return Utils.propsToStringMap(properties);
  }
}
